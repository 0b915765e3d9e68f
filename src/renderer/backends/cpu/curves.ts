// Any function of one float as a table, so that one kernel serves every transfer curve and colour map.
//
//     sign   exponent   8 bits of mantissa | 15 more
//     └──────────── the entry ───────────┘   the way to the next
//
// Entries are thus closest near 0, where the curves bend most, and no float lies outside the table.

import type { Curve } from '../../../color/transfer.js';

export const FRACTION_BITS = 15;

/** A float format's samples can overflow a curve, and a matrix would make NaN of infinity. */
export const bounded = (value: number) => Math.min(Math.max(value || 0, -1e30), 1e30);

const tables = new WeakMap<Curve, Float32Array>();

export function tableOf(curve: Curve): Float32Array {
  let table = tables.get(curve);
  if (!table) {
    const bits = new Int32Array(2 ** (32 - FRACTION_BITS) + 1).map((_, i) => i << FRACTION_BITS);
    table = new Float32Array(bits.buffer).map((value) => bounded(curve(value)));
    tables.set(curve, table);
  }
  return table;
}
