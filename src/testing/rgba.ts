import type { Picture } from '../encode/index.js';
import { isIntegerAtLeast, mustBe } from '../errors.js';

/** RGBA, top row first, as from `readPixels`, `convert` or an `ImageData`. */
export interface Rgba {
  readonly width: number;
  readonly height: number;
  /** Bytes are 0 to 255, and floats 0 to 1. Other kinds of list are refused, since their scale is unknown. */
  readonly data: ArrayBufferView;
}

/** More than rounding can put a float outside 0 to 1. */
const SLACK = 1e-3;

/** An `ImageData` has a `pixelFormat` too. */
const isFrame = (value: object) => 'pixelFormat' in value && !('colorSpace' in value);

/** Checks a user's picture, and gives it on the scale of 0 to 255. `name` is the argument's. */
export function asPicture(pixels: Rgba, name: string): Picture {
  if (typeof pixels !== 'object' || pixels === null || 'then' in pixels || isFrame(pixels)) {
    const rule = 'RGBA { width, height, data }: await a promise of it, and convert() a frame';
    throw mustBe('bad-option', name, rule, pixels);
  }
  const { width, height } = pixels;
  for (const [side, value] of Object.entries({ width, height })) {
    if (!isIntegerAtLeast(value, 1)) throw mustBe('bad-size', `${name}.${side}`, 'a whole number of at least 1', value);
  }
  const data = pixels.data as Picture['data'];
  // By its tag, so that one from another realm counts.
  const kind = Object.prototype.toString.call(data).slice(8, -1);
  if (!['Uint8ClampedArray', 'Uint8Array', 'Float32Array'].includes(kind)) {
    throw mustBe('bad-option', `The type of ${name}.data`, 'Uint8ClampedArray, Uint8Array or Float32Array', kind);
  }
  if (data.length !== 4 * width * height) {
    const rule = `${4 * width * height}, for ${width}×${height} RGBA`;
    throw mustBe('bad-size', `${name}.data.length`, rule, data.length);
  }
  if (kind !== 'Float32Array') return { width, height, data };
  const stray = data.findIndex((value) => !(value >= -SLACK && value <= 1 + SLACK));
  if (stray >= 0) throw mustBe('bad-option', `${name}.data[${stray}]`, 'from 0 to 1, as a float', data[stray]);
  return { width, height, data: data.map((value) => 255 * value) };
}
