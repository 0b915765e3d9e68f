// Compiles a format's sample addresses into gathers, which are the instructions of the SIMD `unpack` kernel. The kernel
// can then unpack any packing without knowing the format.

import type { RowField } from '../../../formats/address.js';
import type { RowPacking } from './kernels.js';

/** The number of 16-bit samples in a SIMD vector. */
const LANES = 8;

/** One 16-byte load, from byte `start` of a period, that supplies some bits of the eight samples from `sample` on. */
export interface Gather {
  sample: number;
  start: number;
  /**
   * Two vectors. The first holds the offsets of two source bytes for each lane. The second holds the power of two that
   * moves each lane's bits to the top of its 16 bits.
   */
  laneTable: Uint16Array;
  /** The shift that then moves the bits to their place in the code value. `mask` clears all other bits. */
  rightShift: number;
  mask: number;
}

/** A run of `bits` bits that starts at `sourceBit` of a bit field, and goes to `targetBit` of the code value. */
interface BitRange {
  field: RowField;
  sourceBit: number;
  bits: number;
  targetBit: number;
}

/**
 * Splits the bit fields into ranges that each lie within two bytes. Low bits that do not fit into a code value of
 * `depth` bits are dropped.
 */
function splitIntoBitRanges(fields: RowField[], depth: number): BitRange[] {
  let freeBits = depth;
  return fields.flatMap((field) => {
    const maxBits = field.shifts.every((shift) => (shift % 8) + field.bits <= 16) ? 16 : 8;
    const ranges: BitRange[] = [];
    for (let remainingBits = field.bits; remainingBits > 0 && freeBits > 0; ) {
      const bits = Math.min(remainingBits, maxBits, freeBits);
      remainingBits -= bits;
      freeBits -= bits;
      ranges.push({ field, sourceBit: remainingBits, bits, targetBit: freeBits });
    }
    return ranges;
  });
}

/** Returns the gathers for one bit range of eight samples. It takes several if their bytes do not fit in one load. */
function gathersForRange({ field, sourceBit, bits, targetBit }: BitRange, sample: number): Gather[] {
  const gathers: Gather[] = [];
  const lanes = Array.from({ length: LANES }, (_, lane) => {
    const bit = field.shifts[sample + lane]! + sourceBit;
    const [low, high] = [bit, bit + bits - 1].map((bitIndex) => {
      const { base, offsets } = field.bytes.at(-1 - (bitIndex >> 3))!;
      return base + offsets[sample + lane]!;
    }) as [number, number];
    return { lane, low, high, first: Math.min(low, high), factor: 2 ** (16 - bits - (bit % 8)) };
  });
  for (const { lane, low, high, first, factor } of lanes.sort((a, b) => a.first - b.first)) {
    if (Math.max(low, high) >= (gathers.at(-1)?.start ?? -16) + 16)
      gathers.push({
        sample,
        start: first,
        laneTable: new Uint16Array(2 * LANES),
        rightShift: 16 - bits - targetBit,
        mask: (2 ** bits - 1) << targetBit,
      });
    const { start, laneTable } = gathers.at(-1)!;
    laneTable[lane] = (low - start) | ((high - start) << 8);
    laneTable[LANES + lane] = factor;
  }
  return gathers;
}

/** Returns the gathers that unpack one period into code values of `depth` bits, in the order of the samples. */
export function planGathers({ fields, samplesPerPeriod }: RowPacking, depth: number): Gather[] {
  const ranges = splitIntoBitRanges(fields, depth);
  return Array.from({ length: samplesPerPeriod / LANES }, (_, i) =>
    ranges.flatMap((range) => gathersForRange(range, LANES * i)),
  ).flat();
}
