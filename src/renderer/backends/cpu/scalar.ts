// The floating-point kernels in plain JavaScript, for environments in which WebAssembly SIMD is forbidden or missing.

import type { Kernels } from './kernels.js';
import { FRACTION_BITS } from './lut.js';

/** Rounds and clamps explicitly, because letting a `Uint8ClampedArray` do it is far slower. */
const toByte = (value: number) => (value > 0 ? (value < 1 ? (value * 255 + 0.5) | 0 : 255) : 0);

function accumulateRows(
  out: Float32Array,
  step: number,
  a: Uint8Array,
  aWeight: number,
  b: Uint8Array,
  bWeight: number,
) {
  for (let i = 0, index = 0; i < out.length; i++, index += step) out[i]! += aWeight * a[index]! + bWeight * b[index]!;
}

function applyLut(row: Float32Array, table: Float32Array): void {
  const bits = new Int32Array(row.buffer, row.byteOffset, row.length);
  const steps = 1 << FRACTION_BITS;
  for (let i = 0; i < row.length; i++) {
    const index = bits[i]! >>> FRACTION_BITS;
    row[i] = table[index]! + ((table[index + 1]! - table[index]!) * (bits[i]! & (steps - 1))) / steps;
  }
}

export const SCALAR_KERNELS: Kernels = {
  allocateRow: (Type, length) => new Type(new ArrayBuffer(length * Type.BYTES_PER_ELEMENT), 0, length),

  toFloat(out, codes, black, gain) {
    if (black === 0 && gain === 1) out.set(codes.subarray(0, out.length));
    else for (let i = 0; i < out.length; i++) out[i] = (codes[i]! - black) * gain;
  },

  applyBlackLevelAndGains(row, black, evenGain, oddGain) {
    for (let i = 0; i < row.length; i++) row[i] = (row[i]! - black) * (i & 1 ? oddGain : evenGain);
  },

  weightedSum(out, a, aWeight, b, bWeight) {
    for (let i = 0; i < out.length; i++) out[i] = aWeight * a[i]! + bWeight * b[i]!;
  },

  divide(out, divisors) {
    for (let i = 0; i < out.length; i++) out[i]! /= divisors[i]!;
  },

  createRowAccumulator({ data, stride }, left, step) {
    const row = (y: number) => data.subarray(left + y * stride);
    return (out, a, aWeight, b, bWeight) => accumulateRows(out, step, row(a), aWeight, row(b), bWeight);
  },

  resample(out, row, { count, weightStride, starts, weights }) {
    for (let x = 0; x < out.length; x++) {
      let sum = 0;
      for (let index = starts[x]!, end = index + count, tap = x * weightStride; index < end; index++, tap++)
        sum += weights[tap]! * row[index]!;
      out[x]! += sum;
    }
  },

  demosaic(out, lines, first, startsWithGreen, bilinearGain, correctionGain) {
    const rowColor = out[0]!;
    const green = out[1]!;
    const otherColor = out[2]!;
    const above2 = lines[0]!;
    const above = lines[1]!;
    const center = lines[2]!;
    const below = lines[3]!;
    const below2 = lines[4]!;
    for (let x = 0, i = first; x < green.length; x++, i++) {
      const value = center[i]!;
      const nearX = center[i - 1]! + center[i + 1]!;
      const nearY = above[i]! + below[i]!;
      const farX = center[i - 2]! + center[i + 2]!;
      const farY = above2[i]! + below2[i]!;
      const corners = above[i - 1]! + above[i + 1]! + below[i - 1]! + below[i + 1]!;
      if ((x ^ startsWithGreen) & 1) {
        rowColor[x] = (bilinearGain * nearX) / 2 + correctionGain * (5 * value - farX + farY / 2 - corners);
        green[x] = value;
        otherColor[x] = (bilinearGain * nearY) / 2 + correctionGain * (5 * value - farY + farX / 2 - corners);
      } else {
        const laplacian = 4 * value - farX - farY;
        rowColor[x] = value;
        green[x] = (bilinearGain * (nearX + nearY)) / 4 + correctionGain * laplacian;
        otherColor[x] = (bilinearGain * corners) / 4 + correctionGain * 1.5 * laplacian;
      }
    }
  },

  createMatrixStep:
    (matrix) =>
    ([a, b, c]) => {
      const [[r0, r1, r2, r3 = 0], [g0, g1, g2, g3 = 0], [b0, b1, b2, b3 = 0]] = matrix;
      for (let i = 0; i < a.length; i++) {
        const x = a[i]!;
        const y = b[i]!;
        const z = c[i]!;
        a[i] = r0 * x + r1 * y + r2 * z + r3;
        b[i] = g0 * x + g1 * y + g2 * z + g3;
        c[i] = b0 * x + b1 * y + b2 * z + b3;
      }
    },

  createLutStep: (table) => (row) => applyLut(row, table),

  packRgba(out, [r, g, b, a]) {
    for (let x = 0; x < out.length; x++)
      out[x] = toByte(r[x]!) | (toByte(g[x]!) << 8) | (toByte(b[x]!) << 16) | (toByte(a[x]!) << 24);
  },
};
