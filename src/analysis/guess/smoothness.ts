// Measures how smooth a candidate's picture is. In the right format, neighbouring samples are similar, so the right
// format is the one in which the bytes would compress best. This file estimates the cost of lossless predictive coding
// from a sample of the dump.

import type { Format } from '../../formats/format.js';
import { scatter } from './dump.js';
import { type FormatReader, isMsbAligned } from './format-reader.js';
import type { CandidateLayout } from './layouts.js';

/**
 * The number of bytes that are decoded at each point. Points are positions in the file, not in the picture, so that all
 * formats are scored on the same bytes.
 */
const RUN_BYTES = 24;

/** The RAW_CRU formats hold a Bayer mosaic, although they do not specify its pattern. */
const isMosaic = ({ model, info }: Format) => model === 'bayer' || info.name.startsWith('RAW_CRU');

/**
 * Counts prediction residuals by their length in bits, to estimate what an adaptive Golomb coder would spend on them.
 */
class ResidualCounter {
  private readonly counts = new Array<number>(33).fill(0);

  /** A difference wraps around at the bit depth `bits`, so that noise costs no more than uncompressed samples. */
  add(difference: number, bits: number): void {
    const wrapped = (difference << (32 - bits)) >> (32 - bits);
    this.counts[32 - Math.clz32(Math.abs(wrapped))]!++;
  }

  /** The mean cost of a residual, in bits. */
  get meanBits(): number {
    const total = this.counts.reduce((sum, count) => sum + count);
    let bits = 0;
    this.counts.forEach((count, length) => {
      if (count) bits += (count / total) * (length - Math.log2(count / total));
    });
    return bits;
  }
}

/**
 * Returns how many low bits of every 16-bit word are clear or repeat the top bits, as they do when samples have been
 * widened. Such bits carry no information, and must not be counted as noise.
 */
export function countPaddingBits(bytes: Uint8Array): number {
  const words = Array.from({ length: 2000 }, (_, i) => {
    const position = 2 * scatter(i, bytes.length >> 1);
    return bytes[position]! | (bytes[position + 1]! << 8);
  });
  // `top` is the number of bits up to the sample's top bit: 16 or 14. A `top` of 24 shifts every bit out of the word,
  // and so tests for clear bits.
  const repeats = (bits: number, top: number) => words.every((word) => word % 2 ** bits === word >> (top - bits));
  return [8, 6, 4, 2].find((bits) => [24, 16, 14].some((top) => repeats(bits, top))) ?? 0;
}

/**
 * Returns the number of low bits, at most 8, that are clear in both code values. A compressed format quantises its
 * samples in steps of that size.
 */
const quantizationBits = (a: number, b: number) => 31 - Math.clz32((a | b | 256) & -(a | b | 256));

/**
 * Returns the estimated coding cost, in bits for each byte of the dump. It is the mean of two costs: predicting each
 * sample from the left, and predicting it from above.
 */
export function codingCost(
  bytes: Uint8Array,
  reader: FormatReader,
  layout: CandidateLayout,
  pointCount: number,
  paddingBits: number,
): number {
  const { format } = reader;
  const neighborStep = isMosaic(format) ? 2 : 1;
  const green = format.model === 'rgb' ? reader.channels[1] : undefined;
  const isCompressed = !!format.planes[0]!.packing.decode;
  let cost = 0;
  for (const channel of reader.channels) {
    const { offset, size, bytesPerLine } = layout.planes[channel.plane]!;
    const unreadBits = (channel.bitsBelow ?? paddingBits) - paddingBits;
    const droppedBits = Math.max(0, -unreadBits);
    const bits = channel.bits - droppedBits;
    const read = (row: number, x: number) => channel.read(bytes, row, x) >> droppedBits;
    const difference = (a: number, b: number) => (a - b) >> (isCompressed ? quantizationBits(a, b) : 0);
    const samplesPerRow = Math.floor(bytesPerLine / channel.bytesPerSample);
    const count = Math.round(RUN_BYTES / channel.bytesPerSample);
    const guide = green === channel ? undefined : green;
    const fromLeft = new ResidualCounter();
    const fromGreen = new ResidualCounter();
    const fromAbove = new ResidualCounter();
    let pointsInPlane = 0;
    for (let point = 0; point < pointCount; point++) {
      const position = scatter(point, bytes.length);
      const offsetInPlane = (position % layout.frameBytes) - offset;
      if (offsetInPlane < 0 || offsetInPlane >= size) continue;
      pointsInPlane++;
      const column = offsetInPlane % bytesPerLine;
      const row = position - column;
      const neighborRow =
        row + (offsetInPlane < neighborStep * bytesPerLine ? neighborStep : -neighborStep) * bytesPerLine;
      const first = Math.max(
        neighborStep,
        Math.min(Math.floor(column / channel.bytesPerSample), samplesPerRow - count),
      );
      let secondPrevious = read(row, first - neighborStep);
      let previous = read(row, first - 1);
      let lastGreen = guide?.read(bytes, row, first - 1) ?? 0;
      for (let x = first; x < Math.min(first + count, samplesPerRow); x++) {
        const code = read(row, x);
        const change = difference(code, neighborStep === 1 ? previous : secondPrevious);
        secondPrevious = previous;
        previous = code;
        fromLeft.add(change, bits);
        fromAbove.add(difference(code, read(neighborRow, x)), bits);
        if (!guide) continue;
        // Red and blue mostly change as green does, so green helps to predict them. This is used only horizontally,
        // because any three adjacent pixels of a grey picture also change together vertically.
        const nextGreen = guide.read(bytes, row, x);
        fromGreen.add(change - (((nextGreen - lastGreen) << bits) >> guide.bits), bits);
        lastGreen = nextGreen;
      }
    }
    const horizontalBits = guide ? Math.min(fromLeft.meanBits, fromGreen.meanBits) : fromLeft.meanBits;
    // An MSB-aligned packing ignores the low bits. They are charged in full, or it would win by ignoring them.
    const ignoredBits = isMsbAligned(format) ? Math.max(0, unreadBits) : 0;
    cost +=
      (((horizontalBits + fromAbove.meanBits) / 2 + ignoredBits) * pointsInPlane) / pointCount / channel.bytesPerSample;
  }
  return cost;
}
