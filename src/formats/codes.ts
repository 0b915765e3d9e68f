import { columnsFrom, decoding, type RowField, rowAddresses } from './address.js';
import { evaluate } from './evaluate.js';
import type { Format } from './format.js';
import type { PlacedPlane } from './layout.js';

/** Where a frame's samples are. A plan says so. */
export interface Placed {
  format: Format;
  layout: readonly PlacedPlane[];
}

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

/** Reads a channel's codes, `count` samples from `left`. */
export function codeReader(
  { plan, planes }: { plan: Placed; planes: readonly Uint8Array[] },
  channel: number,
  left: number,
  count: number,
): RowSource {
  const read = gridReader(plan, channel, columnsFrom(left, count), 1);
  return (y, out) => read(planes, [y], out);
}

/** Reads a channel's codes where some `columns` cross any `rowCount` rows, whatever the packing and tiling. */
export function gridReader({ format, layout }: Placed, channel: number, columns: Int32Array, rowCount: number) {
  const component = format.components[channel]!;
  const { index, packing } = component.plane;
  const addresses = rowAddresses(component, layout[index]!, columns);
  const decoded = decoding(component);
  const count = columns.length * rowCount;
  // A compressed sample's pieces are kept apart, and a float's bits are not yet its value.
  const pieces = decoded || packing.float ? addresses(0).map(() => new Int32Array(count)) : [];
  const decode =
    decoded &&
    evaluate(
      decoded,
      new Int32Array(count).map((_, i) => columns[i % columns.length]!),
      Object.fromEntries(pieces.map((values, i) => [`piece${i}`, () => values])),
    );
  // What `decode` takes for a row's number: it works again only when that is new.
  let reads = 0;

  return (planes: readonly Uint8Array[], rows: ArrayLike<number>, out: Float64Array): void => {
    for (let row = 0; row < rowCount; row++) {
      addresses(rows[row]!).forEach((field, piece) => {
        const into = (pieces[piece] ?? out).subarray(row * columns.length, (row + 1) * columns.length);
        readField(planes[index]!, field, piece === 0 || piece in pieces, into);
      });
    }
    if (decode) out.set(decode(reads++));
    if (!packing.float) return;
    const floats = new Float32Array(pieces[0]!.buffer);
    for (let i = 0; i < count; i++) out[i] = floats[i]! > 0 && Number.isFinite(floats[i]) ? floats[i]! : 0;
  };
}
