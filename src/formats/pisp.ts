// Decodes the Raspberry Pi 5's compressed raw formats (PISP_COMP1), which hold four 16-bit samples in each 32-bit
// word. The two lowest bits of a word select one of four quantisation modes. The fields and their widths in bits are:
//
//   modes 0 to 2   │ step 1 (7) │ step 0 (7) │ difference (7) │ base (9) │ mode (2) │
//   mode 3         │       pair 1 (15)       │        pair 0 (15)        │ mode (2) │

import { Int } from './int.js';
import type { Packing } from './packings.js';

/** The code value that libcamera tells the hardware to subtract before compression. V4L2 does not report it. */
export const PISP_OFFSET = 2048;

const atLeast0 = (value: Int) => value.below(0, 0, value);
const atMost = (value: Int, limit: number) => value.below(limit, value, limit);

/**
 * Returns the index of pixel `n` among the four samples of its word. Every eight pixels take two words: the first holds
 * the even pixels, and the second holds the odd ones.
 */
const indexInWord = (n: Int) => n.mod(8).div(2).as('place');

/**
 * Decodes modes 0 to 2. The two inner samples (1 and 2) are coded as a shared base and a difference. Each outer sample
 * (0 and 3) is coded as a step from the inner sample next to it. Differences and steps are stored with a bias of 64.
 */
function decodeDifferences(mode: Int, base: Int, difference: Int, step: Int, index: Int): Int {
  const half = index.div(2);
  // This is how far the inner sample of this half lies above the other one. The lower of the two equals the base.
  const lead = half.below(1, difference.times(-1).plus(64), difference.plus(-64)).as('lead');
  const near = base.plus(atLeast0(lead)).as('near');
  // From level 384 up, mode 2 stores both inner samples directly and not as a difference.
  const inner = mode.below(2, near, base.below(384, near, half.below(1, base, difference.plus(384)))).as('inner');
  const lowest = atLeast0(inner.plus(-64)).as('lowest');
  const outer = mode.below(2, lowest, atMost(lowest, 384)).plus(step);
  const level = index.plus(1).mod(4).below(2, outer, inner).as('level');
  // In mode 0, levels are 16 code values apart up to level 320, and 32 apart above it. In modes 1 and 2 they are 64 and
  // 128 apart.
  return mode.below(1, level.below(320, level.times(16), level.plus(-160).times(32)), level.times(mode).times(64));
}

/**
 * Decodes mode 3. Each 15-bit field holds two levels a and b, from 0 to 175, as 2816·⌊a / 16⌋ + 16·b + a mod 16.
 * Levels are 256 code values apart up to level 94, and 512 apart above it.
 */
function decodePair(pair: Int, index: Int): Int {
  const first = pair.mod(16).plus(pair.div(2816).times(16));
  const level = index.mod(2).below(1, first, pair.div(16).mod(176)).as('coarse');
  return level.below(94, level.times(256), level.plus(-47).times(512));
}

export const PISP: Packing = {
  bits: 16,
  wordBytes: 4,
  samples: 8,
  words: 2,
  locate(n, row) {
    const words = [{ column: n.div(8).times(2).plus(n.mod(2)), row }];
    const half = indexInWord(n).div(2);
    // The mode is not known until the word is read, so the fields of all modes are listed, in the order of `decode`.
    return [
      { words, shift: Int.of(0), bits: 2 },
      { words, shift: Int.of(2), bits: 9 },
      { words, shift: Int.of(11), bits: 7 },
      { words, shift: half.times(7).plus(18), bits: 7 },
      { words, shift: half.times(15).plus(2), bits: 15 },
    ];
  },
  decode(pieces, n) {
    const [mode, base, difference, step, pair] = pieces as [Int, Int, Int, Int, Int];
    const index = indexInWord(n);
    const value = mode.below(3, decodeDifferences(mode, base, difference, step, index), decodePair(pair, index));
    return atMost(value.plus(PISP_OFFSET).as('value'), 65535);
  },
};
