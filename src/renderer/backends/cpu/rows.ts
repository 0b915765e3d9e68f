// Reading a channel's rows, and keeping the last few.

import { columnsFrom, rowAddresses } from '../../../formats/address.js';
import { gridReader, type RowSource } from '../../../formats/codes.js';
import type { Job } from '../../plan/job.js';
import { type ByteRows, isSimd, type Kernels, type Pattern, type PixelRow } from './kernels.js';
import { SCALAR } from './scalar.js';
import { openSimd } from './simd.js';

/** A job, and the kernels that one pass over it uses. */
export interface RowContext<T = Kernels> extends Job {
  kernels: T;
  /** Whether the result is floats, which show errors that bytes would round away. */
  givesFloats: boolean;
  /** An operation that needs the stored codes of a row sets this, and each row's first channel is then copied here. */
  codes?: Float32Array;
}

export const createRowContext = (job: Job, givesFloats = false): RowContext => ({
  ...job,
  kernels: openSimd() ?? SCALAR,
  givesFloats,
});

/** The same job or work with the previous frame's planes in place of the current ones. */
export function previousFrame<T extends Job>(job: T): T {
  if (!job.previous) throw new Error('An operation reads the previous frame, which this draw does not have.');
  return { ...job, planes: job.previous };
}

/** So many samples from `left` on; with `every`, that far apart. */
export interface Columns {
  left: number;
  count: number;
  every?: number;
}

/** A point in the list of operations. It gives the reader of some columns of one field, as they are at that point. */
export type Stage = (columns: Columns, field: number) => RowSource<PixelRow>;

export function planeRows({ plan, planes }: Job, index: number): ByteRows {
  const { rowBytes, bytesPerLine } = plan.layout[index]!;
  return { data: planes[index]!, rowBytes, stride: bytesPerLine };
}

const columnsOf = ({ left, count, every = 1 }: Columns) => columnsFrom(0, count).map((i) => left + every * i);

/** `undefined` where rows differ, or a sample is more than its bits. */
function patternOf({ plan: { format, layout } }: Job, channel: number, columns: Columns): Pattern | undefined {
  const component = format.components[channel]!;
  const { index, tiling, group, packing } = component.plane;
  if (tiling || group.rows > 1 || packing.decode || format.views > 1) return undefined;
  // It is whole vectors, whole groups and whole runs.
  let period = 8;
  while (period % (component.columns.length * packing.samples)) period += 8;
  const fieldsFrom = (left: number) =>
    rowAddresses(component, layout[index]!, columnsOf({ ...columns, left, count: period }))(0);
  const fields = fieldsFrom(columns.left);
  const next = fieldsFrom(columns.left + period * (columns.every ?? 1));
  return { fields, period, step: next[0]!.bytes[0]!.offsets[0]! - fields[0]!.bytes[0]!.offsets[0]! };
}

/** A channel's codes, which have at most 16 bits, shifted to have so many `bits`. */
export function wholeReader(work: RowContext, channel: number, columns: Columns, bits: number): RowSource<Uint16Array> {
  const { plane, bits: own } = work.plan.format.components[channel]!;
  const { kernels } = work;
  const pattern = isSimd(kernels) && patternOf(work, channel, columns);
  if (pattern) return kernels.unpacker(planeRows(work, plane.index), pattern, bits);
  const read = gridReader(work.plan, channel, columnsOf(columns), 1);
  return (y, out) => {
    read(work.planes, [y], out);
    if (bits !== own) for (let i = 0; i < out.length; i++) out[i] = (out[i]! << bits) >>> own;
  };
}

/** A channel's codes above `black`, times `gain`. */
export function floatReader(work: RowContext, channel: number, columns: Columns, black = 0, gain = 1): RowSource {
  const { kernels, plan, planes } = work;
  const { bits, plane } = plan.format.components[channel]!;
  if (plane.packing.float) {
    const read = gridReader(plan, channel, columnsOf(columns), 1);
    return (y, out) => read(planes, [y], out);
  }
  const read = wholeReader(work, channel, columns, bits);
  const codes = kernels.row(Uint16Array, columns.count);
  return (y, out) => {
    read(y, codes);
    kernels.widen(out, codes, black, gain);
  };
}

/** Keeps the last `count` rows that `read` gave, for filters that slide down the picture. */
export function cachedRows<T>(newRow: () => T, read: RowSource<T>, count = 8): (y: number) => T {
  const rows = Array.from({ length: count }, () => ({ y: -1, values: newRow() }));
  return (y) => {
    const row = rows[y % count]!;
    if (row.y !== y) read(y, row.values);
    row.y = y;
    return row.values;
  };
}
