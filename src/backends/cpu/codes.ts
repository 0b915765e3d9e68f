import { rowAddresses } from '../../formats/address.js';
import type { Job } from '../../plan/plan.js';

/** Fills `out` with values along row `y`. */
export type RowSource = (y: number, out: Float64Array) => void;

/** Reads a channel's codes, `count` samples from `left`, whatever the packing and tiling. */
export function codeReader({ plan, planes }: Job, channel: number, left: number, count: number): RowSource {
  const component = plan.format.components[channel]!;
  const data = planes[component.plane.index]!;
  const addresses = rowAddresses(component, plan.layout[component.plane.index]!, left, count);
  const words = new Int32Array(count);
  return (y, out) => {
    addresses(y).forEach(({ bytes, shifts, bits }, piece) => {
      words.fill(0);
      for (const { base, offsets } of bytes) {
        for (let i = 0; i < count; i++) words[i] = (words[i]! << 8) | data[base + offsets[i]!]!;
      }
      const mask = 2 ** bits - 1;
      if (piece === 0) for (let i = 0; i < count; i++) out[i] = (words[i]! >> shifts[i]!) & mask;
      else for (let i = 0; i < count; i++) out[i] = (out[i]! << bits) | ((words[i]! >> shifts[i]!) & mask);
    });
  };
}

/** Keeps the last few rows that `source` gave, for filters that slide down the picture. */
export function cachedRows(length: number, source: RowSource): (y: number) => Float64Array {
  const rows = Array.from({ length: 8 }, () => ({ y: -1, values: new Float64Array(length) }));
  return (y) => {
    const row = rows[y & 7]!;
    if (row.y !== y) source(y, row.values);
    row.y = y;
    return row.values;
  };
}
