// The kernels in plain JavaScript, for where WebAssembly is forbidden.

import { FRACTION_BITS } from './curves.js';
import type { Kernels } from './kernels.js';

/** Storing a fraction in a clamped array would round it, far more slowly. */
const toByte = (value: number) => (value > 0 ? (value < 1 ? (value * 255 + 0.5) | 0 : 255) : 0);

function addBytes(out: Float32Array, step: number, a: Uint8Array, aWeight: number, b: Uint8Array, bWeight: number) {
  for (let i = 0, at = 0; i < out.length; i++, at += step) out[i]! += aWeight * a[at]! + bWeight * b[at]!;
}

function lookUp(row: Float32Array, table: Float32Array): void {
  const bits = new Int32Array(row.buffer, row.byteOffset, row.length);
  const steps = 1 << FRACTION_BITS;
  for (let i = 0; i < row.length; i++) {
    const at = bits[i]! >>> FRACTION_BITS;
    row[i] = table[at]! + ((table[at + 1]! - table[at]!) * (bits[i]! & (steps - 1))) / steps;
  }
}

export const SCALAR: Kernels = {
  row: (Type, length) => new Type(new ArrayBuffer(length * Type.BYTES_PER_ELEMENT), 0, length),

  widen(out, codes, black, gain) {
    if (black === 0 && gain === 1) out.set(codes.subarray(0, out.length));
    else for (let i = 0; i < out.length; i++) out[i] = (codes[i]! - black) * gain;
  },

  levels(row, black, even, odd) {
    for (let i = 0; i < row.length; i++) row[i] = (row[i]! - black) * (i & 1 ? odd : even);
  },

  blend(out, a, aWeight, b, bWeight) {
    for (let i = 0; i < out.length; i++) out[i] = aWeight * a[i]! + bWeight * b[i]!;
  },

  divide(out, by) {
    for (let i = 0; i < out.length; i++) out[i]! /= by[i]!;
  },

  reducer({ data, stride }, left, step) {
    const row = (y: number) => data.subarray(left + y * stride);
    return (out, a, aWeight, b, bWeight) => addBytes(out, step, row(a), aWeight, row(b), bWeight);
  },

  resample(out, row, { count, pitch, starts, weights }) {
    for (let x = 0; x < out.length; x++) {
      let sum = 0;
      for (let at = starts[x]!, end = at + count, tap = x * pitch; at < end; at++, tap++)
        sum += weights[tap]! * row[at]!;
      out[x]! += sum;
    }
  },

  demosaic(out, lines, first, phase, smooth, sharp) {
    const rowColour = out[0]!;
    const green = out[1]!;
    const otherColour = out[2]!;
    const up2 = lines[0]!;
    const up = lines[1]!;
    const here = lines[2]!;
    const below = lines[3]!;
    const below2 = lines[4]!;
    for (let x = 0, i = first; x < green.length; x++, i++) {
      const own = here[i]!;
      const nearX = here[i - 1]! + here[i + 1]!;
      const nearY = up[i]! + below[i]!;
      const farX = here[i - 2]! + here[i + 2]!;
      const farY = up2[i]! + below2[i]!;
      const corners = up[i - 1]! + up[i + 1]! + below[i - 1]! + below[i + 1]!;
      if ((x ^ phase) & 1) {
        rowColour[x] = (smooth * nearX) / 2 + sharp * (5 * own - farX + farY / 2 - corners);
        green[x] = own;
        otherColour[x] = (smooth * nearY) / 2 + sharp * (5 * own - farY + farX / 2 - corners);
      } else {
        const laplacian = 4 * own - farX - farY;
        rowColour[x] = own;
        green[x] = (smooth * (nearX + nearY)) / 4 + sharp * laplacian;
        otherColour[x] = (smooth * corners) / 4 + sharp * 1.5 * laplacian;
      }
    }
  },

  transform:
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

  mapper: (table) => (row) => lookUp(row, table),

  pack(out, [r, g, b, a]) {
    for (let x = 0; x < out.length; x++)
      out[x] = toByte(r[x]!) | (toByte(g[x]!) << 8) | (toByte(b[x]!) << 16) | (toByte(a[x]!) << 24);
  },
};
