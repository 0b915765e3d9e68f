// Builds a lookup table (LUT) for any function of one float, so that one kernel serves every transfer curve and colour
// map. The table is indexed by the bit pattern of the input:
//
//     sign   exponent   top 8 bits of mantissa | low 15 bits of mantissa
//     └──────────── table index ─────────────┘   fraction of the way to the next entry
//
// The entries are therefore densest near 0, where the curves bend most, and no float lies outside the table.

import type { Curve } from '../../../color/transfer.js';

export const FRACTION_BITS = 15;

/**
 * Replaces NaN by 0 and limits the magnitude. A float format's samples can make a curve overflow, and a later matrix
 * would turn the infinity into NaN.
 */
export const clampToFinite = (value: number) => Math.min(Math.max(value || 0, -1e30), 1e30);

const tables = new WeakMap<Curve, Float32Array>();

export function lutFor(curve: Curve): Float32Array {
  let table = tables.get(curve);
  if (!table) {
    const bits = new Int32Array(2 ** (32 - FRACTION_BITS) + 1).map((_, i) => i << FRACTION_BITS);
    table = new Float32Array(bits.buffer).map((value) => clampToFinite(curve(value)));
    tables.set(curve, table);
  }
  return table;
}
