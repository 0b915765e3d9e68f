import { columnsFrom, decoding, type RowField, rowAddresses } from './address.js';
import { evaluate } from './evaluate.js';
import type { Format } from './format.js';
import type { PlacedPlane } from './layout.js';

/** Where a frame's samples are. A plan says so. */
export interface SampleLayout {
  format: Format;
  layout: readonly PlacedPlane[];
}

/** Fills `out` with values along row `y`. */
export type RowSource<T = Float32Array> = (y: number, out: T) => void;

/** Joins one bit field of each sample below what `out` holds. Most lie in one byte or two, which have loops of their own. */
function readField(data: Uint8Array, { bytes, shifts, bits }: RowField, out: Int32Array): void {
  const mask = (2 ** bits - 1) | 0;
  const { length } = out;
  const { base, offsets } = bytes[0]!;
  const { base: lowBase, offsets: lowOffsets } = bytes.at(-1)!;
  if (bytes.length === 1) {
    for (let i = 0; i < length; i++) out[i] = (out[i]! << bits) | ((data[base + offsets[i]!]! >> shifts[i]!) & mask);
  } else if (bytes.length === 2) {
    for (let i = 0; i < length; i++) {
      const word = (data[base + offsets[i]!]! << 8) | data[lowBase + lowOffsets[i]!]!;
      out[i] = (out[i]! << bits) | ((word >> shifts[i]!) & mask);
    }
  } else {
    for (let i = 0; i < length; i++) {
      let word = 0;
      for (let b = 0; b < bytes.length; b++) word = (word << 8) | data[bytes[b]!.base + bytes[b]!.offsets[i]!]!;
      out[i] = (out[i]! << bits) | ((word >> shifts[i]!) & mask);
    }
  }
}

/** Reads a channel's codes, `count` samples from `left`. */
export function codeReader(
  { plan, planes }: { plan: SampleLayout; planes: readonly Uint8Array[] },
  channel: number,
  left: number,
  count: number,
): RowSource<Float64Array> {
  const read = gridReader(plan, channel, columnsFrom(left, count), 1);
  return (y, out) => read(planes, [y], out);
}

/** Reads a channel's codes where some `columns` cross any `rowCount` rows, whatever the packing and tiling. */
export function gridReader({ format, layout }: SampleLayout, channel: number, columns: Int32Array, rowCount: number) {
  const component = format.components[channel]!;
  const { index, packing } = component.plane;
  const addresses = rowAddresses(component, layout[index]!, columns);
  const decoded = decoding(component);
  const count = columns.length * rowCount;
  // A compressed sample's pieces are kept apart.
  const pieces = (decoded ? addresses(0) : [0]).map(() => new Int32Array(count));
  const decode =
    decoded &&
    evaluate(
      decoded,
      new Int32Array(count).map((_, i) => columns[i % columns.length]!),
      Object.fromEntries(pieces.map((values, i) => [`piece${i}`, () => values])),
    );
  // What `decode` takes for a row's number: it works again only when that is new.
  let reads = 0;

  return (
    planes: readonly Uint8Array[],
    rows: ArrayLike<number>,
    out: Float64Array | Float32Array | Uint16Array,
  ): void => {
    for (const piece of pieces) piece.fill(0);
    for (let row = 0; row < rowCount; row++) {
      for (const [nth, field] of addresses(rows[row]!).entries()) {
        const into = (pieces[nth] ?? pieces[0]!).subarray(row * columns.length, (row + 1) * columns.length);
        readField(planes[index]!, field, into);
      }
    }
    out.set(decode ? decode(reads++) : pieces[0]!);
    if (!packing.float) return;
    const floats = new Float32Array(pieces[0]!.buffer);
    for (let i = 0; i < count; i++) out[i] = floats[i]! > 0 && Number.isFinite(floats[i]) ? floats[i]! : 0;
  };
}
