// Two ways to take the means that taps ask for: one for any format, and a fast one for plain bytes.

import { packer } from '../../encode/pack.js';
import { columnsFrom, rowAddresses } from '../../formats/address.js';
import { gridReader } from '../../formats/codes.js';
import type { Component } from '../../formats/format.js';
import type { PlacedPlane } from '../../formats/layout.js';
import { BYTE } from '../../formats/packings.js';
import type { Plan } from '../../renderer/plan/plan.js';
import { dataViewOf } from '../../util/bytes.js';
import type { Taps } from './taps.js';

/** One channel's work: where it is read, and where it is written. */
export interface Task {
  component: Component;
  across: Taps;
  down: Taps;
  written: Component;
  into: PlacedPlane;
}

type Run = (planes: readonly Uint8Array[], data: Uint8Array) => void;

const lengthOf = ({ at, count }: Taps) => at.length / count;

export const isPlainByte = ({ plane, bits }: Component) => plane.packing === BYTE && !plane.tiling && bits === 8;

const rowsFor = ({ at, count }: Taps, y: number) => at.subarray(y * count, (y + 1) * count);

function boxMeans(grid: Float64Array, across: number, down: number, codes: Float32Array): void {
  const { length } = codes;
  const rowLength = codes.length * across;
  const scale = 1 / (across * down);
  for (let row = rowLength; row < grid.length; row += rowLength) {
    for (let i = 0; i < rowLength; i++) grid[i]! += grid[row + i]!;
  }
  for (let x = 0, i = 0; x < length; x++) {
    let sum = grid[i++]!;
    for (let tap = 1; tap < across; tap++) sum += grid[i++]!;
    codes[x] = scale * sum;
  }
}

/** Reads only the samples that have a tap. */
export function anyMeans(plan: Plan, { component, across, down, written, into }: Task): Run {
  const read = gridReader(plan, component.channel, across.at, down.count);
  const grid = new Float64Array(across.at.length * down.count);
  const columns = lengthOf(across);
  const codes = new Float32Array(columns * lengthOf(down));
  const pack = packer(written, into, columns);
  return (planes, data) => {
    for (let y = 0; y * columns < codes.length; y++) {
      read(planes, rowsFor(down, y), grid);
      boxMeans(grid, across.count, down.count, codes.subarray(y * columns, (y + 1) * columns));
    }
    pack(codes, data);
  };
}

const EVEN_BYTES = 0x00ff00ff;

/** Where a byte's sum is, among the 16-bit halves of `sums`: of each four bytes, the even ones come first. */
const slotOf = (byte: number) => (byte & ~3) | ((byte & 1) << 1) | ((byte >> 1) & 1);

/** Adds up the `length` bytes from each start, byte by byte. It takes four at a time, as two words of two 16-bit sums. */
function sumRows(bytes: DataView, starts: readonly number[], length: number, sums: Int32Array): void {
  const whole = length & ~3;
  sums.fill(0);
  for (let row = 0; row < starts.length; row += 4) {
    const first = starts[row]!;
    // A row that is not there is read as the first one, and masked away.
    const [second = first, third = first, fourth = first] = starts.slice(row + 1);
    const [b, c, d] = [1, 2, 3].map((nth) => (row + nth < starts.length ? EVEN_BYTES : 0)) as [number, number, number];
    for (let at = 0, i = 0; at < whole; at += 4, i += 2) {
      const w = bytes.getInt32(first + at, true);
      const x = bytes.getInt32(second + at, true);
      const y = bytes.getInt32(third + at, true);
      const z = bytes.getInt32(fourth + at, true);
      sums[i] = (sums[i]! + (w & EVEN_BYTES) + (x & b) + (y & c) + (z & d)) | 0;
      sums[i + 1] = (sums[i + 1]! + ((w >> 8) & EVEN_BYTES) + ((x >> 8) & b) + ((y >> 8) & c) + ((z >> 8) & d)) | 0;
    }
  }
  for (const start of starts) {
    for (let at = whole; at < length; at++) sums[slotOf(at) >> 1]! += bytes.getUint8(start + at) << (8 * (at & 2));
  }
}

/** Writes each sum of `count` slots, times `scale`. The usual counts are written out, which is twice as fast. */
function gather(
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

/** Where some columns of a channel are in any row. */
function bytesAt(component: Component, layout: PlacedPlane, columns: Int32Array) {
  const fieldsAt = rowAddresses(component, layout, columns);
  return (y: number) => fieldsAt(y)[0]!.bytes[0]!;
}

/** For channels that share their rows and their taps down: the rows are added up once, whatever lies in them. */
export function byteMeans(plan: Plan, tasks: readonly [Task, ...Task[]]): Run {
  const [{ component, down }] = tasks;
  const { index } = component.plane;
  const readers = tasks.map((task) => bytesAt(task.component, plan.layout[index]!, task.across.at));
  const read = readers.map((at) => at(0).offsets);
  const left = Math.min(...read.map((offsets) => offsets.reduce((a, b) => Math.min(a, b))));
  const length = Math.max(...read.map((offsets) => offsets.reduce((a, b) => Math.max(a, b)))) + 1 - left;
  const rows = Array.from({ length: lengthOf(down) }, (_, y) => y);
  const starts = rows.map((y) => Array.from(rowsFor(down, y), (row) => readers[0]!(row).base + left));
  const outputs = tasks.map(({ across, written, into }, i) => {
    const at = bytesAt(written, into, columnsFrom(0, lengthOf(across)));
    const slots = read[i]!.map((offset) => slotOf(offset - left));
    return { slots, count: across.count, offsets: at(0).offsets, bases: rows.map((y) => into.offset + at(y).base) };
  });
  const sums = new Int32Array(2 * Math.ceil(length / 4));
  const halves = new Uint16Array(sums.buffer);

  return (planes, data) => {
    const bytes = dataViewOf(planes[index]!);
    for (const y of rows) {
      sumRows(bytes, starts[y]!, length, sums);
      for (const { slots, count, offsets, bases } of outputs)
        gather(halves, slots, count, 1 / (count * down.count), offsets, data.subarray(bases[y]));
    }
  };
}
