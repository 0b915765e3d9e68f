// The output side of the CPU back end. It renders rows in bands, applies the orientation, and writes the pixels.

import type { RowSource } from '../../../formats/codes.js';
import type { Size } from '../../../geometry.js';
import type { Pixels, PixelType } from '../../../types.js';
import { type Orientation, orientedOrigin, orientSize } from '../../plan/orientation.js';
import type { Kernels, PixelRow } from './kernels.js';

/** Returns row `y` of the picture as floats, before orientation is applied. The row is valid until the next call. */
export type FloatRowSource = (y: number) => PixelRow;

/** Writes row `y` of the picture as 8-bit RGBA, with one pixel in each 32-bit word, before orientation is applied. */
export type RgbaRowSource = RowSource<Int32Array>;

/** Receives a band of consecutive RGBA rows, of which the first is row `top`. */
export type BandSink = (top: number, band: Int32Array) => void;

/** The approximate size of a band. A band this small is still in the processor's cache when the sink reads it. */
const BAND_PIXELS = 2 ** 15;

export const packRows =
  (kernels: Kernels, readRow: FloatRowSource): RgbaRowSource =>
  (y, out) =>
    kernels.packRgba(out, readRow(y));

/** Renders a picture from top to bottom into a band in the kernels' memory, and passes each band to `sink`. */
export function renderInBands(kernels: Kernels, { width, height }: Size, readRow: RgbaRowSource, sink: BandSink): void {
  const bandRows = Math.min(Math.ceil(BAND_PIXELS / width), height);
  const band = kernels.allocateRow(Int32Array, bandRows * width);
  const rows = Array.from({ length: bandRows }, (_, i) => band.subarray(i * width, (i + 1) * width));
  for (let top = 0; top < height; top += bandRows) {
    const count = Math.min(bandRows, height - top);
    for (let i = 0; i < count; i++) readRow(top + i, rows[i]!);
    sink(top, count < bandRows ? band.subarray(0, count * width) : band);
  }
}

/**
 * Returns the addressing of the oriented output: pixel (x, y) of the upright picture has the index
 * `first + x·step + y·rowStep`.
 */
function outputAddressing(orientation: Orientation, orientedSize: Size) {
  const index = ([x, y]: readonly [number, number]) => (x + y * orientedSize.width) | 0;
  return {
    first: index(orientedOrigin(orientation, orientSize(orientation, orientedSize))),
    step: index(orientation[0]),
    rowStep: index(orientation[1]),
  };
}

function scatter(out: Int32Array, row: Int32Array, start: number, step: number): void {
  for (let x = 0, offset = start; x < row.length; x++, offset += step) out[offset] = row[x]!;
}

/** Returns a sink that writes bands into `pixels`, which must have the size of the picture after orientation. */
export function pixelSink(pixels: Pixels<PixelType>, orientation: Orientation): BandSink {
  const { data } = pixels;
  const { width } = orientSize(orientation, pixels);
  const out = new Int32Array(data.buffer, data.byteOffset, data.length / 4);
  const { first, step, rowStep } = outputAddressing(orientation, pixels);
  return (top, band) => {
    if (step === 1 && rowStep === width) return out.set(band, top * width);
    for (let offset = 0, y = top; offset < band.length; offset += width, y++)
      scatter(out, band.subarray(offset, offset + width), first + y * rowStep, step);
  };
}

function interleave(out: Pixels<PixelType>['data'], [r, g, b, a]: PixelRow, start: number, step: number): void {
  const clamp = (value: number) => Math.min(Math.max(value, 0), 1);
  for (let x = 0, offset = start; x < r.length; x++, offset += step) {
    out[offset] = clamp(r[x]!);
    out[offset + 1] = clamp(g[x]!);
    out[offset + 2] = clamp(b[x]!);
    out[offset + 3] = clamp(a[x]!);
  }
}

/** Writes the whole picture into `pixels` as floats, oriented and clamped to 0..1. */
export function writeFloatPixels(pixels: Pixels<PixelType>, orientation: Orientation, readRow: FloatRowSource): void {
  const { height } = orientSize(orientation, pixels);
  const { first, step, rowStep } = outputAddressing(orientation, pixels);
  for (let y = 0; y < height; y++) interleave(pixels.data, readRow(y), 4 * (first + y * rowStep), 4 * step);
}
