// Two ways to take the means that taps ask for: one for any format, and a fast one for plain bytes.

import { rowAddresses } from '../formats/address.js';
import { gridReader } from '../formats/codes.js';
import type { Component } from '../formats/format.js';
import { BYTE } from '../formats/packings.js';
import type { Plan } from '../plan/plan.js';
import { viewOf } from '../sources/bytes.js';
import type { Taps } from './taps.js';

/** One channel's work. `codes` takes its result, row after row. */
export interface Task {
  component: Component;
  across: Taps;
  down: Taps;
  codes: Float32Array;
}

type Run = (planes: readonly Uint8Array[]) => void;

export const isPlainByte = ({ plane, bits }: Component) => plane.packing === BYTE && !plane.tiling && bits === 8;

const rowsFor = ({ at, count }: Taps, y: number) => at.subarray(y * count, (y + 1) * count);

/** Reads only the samples that have a tap. */
export function anyMeans(plan: Plan, { component, across, down, codes }: Task): Run {
  const read = gridReader(plan, component.channel, across.at, down.count);
  const grid = new Float64Array(across.at.length * down.count);
  const [{ count }, rowLength, scale] = [across, across.at.length, 1 / (across.count * down.count)];
  return (planes) => {
    for (let y = 0, out = 0; out < codes.length; y++) {
      read(planes, rowsFor(down, y), grid);
      for (let x = 0; x < rowLength; x += count) {
        let sum = 0;
        for (let row = x; row < grid.length; row += rowLength) for (let i = 0; i < count; i++) sum += grid[row + i]!;
        codes[out++] = sum * scale;
      }
    }
  };
}

const EVERY_OTHER_BYTE = 0x00ff00ff;

/** Where a byte's sum is, among the 16-bit halves of `sums`: of each four bytes, the even ones come first. */
const slotOf = (byte: number) => (byte & ~3) | ((byte & 1) << 1) | ((byte >> 1) & 1);

/** Adds up the `length` bytes from each start, byte by byte. It takes four at a time, as two words of two 16-bit sums. */
function sumRows(bytes: DataView, starts: readonly number[], length: number, sums: Int32Array): void {
  const whole = length & ~3;
  sums.fill(0);
  for (let row = 0; row < starts.length; row += 2) {
    const [upper, lower = upper] = [starts[row]!, starts[row + 1]];
    const second = row + 1 < starts.length ? EVERY_OTHER_BYTE : 0;
    for (let at = 0, i = 0; at < whole; at += 4, i += 2) {
      const a = bytes.getInt32(upper + at, true);
      const b = bytes.getInt32(lower + at, true);
      sums[i] = sums[i]! + (a & EVERY_OTHER_BYTE) + (b & second);
      sums[i + 1] = sums[i + 1]! + ((a >> 8) & EVERY_OTHER_BYTE) + ((b >> 8) & second);
    }
  }
  for (const start of starts) {
    for (let at = whole; at < length; at++) sums[slotOf(at) >> 1]! += bytes.getUint8(start + at) << (8 * (at & 2));
  }
}

function gather(sums: Uint16Array, slots: Int32Array, count: number, scale: number, codes: Float32Array, y: number) {
  for (let i = 0, out = (y * slots.length) / count; i < slots.length; out++) {
    let sum = 0;
    const end = i + count;
    for (; i + 1 < end; i += 2) sum += sums[slots[i]!]! + sums[slots[i + 1]!]!;
    if (i < end) sum += sums[slots[i++]!]!;
    codes[out] = sum * scale;
  }
}

/** For channels that share their rows and their taps down: the rows are added up once, whatever lies in them. */
export function byteMeans(plan: Plan, tasks: readonly [Task, ...Task[]]): Run {
  const [{ component, down }] = tasks;
  const { index } = component.plane;
  const bytesOf = (task: Task) => {
    const fieldsAt = rowAddresses(task.component, plan.layout[index]!, task.across.at);
    return (y: number) => fieldsAt(y)[0]!.bytes[0]!;
  };
  const offsets = tasks.map((task) => bytesOf(task)(0).offsets);
  const left = Math.min(...offsets.map((each) => each.reduce((a, b) => Math.min(a, b))));
  const length = Math.max(...offsets.map((each) => each.reduce((a, b) => Math.max(a, b)))) + 1 - left;
  const slots = offsets.map((each) => each.map((offset) => slotOf(offset - left)));
  const rowAt = bytesOf(tasks[0]);
  const starts = Array.from({ length: down.at.length / down.count }, (_, y) =>
    Array.from(rowsFor(down, y), (row) => rowAt(row).base + left),
  );
  const sums = new Int32Array(2 * Math.ceil(length / 4));
  const halves = new Uint16Array(sums.buffer);

  return (planes) => {
    const bytes = viewOf(planes[index]!);
    for (const [y, rows] of starts.entries()) {
      sumRows(bytes, rows, length, sums);
      for (const [i, { across, codes }] of tasks.entries())
        gather(halves, slots[i]!, across.count, 1 / (across.count * down.count), codes, y);
    }
  };
}
