// FWHT codes a plane as 8×8 blocks of Walsh-Hadamard coefficients, in big-endian 16-bit words. A block is a header word, then
// words of a 12-bit coefficient and a 4-bit count of the zeros before it.

import { viewOf } from '../bytes.js';
import { SourceError } from '../errors.js';

export const BLOCK = 64;
/** A header, and a word for every coefficient. */
export const MOST_BLOCK_BYTES = 2 + 2 * BLOCK;

/** In a header: the block is a change to the last frame's; and how many more times it comes, doubled. */
const [PREDICTED, REPEATS] = [0x8000, 0x1ffe];
/** In place of a count. */
const ONLY_ZEROS_LEFT = 15;

/** Coefficients come by diagonals from the lowest frequency, each from its top right. */
const SCAN = Array.from({ length: BLOCK }, (_, i) => ({ u: i % 8, v: i >> 3 })).sort((a, b) => a.u + a.v - b.u - b.v);
/** The row of Hadamard's matrix that changes sign `n` times. Coefficients are put there, so plain butterflies will do. */
const ROW_OF_SEQUENCY = [0, 4, 6, 2, 3, 7, 5, 1];
const PLACES = Uint8Array.from(SCAN, ({ u, v }) => 8 * ROW_OF_SEQUENCY[v]! + ROW_OF_SEQUENCY[u]!);

/** The bits that quantising took from each coefficient, given those of the last diagonals. */
const shifts = (usual: number, ...last: number[]) =>
  Uint8Array.from(SCAN, ({ u, v }) => last[u + v + last.length - 15] ?? usual);
const [INTRA_SHIFTS, PREDICTED_SHIFTS] = [shifts(2, 3, 6, 6, 6, 6, 8), shifts(3, 6, 6, 9, 9, 10)];

export const damaged = (cause: string) => new SourceError('malformed', `The frame's FWHT coding is damaged: ${cause}.`);
export const cutShort = () => damaged('it ends within a plane');

const block = new Int32Array(BLOCK);

/** Transforms a row or a column of `block`. */
function butterflies(at: number, step: number): void {
  const a = block[at]! + block[at + step]!;
  const b = block[at]! - block[at + step]!;
  const c = block[at + 2 * step]! + block[at + 3 * step]!;
  const d = block[at + 2 * step]! - block[at + 3 * step]!;
  const e = block[at + 4 * step]! + block[at + 5 * step]!;
  const f = block[at + 4 * step]! - block[at + 5 * step]!;
  const g = block[at + 6 * step]! + block[at + 7 * step]!;
  const h = block[at + 6 * step]! - block[at + 7 * step]!;
  block[at] = a + c + (e + g);
  block[at + step] = b + d + (f + h);
  block[at + 2 * step] = a - c + (e - g);
  block[at + 3 * step] = b - d + (f - h);
  block[at + 4 * step] = a + c - (e + g);
  block[at + 5 * step] = b + d - (f + h);
  block[at + 6 * step] = a - c - (e - g);
  block[at + 7 * step] = b - d - (f - h);
}

/** A sum over 64, as the sender has it: its sums wrap at 16 bits. */
const scaled = (total: number) => (total << 16) >> 22;

function paint(plane: Uint8ClampedArray, corner: number, pitch: number, predicted: boolean): void {
  for (let i = 0, to = corner; i < BLOCK; to += pitch - 8) {
    for (const end = i + 8; i < end; i++, to++) plane[to] = (predicted ? plane[to]! : 128) + scaled(block[i]!);
  }
}

/** Where the `n`th block starts in a plane whose rows are `pitch` long. */
export const cornerOf = (n: number, pitch: number) => 8 * (n + 7 * (n - (n % (pitch >> 3))));

/** Decodes the blocks from byte `start` on over `plane`, which holds the last frame's samples. Returns where they end. */
export function decodeBlocks(
  code: Uint8Array,
  start: number,
  plane: Uint8ClampedArray,
  pitch: number,
  isKey: boolean,
): number {
  const words = viewOf(code);
  const [count, last] = [plane.length / BLOCK, code.length - 2];
  let at = start;
  for (let done = 0; done < count; ) {
    if (at > last) throw cutShort();
    const header = words.getUint16(at);
    at += 2;
    const predicted = header >= PREDICTED;
    const end = done + 1 + ((header & REPEATS) >> 1);
    if (header & ~(PREDICTED | REPEATS)) throw damaged('a block has no header');
    if (predicted && isKey) throw damaged('a key frame has a predicted block');
    if (end > count) throw damaged("a block is repeated past its plane's end");

    const lost = predicted ? PREDICTED_SHIFTS : INTRA_SHIFTS;
    let rowsInUse = 0;
    block.fill(0);
    for (let n = 0; n < BLOCK; n++) {
      if (at > last) throw cutShort();
      const word = words.getInt16(at);
      at += 2;
      if ((word & 15) === ONLY_ZEROS_LEFT) break;
      n += word & 15;
      if (n >= BLOCK) throw damaged('a block has more than 64 coefficients');
      const place = PLACES[n]!;
      block[place] = (word >> 4) << lost[n]!;
      rowsInUse |= 1 << (place >> 3);
    }

    // Most of a still picture does not change.
    if (rowsInUse || !predicted) {
      for (let row = 0; row < 8; row++) if (rowsInUse & (1 << row)) butterflies(8 * row, 1);
      for (let column = 0; column < 8; column++) butterflies(column, 8);
      for (; done < end; done++) paint(plane, cornerOf(done, pitch), pitch, predicted);
    }
    done = end;
  }
  return at;
}

/** Where `count` blocks end, or `undefined` if one is predicted. Damage is left for decoding to find. */
export function endOfIntraBlocks(code: Uint8Array, start: number, count: number): number | undefined {
  let at = start;
  for (let left = count; left > 0 && at < code.length; ) {
    const header = (code[at]! << 8) | code[at + 1]!;
    if (header >= PREDICTED) return undefined;
    left -= 1 + ((header & REPEATS) >> 1);
    at += 2;
    for (let n = 0; n < BLOCK; at += 2) {
      const zeros = code[at + 1]! & 15;
      n += zeros === ONLY_ZEROS_LEFT ? BLOCK : zeros + 1;
    }
  }
  return at;
}
