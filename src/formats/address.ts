import { evaluate } from './evaluate.js';
import type { Component } from './format.js';
import { Int } from './int.js';
import type { PlacedPlane } from './layout.js';
import type { BitField } from './packings.js';
import { across, down } from './tilings.js';

/** The `n`th of a repeating group's `slots`, when groups are `period` apart. */
function nthSlot(n: Int, slots: readonly number[], period: number): Int {
  const first = slots[0] ?? 0;
  const step = period / slots.length;
  if (slots.every((slot, i) => slot === first + i * step)) return n.times(step).plus(first);
  return n.div(slots.length).times(period).plus(n.mod(slots.length).pick(slots));
}

/**
 * Which of its row's samples a component's sample `x` is. A stereo pair's right eye, which is every second sample, is drawn from
 * column `across` on, `down` columns from where it is.
 */
function sampleNumber({ plane: { group }, columns, channel }: Component, x: Int): Int {
  const isPair = channel === 0 && columns.length > group.width;
  if (isPair) return x.below(across, x.times(2), x.plus(down.times(-1)).times(2).plus(1)).as('nth');
  return nthSlot(x, columns, group.columns);
}

/**
 * Where the bits of a component's sample (`x`, `y`) are, most significant first. Chroma counts its own samples. This is
 * the only addressing there is: the shaders print it, and the CPU evaluates it.
 */
export function sampleAddress(component: Component, x = Int.variable('x'), y = Int.variable('y')): BitField[] {
  const { plane, rows, shift, bits } = component;
  const { group, packing, tiling } = plane;
  return packing.locate(sampleNumber(component, x), nthSlot(y, rows, group.rows)).map((field) => ({
    words: tiling ? field.words.map((word) => ({ column: tiling.place(word), row: Int.of(0) })) : field.words,
    shift: field.shift.plus(shift),
    bits: Math.min(field.bits, bits),
  }));
}

/** For a compressed packing: a sample's code, in which the values of its {@link sampleAddress} are `piece0`, `piece1`… */
export function decoding(component: Component, x = Int.variable('x')): Int | undefined {
  const pieces = sampleAddress(component).map((_, i) => Int.variable(`piece${i}`));
  return component.plane.packing.decode?.(pieces, sampleNumber(component, x));
}

/** A bit field for each sample of a row. Sample `i`'s number is made of the bytes at `base + offsets[i]`, top one first. */
export interface RowField {
  bytes: { base: number; offsets: Int32Array }[];
  shifts: Int32Array;
  bits: number;
}

export const columnsFrom = (left: number, count: number) => new Int32Array(count).map((_, i) => left + i);

/** {@link sampleAddress} in numbers, for the samples in columns `xs` of any row. Offsets count from the plane's start. */
export function rowAddresses(component: Component, layout: PlacedPlane, xs: Int32Array) {
  const spans = { ...layout.spans };
  const { wordBytes } = component.plane.packing;
  const fields = sampleAddress(component).map(({ words, shift, bits }) => ({
    words: words.map(({ column, row }) => ({
      offsets: evaluate(column.times(wordBytes), xs, spans),
      row: evaluate(row, xs.subarray(0, 1), spans),
    })),
    shifts: evaluate(shift, xs, spans),
    bits,
  }));
  // This runs for every row, and array methods would cost as much as a short row does.
  function bytesOf(words: (typeof fields)[number]['words'], y: number): RowField['bytes'] {
    const bytes: RowField['bytes'] = [];
    for (const word of words) {
      const start = (word.row(y)[0] ?? 0) * layout.bytesPerLine;
      const offsets = word.offsets(y);
      for (let i = wordBytes - 1; i >= 0; i--) bytes.push({ base: start + i, offsets });
    }
    return bytes;
  }
  return (y: number): RowField[] =>
    fields.map(({ words, shifts, bits }) => ({
      bytes: bytesOf(words, y),
      shifts: shifts(y),
      bits,
    }));
}
