// Generates the test pattern of the `v4l2-canvas/testing` entry point.

import { checkSize } from '../formats/layout.js';
import type { Pixels } from '../types.js';

/** The letter F, which differs from every flipped or rotated copy of itself. */
const LETTER = ['.......', '.#####.', '.#.....', '.####..', '.#.....', '.#.....', '.......'];

/** The code value that the letter adds to R, G and B. Adding the same to all three leaves chroma unchanged. */
const LETTER_BRIGHTNESS = 45;

/**
 * Returns a cosine wave. Its period is in pixels, whatever the picture's size. The periods used are short enough to
 * reveal a siting error of half a pixel, and long enough to survive chroma subsampling. They are prime, so that no
 * likely stride error brings the waves back into phase.
 */
const wave = (length: number, period: number, phase: number) =>
  Uint8Array.from({ length }, (_, position) =>
    Math.round(((255 - LETTER_BRIGHTNESS) / 2) * (1 + Math.cos(2 * Math.PI * (position / period + phase)))),
  );

/**
 * Returns an opaque RGBA picture that reveals a wrong channel order, plane order, range, matrix, stride or chroma
 * siting. Red varies as a wave horizontally, blue vertically and green diagonally. A pale letter F on top reveals a
 * flip or a rotation. The same size always gives the same bytes.
 *
 * @throws {FrameError} unless `width` and `height` are integers from 1 to 16384.
 */
export function testPattern(width: number, height: number): Pixels {
  checkSize({ width, height });
  const red = wave(width, 31, 0);
  const green = wave(width + height, 71, 0.3);
  const blue = wave(height, 29, 0.5);
  const cell = (position: number, length: number) => Math.floor((LETTER.length * (position + 0.5)) / length);
  const data = new Uint8ClampedArray(4 * width * height).fill(255);
  for (let y = 0, offset = 0; y < height; y++) {
    const row = LETTER[cell(y, height)] ?? '';
    for (let x = 0; x < width; x++, offset += 4) {
      const brightness = row[cell(x, width)] === '#' ? LETTER_BRIGHTNESS : 0;
      data[offset] = brightness + (red[x] ?? 0);
      data[offset + 1] = brightness + (green[x + y] ?? 0);
      data[offset + 2] = brightness + (blue[y] ?? 0);
    }
  }
  return { width, height, data };
}
