// The right format makes neighbours alike, so it is the one under which the bytes would compress best.

import type { Format } from '../../formats/format.js';
import { scatter } from './dump.js';
import { isRaised, type Reader } from './format-reader.js';
import type { Shape } from './layouts.js';

/** Bytes decoded at each spot. Spots are places in the file, so that all formats are judged on the same bytes. */
const RUN = 24;

/** RAW_CRU is Bayer, though it names no pattern. */
const isMosaic = ({ model, info }: Format) => model === 'bayer' || info.name.startsWith('RAW_CRU');

/** Counts differences by their length in bits, as an adaptive Golomb coder would. */
class Tally {
  private readonly counts = new Array<number>(33).fill(0);

  /** Differences wrap, so that noise costs no more than its `bits`. */
  add(difference: number, bits: number): void {
    const wrapped = (difference << (32 - bits)) >> (32 - bits);
    this.counts[32 - Math.clz32(Math.abs(wrapped))]!++;
  }

  /** For each difference. */
  get bits(): number {
    const total = this.counts.reduce((sum, count) => sum + count);
    let bits = 0;
    this.counts.forEach((count, length) => {
      if (count) bits += (count / total) * (length - Math.log2(count / total));
    });
    return bits;
  }
}

/** How many low bits of every 16-bit word are clear or repeat its top ones, as when samples are widened. They are not noise. */
export function idleBits(bytes: Uint8Array): number {
  const words = Array.from({ length: 2000 }, (_, i) => {
    const at = 2 * scatter(i, bytes.length >> 1);
    return bytes[at]! | (bytes[at + 1]! << 8);
  });
  // Samples end at bit 16 or 14. From bit 24 there is nothing to repeat, which stands for clear bits.
  const repeats = (bits: number, top: number) => words.every((word) => word % 2 ** bits === word >> (top - bits));
  return [8, 6, 4, 2].find((bits) => [24, 16, 14].some((top) => repeats(bits, top))) ?? 0;
}

/** The low bits, at most 8, that are clear in both codes: compression keeps samples in steps of such a size. */
const stepBits = (a: number, b: number) => 31 - Math.clz32((a | b | 256) & -(a | b | 256));

/** Bits for each byte of the dump, if samples are predicted from the left or from above: the mean of the two. */
export function codingCost(bytes: Uint8Array, reader: Reader, shape: Shape, spots: number, idle: number): number {
  const { format } = reader;
  const reach = isMosaic(format) ? 2 : 1;
  const green = format.model === 'rgb' ? reader.samplers[1] : undefined;
  const isCompressed = !!format.planes[0]!.packing.decode;
  let cost = 0;
  for (const sampler of reader.samplers) {
    const { offset, size, bytesPerLine } = shape.planes[sampler.plane]!;
    const unread = (sampler.below ?? idle) - idle;
    const drop = Math.max(0, -unread);
    const bits = sampler.bits - drop;
    const read = (row: number, x: number) => sampler.read(bytes, row, x) >> drop;
    const difference = (a: number, b: number) => (a - b) >> (isCompressed ? stepBits(a, b) : 0);
    const across = Math.floor(bytesPerLine / sampler.pitch);
    const count = Math.round(RUN / sampler.pitch);
    const guide = green === sampler ? undefined : green;
    const left = new Tally();
    const guided = new Tally();
    const above = new Tally();
    let hits = 0;
    for (let spot = 0; spot < spots; spot++) {
      const at = scatter(spot, bytes.length);
      const inPlane = (at % shape.length) - offset;
      if (inPlane < 0 || inPlane >= size) continue;
      hits++;
      const column = inPlane % bytesPerLine;
      const row = at - column;
      const other = row + (inPlane < reach * bytesPerLine ? reach : -reach) * bytesPerLine;
      const first = Math.max(reach, Math.min(Math.floor(column / sampler.pitch), across - count));
      let older = read(row, first - reach);
      let old = read(row, first - 1);
      let lastGreen = guide?.read(bytes, row, first - 1) ?? 0;
      for (let x = first; x < Math.min(first + count, across); x++) {
        const code = read(row, x);
        const change = difference(code, reach === 1 ? old : older);
        older = old;
        old = code;
        left.add(change, bits);
        above.add(difference(code, read(other, x)), bits);
        if (!guide) continue;
        // Red and blue mostly change as green does. Only sideways: from above, so do any three grey pixels.
        const nextGreen = guide.read(bytes, row, x);
        guided.add(change - (((nextGreen - lastGreen) << bits) >> guide.bits), bits);
        lastGreen = nextGreen;
      }
    }
    const sideways = guide ? Math.min(left.bits, guided.bits) : left.bits;
    // Bits that a packing lets hold anything cost their full length, or it would win by ignoring them.
    const ignored = isRaised(format) ? Math.max(0, unread) : 0;
    cost += (((sideways + above.bits) / 2 + ignored) * hits) / spots / sampler.pitch;
  }
  return cost;
}
