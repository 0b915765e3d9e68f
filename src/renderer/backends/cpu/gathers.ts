// Turns a format's addressing into what the SIMD kernel unpacks it with, so that the kernel knows no format.

import type { RowField } from '../../../formats/address.js';
import type { Pattern } from './kernels.js';

const LANES = 8;

/** For the eight samples from `sample` on, some bits that lie in the 16 bytes from `start`. */
export interface Gather {
  sample: number;
  start: number;
  /** For each lane, the places of two bytes; then for each, the power of two that brings its bits to their top. */
  words: Uint16Array;
  /** How far down they then go, and what is kept. */
  down: number;
  mask: number;
}

/** Bits `from` to `from + bits` of a field, which end up from bit `to` of the code. */
interface Piece {
  field: RowField;
  from: number;
  bits: number;
  to: number;
}

/** Each lies within two bytes. Bits that a code of this `width` has no room for are left out. */
function piecesOf(fields: RowField[], width: number): Piece[] {
  let room = width;
  return fields.flatMap((field) => {
    const most = field.shifts.every((shift) => (shift % 8) + field.bits <= 16) ? 16 : 8;
    const pieces: Piece[] = [];
    for (let left = field.bits; left > 0 && room > 0; ) {
      const bits = Math.min(left, most, room);
      left = left - bits;
      room = room - bits;
      pieces.push({ field, from: left, bits, to: room });
    }
    return pieces;
  });
}

function gathersOfPiece({ field, from, bits, to }: Piece, sample: number): Gather[] {
  const gathers: Gather[] = [];
  const lanes = Array.from({ length: LANES }, (_, lane) => {
    const bit = field.shifts[sample + lane]! + from;
    const [low, high] = [bit, bit + bits - 1].map((each) => {
      const { base, offsets } = field.bytes.at(-1 - (each >> 3))!;
      return base + offsets[sample + lane]!;
    }) as [number, number];
    return { lane, low, high, first: Math.min(low, high), factor: 2 ** (16 - bits - (bit % 8)) };
  });
  for (const { lane, low, high, first, factor } of lanes.sort((a, b) => a.first - b.first)) {
    if (Math.max(low, high) >= (gathers.at(-1)?.start ?? -16) + 16)
      gathers.push({
        sample,
        start: first,
        words: new Uint16Array(2 * LANES),
        down: 16 - bits - to,
        mask: (2 ** bits - 1) << to,
      });
    const { start, words } = gathers.at(-1)!;
    words[lane] = (low - start) | ((high - start) << 8);
    words[LANES + lane] = factor;
  }
  return gathers;
}

/** All that make one period's codes, `width` bits wide, in the order of their samples. */
export function gathersOf({ fields, period }: Pattern, width: number): Gather[] {
  const pieces = piecesOf(fields, width);
  return Array.from({ length: period / LANES }, (_, i) =>
    pieces.flatMap((piece) => gathersOfPiece(piece, LANES * i)),
  ).flat();
}
