// The right format makes neighbours alike, so it is the one under which the bytes would compress best.

import { scatter } from './dump.js';
import type { Reader } from './samples.js';
import type { Shape } from './shapes.js';

/** Bytes decoded at each spot. Spots are places in the file, so that all formats are judged on the same bytes. */
const RUN = 24;

/** Counts differences by their length in bits, as an adaptive Golomb coder would. */
class Tally {
  private readonly counts = new Int32Array(20);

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

/** Whether every 16-bit word is a byte twice, as when 8 bits are widened. Such low bytes are not noise. */
export function isWidened(bytes: Uint8Array): boolean {
  for (let i = 0; i < 2000; i++) {
    const at = 2 * scatter(i, bytes.length >> 1);
    if (bytes[at] !== bytes[at + 1]) return false;
  }
  return true;
}

/** Bits for each byte of the dump, if samples are predicted from the left or from above: the mean of the two. */
export function codingCost(bytes: Uint8Array, reader: Reader, shape: Shape, spots: number, widened: boolean): number {
  const { model, components } = reader.format;
  const reach = model === 'bayer' ? 2 : 1;
  const green = model === 'rgb' ? reader.samplers[1] : undefined;
  let cost = 0;
  reader.samplers.forEach((sampler, channel) => {
    const { offset, size, bytesPerLine } = shape.planes[components[channel]!.plane.index]!;
    const drop = widened && sampler.bits === 16 ? 8 : 0;
    const bits = sampler.bits - drop;
    const across = Math.floor(bytesPerLine / sampler.pitch);
    const count = Math.round(RUN / sampler.pitch);
    const guide = green === sampler ? undefined : green;
    const [left, guided, above] = [new Tally(), new Tally(), new Tally()];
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
      for (let x = first; x < Math.min(first + count, across); x++) {
        const code = sampler.read(bytes, row, x) >> drop;
        const change = code - (sampler.read(bytes, row, x - reach) >> drop);
        left.add(change, bits);
        above.add(code - (sampler.read(bytes, other, x) >> drop), bits);
        if (!guide) continue;
        // Red and blue mostly change as green does. Only sideways: from above, so do any three grey pixels.
        const lead = guide.read(bytes, row, x) - guide.read(bytes, row, x - 1);
        guided.add(change - ((lead << bits) >> guide.bits), bits);
      }
    }
    const sideways = guide ? Math.min(left.bits, guided.bits) : left.bits;
    cost += (((sideways + above.bits) / 2) * hits) / spots / sampler.pitch;
  });
  return cost;
}
