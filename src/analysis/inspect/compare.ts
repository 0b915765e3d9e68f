// Compares two RGBA pictures, for the viewer's difference view and for the package's testing helpers.

import type { Picture } from '../../encode/index.js';
import { FrameError, mustBe } from '../../errors.js';
import type { Pixels } from '../../types.js';

/** The difference between two pictures. */
export interface Comparison {
  /** The largest difference in R, G or B at any pixel, in 8-bit code values from 0 to 255. */
  maxDifference: number;
  /** The peak signal-to-noise ratio in dB, over R, G and B. It is `Infinity` if the pictures are identical. */
  psnr: number;
}

function checkSizes(a: Picture, b: Picture): void {
  for (const { width, height, data } of [a, b]) {
    const length = 4 * width * height;
    if (data.length !== length)
      throw mustBe('bad-size', `The length of ${width}×${height} RGBA`, `${length}`, data.length);
  }
  if (a.width === b.width && a.height === b.height) return;
  throw new FrameError(
    'bad-size',
    `Pictures of different sizes cannot be compared: ${a.width}×${a.height} and ${b.width}×${b.height}.`,
  );
}

/**
 * Measures the difference between two RGBA pictures. Alpha is ignored.
 *
 * @throws {FrameError} if their sizes differ.
 */
export function compare(a: Picture, b: Picture): Comparison {
  checkSizes(a, b);
  const first = a.data;
  const second = b.data;
  let maxDifference = 0;
  let sumOfSquares = 0;
  for (let pixel = 0; pixel < first.length; pixel += 4) {
    for (let i = pixel; i < pixel + 3; i++) {
      const difference = Math.abs((first[i] ?? 0) - (second[i] ?? 0));
      sumOfSquares += difference * difference;
      if (difference > maxDifference) maxDifference = difference;
    }
  }
  const samples = 3 * a.width * a.height;
  return {
    maxDifference,
    psnr: sumOfSquares ? 10 * Math.log10((255 ** 2 * samples) / sumOfSquares) : Number.POSITIVE_INFINITY,
  };
}

/**
 * Returns an opaque picture of `gain` × |a − b| in each of R, G and B, clipped at 255. It is black where the two
 * pictures agree.
 *
 * @throws {FrameError} if their sizes differ, or the gain is not above 0.
 */
export function differencePicture(a: Pixels, b: Pixels, gain = 1): Pixels {
  checkSizes(a, b);
  if (!(gain > 0 && Number.isFinite(gain))) throw mustBe('bad-option', 'gain', 'a number above 0', gain);
  const first = a.data;
  const second = b.data;
  const data = new Uint8ClampedArray(first.length).fill(255);
  for (let pixel = 0; pixel < data.length; pixel += 4) {
    for (let i = pixel; i < pixel + 3; i++) data[i] = gain * Math.abs((first[i] ?? 0) - (second[i] ?? 0));
  }
  return { width: a.width, height: a.height, data };
}
