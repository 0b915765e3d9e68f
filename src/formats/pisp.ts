// The Raspberry Pi 5's compressed raw, PiSP mode 1: four 16-bit samples in each 32-bit word.

import { Int } from './int.js';
import type { Packing } from './packings.js';

/** What libcamera has the hardware take off before it compresses. V4L2 does not signal it. */
export const PISP_OFFSET = 2048;

const atLeast0 = (value: Int) => value.below(0, 0, value);
const atMost = (value: Int, most: number) => value.below(most, value, most);

/** Eight pixels are two words, the even pixels and then the odd ones. This is a pixel's place among its word's four. */
const placeOf = (n: Int) => n.mod(8).div(2).as('place');

/** Modes 0 to 2: the two inner samples share a base and a difference, and each outer one is a step from its neighbour. */
function fromDifferences(mode: Int, base: Int, difference: Int, step: Int, place: Int): Int {
  const second = place.div(2);
  const lead = second.below(1, difference.times(-1).plus(64), difference.plus(-64)).as('lead');
  const near = base.plus(atLeast0(lead)).as('near');
  // In the brightest part of mode 2's range, both are stored outright.
  const inner = mode.below(2, near, base.below(384, near, second.below(1, base, difference.plus(384)))).as('inner');
  const floor = atLeast0(inner.plus(-64)).as('lowest');
  const outer = mode.below(2, floor, atMost(floor, 384)).plus(step);
  const level = place.plus(1).mod(4).below(2, outer, inner).as('level');
  return mode.below(1, level.below(320, level.times(16), level.plus(-160).times(32)), level.times(mode).times(64));
}

/** Mode 3: two samples of 176 levels in each 15 bits. */
function fromPair(pair: Int, place: Int): Int {
  const first = pair.mod(16).plus(pair.div(2816).times(16));
  const level = place.mod(2).below(1, first, pair.div(16).mod(176)).as('coarse');
  return level.below(94, level.times(256), level.plus(-47).times(512));
}

export const PISP: Packing = {
  bits: 16,
  wordBytes: 4,
  samples: 8,
  words: 2,
  locate(n, row) {
    const words = [{ column: n.div(8).times(2).plus(n.mod(2)), row }];
    const half = placeOf(n).div(2);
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
    const place = placeOf(n);
    const value = mode.below(3, fromDifferences(mode, base, difference, step, place), fromPair(pair, place));
    return atMost(value.plus(PISP_OFFSET).as('value'), 65535);
  },
};
