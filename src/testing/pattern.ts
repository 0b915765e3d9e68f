import { checkSize } from '../formats/layout.js';
import type { Pixels } from '../types.js';

/** Like no mirror image or turn of itself. */
const LETTER = ['.......', '.#####.', '.#.....', '.####..', '.#.....', '.#.....', '.......'];

/** Added to R, G and B alike, so that its edges leave chroma alone. */
const LETTER_CODES = 45;

/**
 * Periods are in pixels at any size: short enough that half a pixel of siting shows, and long enough to survive subsampling.
 * They are primes, so that no likely error in a stride brings the waves back into step.
 */
const wave = (length: number, period: number, phase: number) =>
  Uint8Array.from({ length }, (_, at) =>
    Math.round(((255 - LETTER_CODES) / 2) * (1 + Math.cos(2 * Math.PI * (at / period + phase)))),
  );

/**
 * An opaque picture on which a wrong channel or plane order, range, matrix, stride or chroma siting shows. It has red waves across,
 * blue ones down and green ones aslant, under a pale letter F that shows a flip or a turn. The same size gives the same bytes.
 *
 * @throws {FrameError} unless each side is a whole number from 1 to 16384.
 */
export function testPattern(width: number, height: number): Pixels {
  checkSize({ width, height });
  const red = wave(width, 31, 0);
  const green = wave(width + height, 71, 0.3);
  const blue = wave(height, 29, 0.5);
  const cell = (at: number, length: number) => Math.floor((LETTER.length * (at + 0.5)) / length);
  const data = new Uint8ClampedArray(4 * width * height).fill(255);
  for (let y = 0, at = 0; y < height; y++) {
    const row = LETTER[cell(y, height)] ?? '';
    for (let x = 0; x < width; x++, at += 4) {
      const lift = row[cell(x, width)] === '#' ? LETTER_CODES : 0;
      data[at] = lift + (red[x] ?? 0);
      data[at + 1] = lift + (green[x + y] ?? 0);
      data[at + 2] = lift + (blue[y] ?? 0);
    }
  }
  return { width, height, data };
}
