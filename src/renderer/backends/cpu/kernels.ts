// The interface of the row kernels, which are the inner loops of the CPU back end. `simd.ts` implements all of them in
// WebAssembly, and `scalar.ts` implements the floating-point ones in JavaScript.

import type { Affine, Matrix } from '../../../color/matrix.js';
import type { RowField } from '../../../formats/address.js';

/** One row of the picture, with a separate array for each channel. The last channel is alpha. */
export type PixelRow = readonly [Float32Array, Float32Array, Float32Array, Float32Array];

/** The bytes of a plane or a texture. Each row holds `rowBytes` bytes, and rows start `stride` bytes apart. */
export interface ByteRows {
  data: Uint8Array;
  rowBytes: number;
  stride: number;
}

/**
 * The positions of a channel's samples within a row, for formats in which all rows have the same packing. `fields`
 * locates the bits of the first `samplesPerPeriod` samples, and that arrangement repeats every `bytesPerPeriod` bytes.
 */
export interface RowPacking {
  fields: RowField[];
  samplesPerPeriod: number;
  bytesPerPeriod: number;
}

/**
 * The taps of a one-dimensional filter. Output pixel `i` is the weighted sum of `count` samples, from sample
 * `starts[i]` on. Its weights start at `weights[i · weightStride]`, and `weightStride` is a multiple of 4.
 */
export interface FilterTaps {
  count: number;
  weightStride: number;
  starts: Int32Array;
  weights: Float32Array;
}

/** A position that lies `fraction` (0 to 1) of the way from sample `index` to the next sample. */
export interface SamplePosition {
  index: number;
  fraction: number;
}

interface TypedArrayConstructor<T> {
  new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
  BYTES_PER_ELEMENT: number;
}

/**
 * The floating-point kernels. Every row that is passed to a kernel must have been allocated by the same `Kernels`
 * object. The length of `out` decides how many pixels a kernel processes.
 */
export interface Kernels {
  /** Allocates a row filled with zeros. The row is valid until the next call of `openSimdKernels`. */
  allocateRow<T>(Type: TypedArrayConstructor<T>, length: number): T;
  /** Converts code values to floats: `(code − black) · gain`. */
  toFloat(out: Float32Array, codes: Uint16Array, black: number, gain: number): void;
  /** Subtracts `black` in place, then multiplies the values at even and odd positions by their own gains. */
  applyBlackLevelAndGains(row: Float32Array, black: number, evenGain: number, oddGain: number): void;
  /** Sets `out` to `a · aWeight + b · bWeight`. */
  weightedSum(out: Float32Array, a: Float32Array, aWeight: number, b: Float32Array, bWeight: number): void;
  /** Divides `out` by `divisors` in place, element by element. */
  divide(out: Float32Array, divisors: Float32Array): void;
  /**
   * Returns a function that adds the weighted rows number `a` and `b` to `out`, for vertical filtering. The function
   * reads every `step`th byte of each row, starting at byte `left`.
   */
  createRowAccumulator(
    rows: ByteRows,
    left: number,
    step: number,
  ): (out: Float32Array, a: number, aWeight: number, b: number, bWeight: number) => void;
  /** Filters `allocateRow` horizontally with `taps`, and adds the result to `out`. */
  resample(out: Float32Array, row: Float32Array, taps: FilterTaps): void;
  /**
   * Demosaics the middle one of five Bayer `lines`, starting at photosite `first`. `startsWithGreen` is 1 if that
   * photosite is green, and 0 otherwise. The three rows of `out` receive the colour that the middle line contains (red
   * or blue), green, and the remaining colour.
   *
   * The result is the bilinear estimate times `bilinearGain`, plus Malvar's correction times `correctionGain`, as in
   * `shaders/demosaic.glsl`.
   */
  demosaic(
    out: Float32Array[],
    lines: Float32Array[],
    first: number,
    startsWithGreen: number,
    bilinearGain: number,
    correctionGain: number,
  ): void;
  /** Returns a function that applies `matrix` to the first three channels of a row, in place. */
  createMatrixStep(matrix: Affine | Matrix): (row: PixelRow) => void;
  /** Returns a function that maps each value of a row through a lookup table from `lut.ts`, in place. */
  createLutStep(table: Float32Array): (row: Float32Array) => void;
  /**
   * Converts values in 0..1 to 8-bit RGBA, with one pixel in each 32-bit word. Values outside that range are clamped.
   */
  packRgba(out: Int32Array, row: PixelRow): void;
}

/**
 * Adds the 16-bit fixed-point kernels. They exist only in WebAssembly, because they would be no faster in JavaScript.
 */
export interface SimdKernels extends Kernels {
  /** Returns a function that unpacks the code values of row `y`, and shifts them to a depth of `bits` bits. */
  createUnpacker(rows: ByteRows, packing: RowPacking, bits: number): (y: number, out: Uint16Array) => void;
  /** Interpolates `fraction` of the way from row `a` to row `b`. The fraction must be a multiple of 1/4. */
  blendRows(out: Uint16Array, a: Uint16Array, b: Uint16Array, fraction: number): void;
  /**
   * Doubles the width of `allocateRow` by linear interpolation. `even` and `odd` are the positions of the first two output
   * pixels, and their fractions must be multiples of 1/4.
   */
  upsample2x(out: Uint16Array, row: Uint16Array, even: SamplePosition, odd: SamplePosition): void;
  /** Converts three channels to opaque 8-bit RGBA, with `coefficients` from `fixedPointCoefficients`. */
  yuvToRgba(out: Int32Array, y: Uint16Array, u: Uint16Array, v: Uint16Array, coefficients: Int16Array): void;
}

export const isSimd = (kernels: Kernels): kernels is SimdKernels => 'createUnpacker' in kernels;

export const allocatePixelRow = (kernels: Kernels, width: number): PixelRow => [
  kernels.allocateRow(Float32Array, width),
  kernels.allocateRow(Float32Array, width),
  kernels.allocateRow(Float32Array, width),
  kernels.allocateRow(Float32Array, width).fill(1),
];

/**
 * Wraps a row of a Bayer mosaic as a `PixelRow`. A photosite has only one value, so operations use only the first
 * channel.
 */
export const photositeRow = (values: Float32Array): PixelRow => [values, values, values, values];

export function allocateTaps(kernels: Kernels, length: number, count: number): FilterTaps {
  const weightStride = 4 * Math.ceil(count / 4);
  return {
    count,
    weightStride,
    starts: kernels.allocateRow(Int32Array, length),
    // The SIMD kernel filters four pixels at once, so it can read the weights of three pixels beyond the last.
    weights: kernels.allocateRow(Float32Array, (length + 3) * weightStride),
  };
}
