// Where the rows of a picture go.

import type { RowSource } from '../../../formats/codes.js';
import type { Size } from '../../../geometry.js';
import type { Pixels, PixelType } from '../../../types.js';
import { type Orientation, orientedOrigin, orientSize } from '../../plan/orientation.js';
import type { Kernels, PixelRow } from './kernels.js';

/** An upright picture's rows as floats, counted from its top. Each lasts until the next is asked for. */
export type FloatRows = (y: number) => PixelRow;

/** The same as RGBA bytes, a pixel to a word. */
export type WordRows = RowSource<Int32Array>;

/** Takes some whole rows of words, from row `top` on. */
export type BandSink = (top: number, band: Int32Array) => void;

/** A band has about so many pixels, and is then still in the processor's cache when it is passed on. */
const BAND_PIXELS = 2 ** 15;

export const packed =
  (kernels: Kernels, rowAt: FloatRows): WordRows =>
  (y, out) =>
    kernels.pack(out, rowAt(y));

/** Paints a picture from the top down, in the kernels' own memory. */
export function sendBands(kernels: Kernels, { width, height }: Size, paint: WordRows, sink: BandSink): void {
  const most = Math.min(Math.ceil(BAND_PIXELS / width), height);
  const band = kernels.row(Int32Array, most * width);
  const rows = Array.from({ length: most }, (_, i) => band.subarray(i * width, (i + 1) * width));
  for (let top = 0; top < height; top += most) {
    const count = Math.min(most, height - top);
    for (let i = 0; i < count; i++) paint(top + i, rows[i]!);
    sink(top, count < most ? band.subarray(0, count * width) : band);
  }
}

/** Where an upright row's pixels go among a turned picture's: the first to `first + y·below`, and each next `step` further. */
function places(orientation: Orientation, turned: Size) {
  const index = ([x, y]: readonly [number, number]) => (x + y * turned.width) | 0;
  return {
    first: index(orientedOrigin(orientation, orientSize(orientation, turned))),
    step: index(orientation[0]),
    below: index(orientation[1]),
  };
}

function scatter(out: Int32Array, row: Int32Array, start: number, step: number): void {
  for (let x = 0, at = start; x < row.length; x++, at += step) out[at] = row[x]!;
}

/** Puts bands into `pixels`, which has the picture's size after this `turn`. */
export function wordSink(pixels: Pixels<PixelType>, orientation: Orientation): BandSink {
  const { data } = pixels;
  const { width } = orientSize(orientation, pixels);
  const out = new Int32Array(data.buffer, data.byteOffset, data.length / 4);
  const { first, step, below } = places(orientation, pixels);
  return (top, band) => {
    if (step === 1 && below === width) return out.set(band, top * width);
    for (let at = 0, y = top; at < band.length; at += width, y++)
      scatter(out, band.subarray(at, at + width), first + y * below, step);
  };
}

function interleave(out: Pixels<PixelType>['data'], [r, g, b, a]: PixelRow, start: number, step: number): void {
  const clamp = (value: number) => Math.min(Math.max(value, 0), 1);
  for (let x = 0, at = start; x < r.length; x++, at += step) {
    out[at] = clamp(r[x]!);
    out[at + 1] = clamp(g[x]!);
    out[at + 2] = clamp(b[x]!);
    out[at + 3] = clamp(a[x]!);
  }
}

/** The same for floats, which it clamps. */
export function fillFloats(pixels: Pixels<PixelType>, orientation: Orientation, rowAt: FloatRows): void {
  const { height } = orientSize(orientation, pixels);
  const { first, step, below } = places(orientation, pixels);
  for (let y = 0; y < height; y++) interleave(pixels.data, rowAt(y), 4 * (first + y * below), 4 * step);
}
