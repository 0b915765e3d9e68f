// The box filter that averages a reduction's taps. There is a generic version for any format, and a fast version for
// untiled 8-bit samples.

import { createPacker } from '../../encode/pack.js';
import { columnRange, rowAddresses } from '../../formats/address.js';
import { gridReader } from '../../formats/codes.js';
import type { Component } from '../../formats/format.js';
import type { PlacedPlane } from '../../formats/layout.js';
import { BYTE } from '../../formats/packings.js';
import type { Plan } from '../../renderer/plan/plan.js';
import { dataViewOf } from '../../util/bytes.js';
import type { Taps } from './taps.js';

/** Describes where one channel is read from, which taps are averaged, and where the result is written. */
export interface ChannelTask {
  component: Component;
  horizontal: Taps;
  vertical: Taps;
  targetComponent: Component;
  targetPlane: PlacedPlane;
}

type Filter = (planes: readonly Uint8Array[], data: Uint8Array) => void;

const outputLength = ({ indices, count }: Taps) => indices.length / count;

export const isPlainByte = ({ plane, bits }: Component) => plane.packing === BYTE && !plane.tiling && bits === 8;

const sourceRows = ({ indices, count }: Taps, y: number) => indices.subarray(y * count, (y + 1) * count);

/** Averages the `boxHeight` rows of `grid` into one row of code values. Overwrites the first row of `grid`. */
function averageBoxes(grid: Float64Array, boxWidth: number, boxHeight: number, codes: Float32Array): void {
  const { length } = codes;
  const rowLength = codes.length * boxWidth;
  const scale = 1 / (boxWidth * boxHeight);
  for (let row = rowLength; row < grid.length; row += rowLength) {
    for (let i = 0; i < rowLength; i++) grid[i]! += grid[row + i]!;
  }
  for (let x = 0, i = 0; x < length; x++) {
    let sum = grid[i++]!;
    for (let tap = 1; tap < boxWidth; tap++) sum += grid[i++]!;
    codes[x] = scale * sum;
  }
}

/** Creates the filter for one channel of any format. It unpacks only the samples that have a tap. */
export function genericBoxFilter(
  plan: Plan,
  { component, horizontal, vertical, targetComponent, targetPlane }: ChannelTask,
): Filter {
  const read = gridReader(plan, component.channel, horizontal.indices, vertical.count);
  const grid = new Float64Array(horizontal.indices.length * vertical.count);
  const columns = outputLength(horizontal);
  const codes = new Float32Array(columns * outputLength(vertical));
  const pack = createPacker(targetComponent, targetPlane, columns);
  return (planes, data) => {
    for (let y = 0; y * columns < codes.length; y++) {
      read(planes, sourceRows(vertical, y), grid);
      averageBoxes(grid, horizontal.count, vertical.count, codes.subarray(y * columns, (y + 1) * columns));
    }
    pack(codes, data);
  };
}

const EVEN_BYTES = 0x00ff00ff;

/** Returns the index of a byte's sum in the 16-bit view of `sums`. Each four bytes are in the order 0, 2, 1, 3. */
const sumSlot = (byte: number) => (byte & ~3) | ((byte & 1) << 1) | ((byte >> 1) & 1);

/**
 * Adds up rows of `length` bytes, column by column. It reads four bytes at a time, and accumulates them in two 32-bit
 * words that each hold two 16-bit sums.
 */
function sumRows(bytes: DataView, starts: readonly number[], length: number, sums: Int32Array): void {
  const alignedLength = length & ~3;
  sums.fill(0);
  for (let row = 0; row < starts.length; row += 4) {
    const first = starts[row]!;
    // Rows are added four at a time. In the last group, a missing row is read as the first row and masked to zero.
    const [second = first, third = first, fourth = first] = starts.slice(row + 1);
    const maskX = row + 1 < starts.length ? EVEN_BYTES : 0;
    const maskY = row + 2 < starts.length ? EVEN_BYTES : 0;
    const maskZ = row + 3 < starts.length ? EVEN_BYTES : 0;
    for (let column = 0, i = 0; column < alignedLength; column += 4, i += 2) {
      const w = bytes.getInt32(first + column, true);
      const x = bytes.getInt32(second + column, true);
      const y = bytes.getInt32(third + column, true);
      const z = bytes.getInt32(fourth + column, true);
      sums[i] = (sums[i]! + (w & EVEN_BYTES) + (x & maskX) + (y & maskY) + (z & maskZ)) | 0;
      sums[i + 1] =
        (sums[i + 1]! + ((w >> 8) & EVEN_BYTES) + ((x >> 8) & maskX) + ((y >> 8) & maskY) + ((z >> 8) & maskZ)) | 0;
    }
  }
  for (const start of starts) {
    for (let column = alignedLength; column < length; column++)
      sums[sumSlot(column) >> 1]! += bytes.getUint8(start + column) << (8 * (column & 2));
  }
}

/** Writes one output row by adding `count` column sums per sample. Unrolling the usual counts doubles the speed. */
function writeAverages(
  sums: Uint16Array,
  slots: Int32Array,
  count: number,
  scale: number,
  offsets: Int32Array,
  row: Uint8Array,
) {
  for (let x = 0, i = 0, { length } = offsets; x < length; x++, i += count) {
    let sum = sums[slots[i]!]!;
    if (count === 3) sum += sums[slots[i + 1]!]! + sums[slots[i + 2]!]!;
    else if (count === 4) sum += sums[slots[i + 1]!]! + sums[slots[i + 2]!]! + sums[slots[i + 3]!]!;
    else for (let tap = 1; tap < count; tap++) sum += sums[slots[i + tap]!]!;
    row[offsets[x]!] = (sum * scale + 0.5) | 0;
  }
}

/** Returns a function that gives the byte addresses of a channel's `columns` in row `y`. */
function byteAddresses(component: Component, layout: PlacedPlane, columns: Int32Array) {
  const fieldsAt = rowAddresses(component, layout, columns);
  return (y: number) => fieldsAt(y)[0]!.bytes[0]!;
}

/**
 * Creates one filter for 8-bit channels that share their rows and vertical taps, such as the three channels of YUYV.
 * The rows are added up once as plain bytes, and each channel then picks its columns from the sums.
 */
export function byteBoxFilter(plan: Plan, tasks: readonly [ChannelTask, ...ChannelTask[]]): Filter {
  const [{ component, vertical }] = tasks;
  const { index } = component.plane;
  const addresses = tasks.map((task) => byteAddresses(task.component, plan.layout[index]!, task.horizontal.indices));
  const sourceOffsets = addresses.map((addressOfRow) => addressOfRow(0).offsets);
  const left = Math.min(...sourceOffsets.map((offsets) => offsets.reduce((a, b) => Math.min(a, b))));
  const length = Math.max(...sourceOffsets.map((offsets) => offsets.reduce((a, b) => Math.max(a, b)))) + 1 - left;
  const rows = Array.from({ length: outputLength(vertical) }, (_, y) => y);
  const starts = rows.map((y) => Array.from(sourceRows(vertical, y), (row) => addresses[0]!(row).base + left));
  const outputs = tasks.map(({ horizontal, targetComponent, targetPlane }, i) => {
    const addressOfRow = byteAddresses(targetComponent, targetPlane, columnRange(0, outputLength(horizontal)));
    const slots = sourceOffsets[i]!.map((offset) => sumSlot(offset - left));
    const bases = rows.map((y) => targetPlane.offset + addressOfRow(y).base);
    return { slots, count: horizontal.count, offsets: addressOfRow(0).offsets, bases };
  });
  const sums = new Int32Array(2 * Math.ceil(length / 4));
  const sums16 = new Uint16Array(sums.buffer);

  return (planes, data) => {
    const bytes = dataViewOf(planes[index]!);
    for (const y of rows) {
      sumRows(bytes, starts[y]!, length, sums);
      for (const { slots, count, offsets, bases } of outputs)
        writeAverages(sums16, slots, count, 1 / (count * vertical.count), offsets, data.subarray(bases[y]));
    }
  };
}
