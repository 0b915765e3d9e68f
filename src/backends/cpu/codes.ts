import { decoding, type RowField, rowAddresses } from '../../formats/address.js';
import { evaluate, type RowValues } from '../../formats/evaluate.js';
import type { Job } from '../../plan/job.js';

/** Fills `out` with values along row `y`. */
export type RowSource = (y: number, out: Float64Array) => void;

/** One bit field of each sample. It is joined below what `out` holds, unless it is the first. */
function readField(
  data: Uint8Array,
  { bytes, shifts, bits }: RowField,
  first: boolean,
  out: Float64Array | Int32Array,
): void {
  const mask = 2 ** bits - 1;
  const [{ base, offsets }, { base: lowBase, offsets: lowOffsets }] = [bytes[0]!, bytes.at(-1)!];
  for (let i = 0; i < out.length; i++) {
    let word = data[base + offsets[i]!]!;
    for (let b = 1; b < bytes.length - 1; b++) word = (word << 8) | data[bytes[b]!.base + bytes[b]!.offsets[i]!]!;
    if (bytes.length > 1) word = (word << 8) | data[lowBase + lowOffsets[i]!]!;
    out[i] = ((word >> shifts[i]!) & mask) | (first ? 0 : out[i]! << bits);
  }
}

/** Reads a channel's codes, `count` samples from `left`, whatever the packing and tiling. */
export function codeReader({ plan, planes }: Job, channel: number, left: number, count: number): RowSource {
  const component = plan.format.components[channel]!;
  const data = planes[component.plane.index]!;
  const addresses = rowAddresses(component, plan.layout[component.plane.index]!, left, count);
  const readJoined = (y: number, out: Float64Array | Int32Array) => {
    for (const [piece, field] of addresses(y).entries()) readField(data, field, piece === 0, out.subarray(0, count));
  };
  if (component.plane.packing.float) return floatReader(readJoined, count);
  const decoded = decoding(component);
  if (!decoded) return readJoined;

  const pieces = addresses(0).map((_, i): [string, RowValues] => {
    const values = new Int32Array(count);
    const read = (y: number) => {
      readField(data, addresses(y)[i]!, true, values);
      return values;
    };
    return [`piece${i}`, read];
  });
  const codes = evaluate(
    decoded,
    new Int32Array(count).map((_, i) => left + i),
    Object.fromEntries(pieces),
  );
  return (y, out) => out.set(codes(y));
}

function floatReader(readBits: (y: number, out: Int32Array) => void, count: number): RowSource {
  const bits = new Int32Array(count);
  const floats = new Float32Array(bits.buffer);
  return (y, out) => {
    readBits(y, bits);
    for (let i = 0; i < count; i++) out[i] = floats[i]! > 0 && Number.isFinite(floats[i]) ? floats[i]! : 0;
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
