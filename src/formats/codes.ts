// Reads code values (integer sample values) out of a frame's planes on the CPU. This is the general reader, which
// works for every packing and tiling.

import { columnRange, decodeExpression, type RowField, rowAddresses } from './address.js';
import { evaluate } from './evaluate.js';
import type { Format } from './format.js';
import type { PlacedPlane } from './layout.js';

/** The format and the plane positions that are needed to locate a frame's samples. A `Plan` satisfies this type. */
export interface SampleLayout {
  format: Format;
  layout: readonly PlacedPlane[];
}

/** A function that fills `out` with the values of row `y`. */
export type RowSource<T = Float32Array> = (y: number, out: T) => void;

/**
 * Reads one bit field of every sample in a row, and appends it to the low end of the value in `out`. Most fields lie
 * in one or two bytes, so those cases have their own faster loops.
 */
function appendField(data: Uint8Array, { bytes, shifts, bits }: RowField, out: Int32Array): void {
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

/** Returns a function that reads `count` code values of one channel from any row, starting at column `left`. */
export function codeReader(
  { plan, planes }: { plan: SampleLayout; planes: readonly Uint8Array[] },
  channel: number,
  left: number,
  count: number,
): RowSource<Float64Array> {
  const read = gridReader(plan, channel, columnRange(left, count), 1);
  return (y, out) => read(planes, [y], out);
}

/**
 * Returns a function that reads one channel's code values on a grid: at the given `columns`, in the `rowCount` rows
 * that each call lists. The values are written to `out` row by row.
 */
export function gridReader({ format, layout }: SampleLayout, channel: number, columns: Int32Array, rowCount: number) {
  const component = format.components[channel]!;
  const { index, packing } = component.plane;
  const addresses = rowAddresses(component, layout[index]!, columns);
  const expression = decodeExpression(component);
  const count = columns.length * rowCount;
  // A compressed packing needs one array for each bit field. Other packings join all their fields in a single array.
  const pieces = (expression ? addresses(0) : [0]).map(() => new Int32Array(count));
  const decode =
    expression &&
    evaluate(
      expression,
      new Int32Array(count).map((_, i) => columns[i % columns.length]!),
      Object.fromEntries(pieces.map((values, i) => [`piece${i}`, () => values])),
    );
  // `decode` caches its result by row number, so each call passes a new number to make it recompute.
  let callCount = 0;

  return (
    planes: readonly Uint8Array[],
    rows: ArrayLike<number>,
    out: Float64Array | Float32Array | Uint16Array,
  ): void => {
    for (const piece of pieces) piece.fill(0);
    for (let row = 0; row < rowCount; row++) {
      for (const [fieldIndex, field] of addresses(rows[row]!).entries()) {
        const target = (pieces[fieldIndex] ?? pieces[0]!).subarray(row * columns.length, (row + 1) * columns.length);
        appendField(planes[index]!, field, target);
      }
    }
    out.set(decode ? decode(callCount++) : pieces[0]!);
    if (!packing.float) return;
    const floats = new Float32Array(pieces[0]!.buffer);
    for (let i = 0; i < count; i++) out[i] = floats[i]! > 0 && Number.isFinite(floats[i]) ? floats[i]! : 0;
  };
}
