// Validates the RGBA pictures that users pass to the testing helpers.

import type { Picture } from '../encode/index.js';
import { isIntegerAtLeast, mustBe } from '../errors.js';

/** An RGBA picture with the top row first, such as an `ImageData` or the result of `readPixels` or `convert`. */
export interface Rgba {
  readonly width: number;
  readonly height: number;
  /**
   * The samples, as a `Uint8Array` or `Uint8ClampedArray` (0 to 255) or a `Float32Array` (0 to 1). Other kinds of array
   * are refused, because their scale is unknown.
   */
  readonly data: ArrayBufferView;
}

/** How far a float may lie outside 0..1. This is larger than any rounding error. */
const FLOAT_TOLERANCE = 1e-3;

/** An `ImageData` can have a `pixelFormat` too, but unlike a frame it has `colorSpace`. */
const isFrame = (value: object) => 'pixelFormat' in value && !('colorSpace' in value);

/** Validates a picture, and returns it on a scale of 0 to 255. `name` is the argument's name in error messages. */
export function checkPicture(pixels: Rgba, name: string): Picture {
  if (typeof pixels !== 'object' || pixels === null || 'then' in pixels || isFrame(pixels)) {
    const rule = 'RGBA pixels as { width, height, data } (await a promise first, or convert() a frame first)';
    throw mustBe('bad-option', name, rule, pixels);
  }
  const { width, height } = pixels;
  for (const [side, value] of Object.entries({ width, height })) {
    if (!isIntegerAtLeast(value, 1)) throw mustBe('bad-size', `${name}.${side}`, 'a whole number of at least 1', value);
  }
  const data = pixels.data as Picture['data'];
  // The type is read from the tag, because `instanceof` fails for an array from another realm, such as an iframe.
  const kind = Object.prototype.toString.call(data).slice(8, -1);
  if (!['Uint8ClampedArray', 'Uint8Array', 'Float32Array'].includes(kind)) {
    throw mustBe('bad-option', `The type of ${name}.data`, 'Uint8ClampedArray, Uint8Array or Float32Array', kind);
  }
  if (data.length !== 4 * width * height) {
    const rule = `${4 * width * height}, for ${width}×${height} RGBA`;
    throw mustBe('bad-size', `${name}.data.length`, rule, data.length);
  }
  if (kind !== 'Float32Array') return { width, height, data };
  const invalidIndex = data.findIndex((value) => !(value >= -FLOAT_TOLERANCE && value <= 1 + FLOAT_TOLERANCE));
  if (invalidIndex >= 0)
    throw mustBe('bad-option', `${name}.data[${invalidIndex}]`, 'from 0 to 1, as a float', data[invalidIndex]);
  return { width, height, data: data.map((value) => 255 * value) };
}
