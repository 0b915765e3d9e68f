// Works out where in a plane the bits of a sample are, by combining the format's layout, packing and tiling. The
// result is symbolic (see `Int`), so the GLSL, WGSL and CPU back ends all read samples through this one definition.

import { evaluate } from './evaluate.js';
import type { Component } from './format.js';
import { Int } from './int.js';
import type { PlacedPlane } from './layout.js';
import type { BitField } from './packings.js';
import { SPAN_ACROSS, SPAN_DOWN } from './tilings.js';

/**
 * Returns the position of a component's `n`th sample, when the component takes the positions `slots` in every group of
 * `period` samples. In YUYV, luma has the slots [0, 2] and the period is 4.
 */
function nthSlot(n: Int, slots: readonly number[], period: number): Int {
  const first = slots[0] ?? 0;
  const step = period / slots.length;
  if (slots.every((slot, i) => slot === first + i * step)) return n.times(step).plus(first);
  return n.div(slots.length).times(period).plus(n.mod(slots.length).pick(slots));
}

/**
 * Converts a component's column `x` to an index among all the samples that are stored in the row.
 *
 * A stereo format stores its two views in alternate samples, but they are drawn side by side. Columns before
 * `SPAN_ACROSS` read the left view. The others read the right view, `SPAN_DOWN` columns further to the left.
 */
function sampleIndexInRow({ plane: { group }, columns, channel }: Component, x: Int): Int {
  const isStereo = channel === 0 && columns.length > group.width;
  if (!isStereo) return nthSlot(x, columns, group.columns);
  const leftView = x.times(2);
  const rightView = x.plus(SPAN_DOWN.times(-1)).times(2).plus(1);
  return x.below(SPAN_ACROSS, leftView, rightView).as('nth');
}

/**
 * Returns the bit fields that hold a component's sample at (`x`, `y`), most significant first. For chroma, `x` and `y`
 * count chroma samples, not pixels. The shader generator prints these expressions, and the CPU evaluates them.
 */
export function sampleAddress(component: Component, x = Int.variable('x'), y = Int.variable('y')): BitField[] {
  const { plane, rows, shift, bits } = component;
  const { group, packing, tiling } = plane;
  return packing.locate(sampleIndexInRow(component, x), nthSlot(y, rows, group.rows)).map((field) => ({
    words: tiling ? field.words.map((word) => ({ column: tiling.wordIndex(word), row: Int.of(0) })) : field.words,
    shift: field.shift.plus(shift),
    bits: Math.min(field.bits, bits),
  }));
}

/**
 * Returns the expression that decodes a sample of a compressed packing, or `undefined` for any other packing. Its
 * variables `piece0`, `piece1`… stand for the values of the bit fields that {@link sampleAddress} returns.
 */
export function decodeExpression(component: Component, x = Int.variable('x')): Int | undefined {
  const pieces = sampleAddress(component).map((_, i) => Int.variable(`piece${i}`));
  return component.plane.packing.decode?.(pieces, sampleIndexInRow(component, x));
}

/**
 * One bit field of every sample in a row, as plain numbers. To read the field of sample `i`, join the bytes at
 * `base + offsets[i]` (most significant first), shift the result right by `shifts[i]`, and keep the lowest `bits` bits.
 */
export interface RowField {
  bytes: { base: number; offsets: Int32Array }[];
  shifts: Int32Array;
  bits: number;
}

/** Returns `count` consecutive column numbers, starting at `left`. */
export const columnRange = (left: number, count: number) => new Int32Array(count).map((_, i) => left + i);

/**
 * Evaluates {@link sampleAddress} for the columns `xs`. Returns a function that gives the bit fields of those samples
 * in row `y`. Byte offsets count from the start of the plane.
 */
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
  // This function runs for every row. It uses loops because array methods would take as long as reading a short row.
  function byteAddresses(words: (typeof fields)[number]['words'], y: number): RowField['bytes'] {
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
      bytes: byteAddresses(words, y),
      shifts: shifts(y),
      bits,
    }));
}
