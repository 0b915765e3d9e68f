// Decodes the blocks of FWHT (fast Walsh-Hadamard transform), the lossy codec of `v4l2-ctl --stream-to-host`. A plane
// is coded as 8×8 blocks in big-endian 16-bit words. Each block starts with a header word. Each word after that holds a
// 12-bit coefficient and a 4-bit count of the zero coefficients before it.

import { dataViewOf } from '../../util/bytes.js';
import { SourceError } from '../errors.js';

export const BLOCK_SAMPLES = 64;
/** The longest coding of a block: a header word, and a word for every coefficient. */
export const MAX_BLOCK_BYTES = 2 + 2 * BLOCK_SAMPLES;

/** The header bit that marks a block as a difference from the same block of the previous frame. */
const PREDICTED_FLAG = 0x8000;
/** The header bits that hold the number of extra times that the block repeats, shifted left by 1. */
const REPEAT_MASK = 0x1ffe;
/** A zero count with this value means that all the remaining coefficients of the block are zero. */
const END_OF_BLOCK = 15;

/** The order of the coefficients: diagonal by diagonal from the lowest frequency, each diagonal from its top right. */
const SCAN_ORDER = Array.from({ length: BLOCK_SAMPLES }, (_, i) => ({ u: i % 8, v: i >> 3 })).sort(
  (a, b) => a.u + a.v - b.u - b.v,
);
/**
 * Element `n` is the row of the Hadamard matrix that changes sign `n` times. Storing the coefficients in that order
 * lets the inverse transform use plain butterflies, with no reordering.
 */
const ROW_OF_SEQUENCY = [0, 4, 6, 2, 3, 7, 5, 1];
/** The index in `block` of each coefficient, in scan order. */
const BLOCK_POSITIONS = Uint8Array.from(SCAN_ORDER, ({ u, v }) => 8 * ROW_OF_SEQUENCY[v]! + ROW_OF_SEQUENCY[u]!);

/**
 * Returns the number of bits that quantisation removed from each coefficient, in scan order. Of the 15 diagonals, the
 * last few use `lastDiagonals`, and the others use `defaultShift`.
 */
const quantizationShifts = (defaultShift: number, ...lastDiagonals: number[]) =>
  Uint8Array.from(SCAN_ORDER, ({ u, v }) => lastDiagonals[u + v + lastDiagonals.length - 15] ?? defaultShift);
const INTRA_SHIFTS = quantizationShifts(2, 3, 6, 6, 6, 6, 8);
const PREDICTED_SHIFTS = quantizationShifts(3, 6, 6, 9, 9, 10);

/** The encoder in v4l2-ctl overruns its own buffers at some sizes, such as 4:2:0 at 160×120. */
const ADVICE = 'At some frame sizes v4l2-ctl itself writes damaged frames. Add --stream-lossless to avoid that.';

export const damagedError = (cause: string) =>
  new SourceError('malformed', `The frame's FWHT coding is damaged: ${cause}. ${ADVICE}`);
export const truncatedPlaneError = () => damagedError('it ends within a plane');

const block = new Int32Array(BLOCK_SAMPLES);
const transposed = new Int32Array(BLOCK_SAMPLES);

/**
 * Applies the 8-point transform to each column of `from`, and writes it as a row of `to`. Two calls make the 2D
 * transform.
 */
function butterflies(from: Int32Array, to: Int32Array): void {
  for (let i = 0, row = 0; i < 8; i++, row += 8) {
    const a = from[i]! + from[i + 8]!;
    const b = from[i]! - from[i + 8]!;
    const c = from[i + 16]! + from[i + 24]!;
    const d = from[i + 16]! - from[i + 24]!;
    const e = from[i + 32]! + from[i + 40]!;
    const f = from[i + 32]! - from[i + 40]!;
    const g = from[i + 48]! + from[i + 56]!;
    const h = from[i + 48]! - from[i + 56]!;
    to[row] = a + c + (e + g);
    to[row + 1] = b + d + (f + h);
    to[row + 2] = a - c + (e - g);
    to[row + 3] = b - d + (f - h);
    to[row + 4] = a + c - (e + g);
    to[row + 5] = b + d - (f + h);
    to[row + 6] = a - c - (e - g);
    to[row + 7] = b - d - (f - h);
  }
}

/** Divides a transform's output by 64. The value first wraps to 16 bits, to match the arithmetic in v4l2-ctl. */
const normalize = (total: number) => (total << 16) >> 22;

/**
 * Writes `block` into the plane. A predicted block is added to the existing samples, and an intra block to mid-grey
 * (128). The row is unrolled because a loop is much slower.
 */
function writeBlock(plane: Uint8ClampedArray, start: number, stride: number, predicted: boolean): void {
  const previousMask = predicted ? 255 : 0;
  const bias = predicted ? 0 : 128;
  for (let i = 0, to = start; i < BLOCK_SAMPLES; i += 8, to += stride) {
    plane[to] = (plane[to]! & previousMask) + bias + normalize(block[i]!);
    plane[to + 1] = (plane[to + 1]! & previousMask) + bias + normalize(block[i + 1]!);
    plane[to + 2] = (plane[to + 2]! & previousMask) + bias + normalize(block[i + 2]!);
    plane[to + 3] = (plane[to + 3]! & previousMask) + bias + normalize(block[i + 3]!);
    plane[to + 4] = (plane[to + 4]! & previousMask) + bias + normalize(block[i + 4]!);
    plane[to + 5] = (plane[to + 5]! & previousMask) + bias + normalize(block[i + 5]!);
    plane[to + 6] = (plane[to + 6]! & previousMask) + bias + normalize(block[i + 6]!);
    plane[to + 7] = (plane[to + 7]! & previousMask) + bias + normalize(block[i + 7]!);
  }
}

/** Returns the offset of the top-left sample of block `n`. Blocks are numbered in raster order. */
export const blockOffset = (n: number, stride: number) => 8 * (n + 7 * (n - (n % (stride >> 3))));

/**
 * Decodes one plane's blocks, which begin at byte `start` of `data`. They are written over `plane`, which must hold the
 * previous frame's samples unless this is a key frame. Returns the offset of the byte after the last block.
 */
export function decodeBlocks(
  data: Uint8Array,
  start: number,
  plane: Uint8ClampedArray,
  stride: number,
  isKey: boolean,
): number {
  const words = dataViewOf(data);
  const count = plane.length / BLOCK_SAMPLES;
  const lastWord = data.length - 2;
  let offset = start;
  for (let blockIndex = 0; blockIndex < count; ) {
    if (offset > lastWord) throw truncatedPlaneError();
    const header = words.getUint16(offset);
    offset += 2;
    const predicted = header >= PREDICTED_FLAG;
    const end = blockIndex + 1 + ((header & REPEAT_MASK) >> 1);
    if (header & ~(PREDICTED_FLAG | REPEAT_MASK)) throw damagedError('a block has no header');
    if (predicted && isKey) throw damagedError('a key frame has a predicted block');
    if (end > count) throw damagedError("a block is repeated past its plane's end");

    const shifts = predicted ? PREDICTED_SHIFTS : INTRA_SHIFTS;
    let isAllZero = true;
    block.fill(0);
    for (let n = 0; n < BLOCK_SAMPLES; n++) {
      if (offset > lastWord) throw truncatedPlaneError();
      const word = words.getInt16(offset);
      offset += 2;
      if ((word & 15) === END_OF_BLOCK) break;
      n += word & 15;
      if (n >= BLOCK_SAMPLES) throw damagedError('a block has more than 64 coefficients');
      block[BLOCK_POSITIONS[n]!] = (word >> 4) << shifts[n]!;
      isAllZero = false;
    }

    // A predicted block with no coefficients changes nothing. Skipping it saves most of the work on a still picture.
    if (!(predicted && isAllZero)) {
      butterflies(block, transposed);
      butterflies(transposed, block);
      for (; blockIndex < end; blockIndex++) writeBlock(plane, blockOffset(blockIndex, stride), stride, predicted);
    }
    blockIndex = end;
  }
  return offset;
}

/**
 * Returns the offset after `count` blocks, or `undefined` if any of them is predicted. This does not validate the data,
 * because `decodeBlocks` does.
 */
export function endOfIntraBlocks(data: Uint8Array, start: number, count: number): number | undefined {
  let offset = start;
  for (let remaining = count; remaining > 0 && offset < data.length; ) {
    const header = (data[offset]! << 8) | data[offset + 1]!;
    if (header >= PREDICTED_FLAG) return undefined;
    remaining -= 1 + ((header & REPEAT_MASK) >> 1);
    offset += 2;
    for (let n = 0; n < BLOCK_SAMPLES; offset += 2) {
      const zeros = data[offset + 1]! & 15;
      n += zeros === END_OF_BLOCK ? BLOCK_SAMPLES : zeros + 1;
    }
  }
  return offset;
}
