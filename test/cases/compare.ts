// Holds a picture to the accuracy that docs/picture.md promises.

import { expect } from 'vitest';
import { depthOf, layouts } from '../reference/layouts';

/** The largest difference allowed, where 1 is white. */
export function tolerance({ pixelFormat }, { type, chromaFilter = 'bilinear' }, coarseSampler = false) {
  if (chromaFilter === 'guided' && layouts[pixelFormat].sub[0] > 1) return 2 / 255;
  if (depthOf(pixelFormat) > 8) return type === 'float32' ? 1 / 4096 : 1 / 255;
  const sampled = chromaFilter === 'bilinear' && layouts[pixelFormat].sub[0] > 1;
  return (coarseSampler && sampled ? 3 : 1) / 255;
}

export function expectWithin(actual, expected, width, allowed, label) {
  expect(actual.length, label).toBe(expected.length);
  let [worst, at] = [0, 0];
  for (let i = 0; i < expected.length && !Number.isNaN(worst); i++) {
    const error = Math.abs(actual[i] - expected[i]);
    if (!(error <= worst)) [worst, at] = [error, i];
  }
  const place = `${'RGBA'[at % 4]} at ${(at >> 2) % width},${Math.floor((at >> 2) / width)}`;
  const message = `${label}: ${place} is ${255 * actual[at]}, not ${255 * expected[at]}; error in 8-bit codes`;
  // The last term is for the rounding of this comparison's own division by 255.
  expect(255 * worst, message).toBeLessThanOrEqual(255 * allowed + 1e-9);
}

export const unit = (bytes) => Float64Array.from(bytes).map((v) => v / 255);

export function expectPixels(pixels, expected, type, allowed, label) {
  expect([pixels.width, pixels.height], label).toEqual([expected.width, expected.height]);
  expect(pixels.data, label).toBeInstanceOf(type === 'float32' ? Float32Array : Uint8ClampedArray);
  expectWithin(type === 'float32' ? pixels.data : unit(pixels.data), expected.data, expected.width, allowed, label);
}

/** Where a pixel is translucent, the premultiplied bytes that a canvas would store for it. */
const stored = (data) =>
  data.map((v, i) => (data[i | 3] === 1 ? v : Math.round(255 * v * (i % 4 === 3 ? 1 : data[i | 3])) / 255));

/** Straight colour cannot be recovered from a canvas where alpha is low, so this compares what it stores. */
export function expectShown(shown, expected, allowed, label) {
  expectWithin(unit(shown), stored(expected.data), expected.width, allowed, `${label} on the canvas`);
}
