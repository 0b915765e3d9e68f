// The steps along a row that every picture on the CPU is made of. `simd.ts` has them all, and `scalar.ts` those on floats.

import type { Affine, Matrix } from '../../../color/matrix.js';
import type { RowField } from '../../../formats/address.js';

/** One row of the picture, a channel at a time, alpha last. */
export type PixelRow = readonly [Float32Array, Float32Array, Float32Array, Float32Array];

/** A plane or a texture. A row has `rowBytes`, and the next is `stride` further. */
export interface ByteRows {
  data: Uint8Array;
  rowBytes: number;
  stride: number;
}

/** Samples that lie alike in every row. `fields` places the first `period` of them, and each next lot is `step` bytes further. */
export interface Pattern {
  fields: RowField[];
  period: number;
  step: number;
}

/** Pixel `i` takes `count` samples from `starts[i]` on, by `weights` from `i·pitch` on. `pitch` is a multiple of 4. */
export interface Taps {
  count: number;
  pitch: number;
  starts: Int32Array;
  weights: Float32Array;
}

/** Pixels that are each a `share` of the way from one sample to the next, from sample `first` on. */
export interface Phase {
  first: number;
  share: number;
}

interface RowType<T> {
  new (buffer: ArrayBuffer, from: number, length: number): T;
  BYTES_PER_ELEMENT: number;
}

/** Rows that a step takes must come from the same `Kernels`. Each step fills the whole of its `out`. */
export interface Kernels {
  /** A row of zeros. It lasts until kernels are next opened. */
  row<T>(Type: RowType<T>, length: number): T;
  /** Converts codes to floats: `(code − black) · gain`. */
  widen(out: Float32Array, codes: Uint16Array, black: number, gain: number): void;
  /** Subtracts `black` in place, and multiplies by one gain at even positions and by another at odd ones. */
  levels(row: Float32Array, black: number, even: number, odd: number): void;
  blend(out: Float32Array, a: Float32Array, aWeight: number, b: Float32Array, bWeight: number): void;
  divide(out: Float32Array, by: Float32Array): void;
  /** What adds two weighted rows to `out`: one byte in `step` of each, from `left` on. */
  reducer(
    rows: ByteRows,
    left: number,
    step: number,
  ): (out: Float32Array, a: number, aWeight: number, b: number, bWeight: number) => void;
  /** Adds each pixel's taps of `row` to `out`. */
  resample(out: Float32Array, row: Float32Array, taps: Taps): void;
  /**
   * The colour of the middle one of five `lines`, then green, then the other, from photosite `first` on. That is green if `phase` is
   * 1. Malvar's filter is the bilinear one times `smooth`, and a correction times `sharp`, as in `shaders/demosaic.glsl`.
   */
  demosaic(
    out: Float32Array[],
    lines: Float32Array[],
    first: number,
    phase: number,
    smooth: number,
    sharp: number,
  ): void;
  /** What applies a matrix to a row, in place. */
  transform(matrix: Affine | Matrix): (row: PixelRow) => void;
  /** What replaces each value of a row by what one of the tables of `curves.ts` gives for it. */
  mapper(table: Float32Array): (row: Float32Array) => void;
  /** RGBA bytes, from values in 0..1. */
  pack(out: Int32Array, row: PixelRow): void;
}

/** The steps on 16-bit whole numbers. In JavaScript they would gain nothing. */
export interface SimdKernels extends Kernels {
  /** What reads codes along row `y`, shifted to be `bits` wide. */
  unpacker(rows: ByteRows, pattern: Pattern, bits: number): (y: number, out: Uint16Array) => void;
  /** A `share` of the way from `a` to `b`. Here and in `double`, shares are whole quarters. */
  mix(out: Uint16Array, a: Uint16Array, b: Uint16Array, share: number): void;
  /** Two pixels for each sample of `row`. */
  double(out: Uint16Array, row: Uint16Array, even: Phase, odd: Phase): void;
  /** Opaque RGBA, by the `terms` that `whole.ts` describes. */
  paint(out: Int32Array, y: Uint16Array, u: Uint16Array, v: Uint16Array, terms: Int16Array): void;
}

export const isSimd = (kernels: Kernels): kernels is SimdKernels => 'unpacker' in kernels;

export const newRow = (kernels: Kernels, width: number): PixelRow => [
  kernels.row(Float32Array, width),
  kernels.row(Float32Array, width),
  kernels.row(Float32Array, width),
  kernels.row(Float32Array, width).fill(1),
];

/** A row of a mosaic, which has only one value at each position, so that operations use only its first channel. */
export const photositeRow = (values: Float32Array): PixelRow => [values, values, values, values];

export function newTaps(kernels: Kernels, length: number, count: number): Taps {
  const pitch = 4 * Math.ceil(count / 4);
  return {
    count,
    pitch,
    starts: kernels.row(Int32Array, length),
    weights: kernels.row(Float32Array, (length + 3) * pitch),
  };
}
