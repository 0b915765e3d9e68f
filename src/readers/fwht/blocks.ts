// FWHT codes a plane as 8×8 blocks of Walsh-Hadamard coefficients, in big-endian 16-bit words. A block is a header word, then
// words of a 12-bit coefficient and a 4-bit count of the zeros before it.

import { dataViewOf } from '../../util/bytes.js';
import { SourceError } from '../errors.js';

export const BLOCK = 64;
/** A header, and a word for every coefficient. */
export const MOST_BLOCK_BYTES = 2 + 2 * BLOCK;

/** In a header: the block is a change to the last frame's; and how many more times it comes, doubled. */
const PREDICTED = 0x8000;
const REPEATS = 0x1ffe;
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
const INTRA_SHIFTS = shifts(2, 3, 6, 6, 6, 6, 8);
const PREDICTED_SHIFTS = shifts(3, 6, 6, 9, 9, 10);

/** The sender overruns its own buffers at some sizes, such as 4:2:0 at 160×120. */
const ADVICE = 'v4l2-ctl itself does that at some frame sizes, which --stream-lossless avoids.';

export const damaged = (cause: string) =>
  new SourceError('malformed', `The frame's FWHT coding is damaged: ${cause}. ${ADVICE}`);
export const cutShort = () => damaged('it ends within a plane');

const block = new Int32Array(BLOCK);
const turned = new Int32Array(BLOCK);

/** Transforms the columns of `from` into the rows of `to`. Done twice, that is both ways. */
function butterflies(from: Int32Array, to: Int32Array): void {
  for (let i = 0, at = 0; i < 8; i++, at += 8) {
    const a = from[i]! + from[i + 8]!;
    const b = from[i]! - from[i + 8]!;
    const c = from[i + 16]! + from[i + 24]!;
    const d = from[i + 16]! - from[i + 24]!;
    const e = from[i + 32]! + from[i + 40]!;
    const f = from[i + 32]! - from[i + 40]!;
    const g = from[i + 48]! + from[i + 56]!;
    const h = from[i + 48]! - from[i + 56]!;
    to[at] = a + c + (e + g);
    to[at + 1] = b + d + (f + h);
    to[at + 2] = a - c + (e - g);
    to[at + 3] = b - d + (f - h);
    to[at + 4] = a + c - (e + g);
    to[at + 5] = b + d - (f + h);
    to[at + 6] = a - c - (e - g);
    to[at + 7] = b - d - (f - h);
  }
}

/** A sum over 64, as the sender has it: its sums wrap at 16 bits. */
const scaled = (total: number) => (total << 16) >> 22;

/** Adds `block` to what the plane has, or to grey. A row is written out, since a loop is much slower. */
function paint(plane: Uint8ClampedArray, corner: number, pitch: number, predicted: boolean): void {
  const kept = predicted ? 255 : 0;
  const grey = predicted ? 0 : 128;
  for (let i = 0, to = corner; i < BLOCK; i += 8, to += pitch) {
    plane[to] = (plane[to]! & kept) + grey + scaled(block[i]!);
    plane[to + 1] = (plane[to + 1]! & kept) + grey + scaled(block[i + 1]!);
    plane[to + 2] = (plane[to + 2]! & kept) + grey + scaled(block[i + 2]!);
    plane[to + 3] = (plane[to + 3]! & kept) + grey + scaled(block[i + 3]!);
    plane[to + 4] = (plane[to + 4]! & kept) + grey + scaled(block[i + 4]!);
    plane[to + 5] = (plane[to + 5]! & kept) + grey + scaled(block[i + 5]!);
    plane[to + 6] = (plane[to + 6]! & kept) + grey + scaled(block[i + 6]!);
    plane[to + 7] = (plane[to + 7]! & kept) + grey + scaled(block[i + 7]!);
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
  const words = dataViewOf(code);
  const count = plane.length / BLOCK;
  const last = code.length - 2;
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
    let isBlank = true;
    block.fill(0);
    for (let n = 0; n < BLOCK; n++) {
      if (at > last) throw cutShort();
      const word = words.getInt16(at);
      at += 2;
      if ((word & 15) === ONLY_ZEROS_LEFT) break;
      n += word & 15;
      if (n >= BLOCK) throw damaged('a block has more than 64 coefficients');
      block[PLACES[n]!] = (word >> 4) << lost[n]!;
      isBlank = false;
    }

    // Most of a still picture does not change.
    if (!(predicted && isBlank)) {
      butterflies(block, turned);
      butterflies(turned, block);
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
