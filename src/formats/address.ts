import { evaluate } from './evaluate.js';
import type { Component } from './format.js';
import { Int } from './int.js';
import type { PlacedPlane } from './layout.js';
import type { BitField } from './packings.js';
import { tiledPlace } from './tilings.js';

/** The `n`th of a repeating group's `slots`, when groups are `period` apart. */
function nthSlot(n: Int, slots: readonly number[], period: number): Int {
  const first = slots[0] ?? 0;
  const step = period / slots.length;
  if (slots.every((slot, i) => slot === first + i * step)) return n.times(step).plus(first);
  return n.div(slots.length).times(period).plus(n.mod(slots.length).pick(slots));
}

/**
 * Where the bits of a component's sample (`x`, `y`) are, most significant first. Chroma counts its own samples. This is
 * the only addressing there is: the shaders print it, and the CPU evaluates it.
 */
export function address(
  { plane, columns, rows, shift, bits }: Component,
  x = Int.variable('x'),
  y = Int.variable('y'),
): BitField[] {
  const { group, packing, tiling } = plane;
  const n = nthSlot(x, columns, group.columns);
  const row = nthSlot(y, rows, group.rows);
  return packing.locate(n, row).map((field) => ({
    words: tiling ? field.words.map((word) => tiledPlace(tiling, word)) : field.words,
    shift: field.shift.plus(shift),
    bits: Math.min(field.bits, bits),
  }));
}

/** The size of a plane's grid of tiles; 0×0 if it has none. */
export function tileGrid({ plane: { tiling, packing }, bytesPerLine, rows }: PlacedPlane) {
  if (!tiling) return { across: 0, down: 0 };
  return { across: bytesPerLine / (tiling.width * packing.wordBytes), down: rows / tiling.height };
}

/** A bit field for each sample of a row. Sample `i`'s number is made of the bytes at `base + offsets[i]`, top one first. */
export interface RowField {
  bytes: { base: number; offsets: Int32Array }[];
  shifts: Int32Array;
  bits: number;
}

/** {@link address} in numbers, for `count` samples from `left` on any row. Offsets count from the plane's start. */
export function rowAddresses(component: Component, layout: PlacedPlane, left: number, count: number) {
  const xs = new Int32Array(count).map((_, i) => left + i);
  const grid = tileGrid(layout);
  const { wordBytes } = component.plane.packing;
  const fields = address(component).map(({ words, shift, bits }) => ({
    words: words.map(({ column, row }) => ({
      offsets: evaluate(column.times(wordBytes), xs, grid),
      row: evaluate(row, xs.subarray(0, 1), grid),
    })),
    shifts: evaluate(shift, xs, grid),
    bits,
  }));
  return (y: number): RowField[] =>
    fields.map(({ words, shifts, bits }) => ({
      bytes: words.flatMap((word) => {
        const [start, offsets] = [(word.row(y)[0] ?? 0) * layout.bytesPerLine, word.offsets(y)];
        return Array.from({ length: wordBytes }, (_, i) => ({ base: start + wordBytes - 1 - i, offsets }));
      }),
      shifts: shifts(y),
      bits,
    }));
}
