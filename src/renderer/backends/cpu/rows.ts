// Readers that unpack one channel of a frame row by row, and the types that the CPU pipeline's stages share.

import { columnRange, rowAddresses } from '../../../formats/address.js';
import { gridReader, type RowSource } from '../../../formats/codes.js';
import type { Job } from '../../plan/job.js';
import { type ByteRows, isSimd, type Kernels, type PixelRow, type RowPacking } from './kernels.js';
import { SCALAR_KERNELS } from './scalar.js';
import { openSimdKernels } from './simd.js';

/** A job together with the kernels that one pass over it uses. */
export interface RowContext<T = Kernels> extends Job {
  kernels: T;
  /** Whether the output is floats, which reveal errors that 8-bit output would round away. */
  hasFloatOutput: boolean;
  /**
   * An operation that needs the original code values allocates this row. The first stage then copies the first channel
   * of each row into it.
   */
  codes?: Float32Array;
}

export const createRowContext = (job: Job, hasFloatOutput = false): RowContext => ({
  ...job,
  kernels: openSimdKernels() ?? SCALAR_KERNELS,
  hasFloatOutput,
});

/** Returns a copy of a job or a context that has the previous frame's planes in place of the current ones. */
export function previousFrame<T extends Job>(job: T): T {
  if (!job.previous) throw new Error('An operation reads the previous frame, which this draw does not have.');
  return { ...job, planes: job.previous };
}

/** A selection of `count` columns that starts at `left`. The columns are `step` apart, which is 1 by default. */
export interface Columns {
  left: number;
  count: number;
  step?: number;
}

/**
 * A stage of the pipeline. It returns a reader of some columns of one field, with all the operations up to this stage
 * applied.
 */
export type Stage = (columns: Columns, field: number) => RowSource<PixelRow>;

export function planeRows({ plan, planes }: Job, index: number): ByteRows {
  const { rowBytes, bytesPerLine } = plan.layout[index]!;
  return { data: planes[index]!, rowBytes, stride: bytesPerLine };
}

const columnIndices = ({ left, count, step = 1 }: Columns) => columnRange(0, count).map((i) => left + step * i);

/**
 * Describes a channel's packing for the SIMD unpacker. Returns `undefined` for the layouts that the unpacker cannot
 * read: tiled, compressed or stereo ones, and those whose rows are not all packed alike.
 */
function rowPackingOf({ plan: { format, layout } }: Job, channel: number, columns: Columns): RowPacking | undefined {
  const component = format.components[channel]!;
  const { index, tiling, group, packing } = component.plane;
  if (tiling || group.rows > 1 || packing.decode || format.views > 1) return undefined;
  // A period must be a multiple of the SIMD vector (8 samples), of the format's pixel group and of its packing.
  let samplesPerPeriod = 8;
  while (samplesPerPeriod % (component.columns.length * packing.samples)) samplesPerPeriod += 8;
  const fieldsFrom = (left: number) =>
    rowAddresses(component, layout[index]!, columnIndices({ ...columns, left, count: samplesPerPeriod }))(0);
  const fields = fieldsFrom(columns.left);
  const next = fieldsFrom(columns.left + samplesPerPeriod * (columns.step ?? 1));
  return {
    fields,
    samplesPerPeriod,
    bytesPerPeriod: next[0]!.bytes[0]!.offsets[0]! - fields[0]!.bytes[0]!.offsets[0]!,
  };
}

/** Returns a reader of a channel's code values, shifted to a depth of `bits` bits. The channel has at most 16 bits. */
export function integerReader(
  context: RowContext,
  channel: number,
  columns: Columns,
  bits: number,
): RowSource<Uint16Array> {
  const { plane, bits: storedBits } = context.plan.format.components[channel]!;
  const { kernels } = context;
  const rowPacking = isSimd(kernels) && rowPackingOf(context, channel, columns);
  if (rowPacking) return kernels.createUnpacker(planeRows(context, plane.index), rowPacking, bits);
  const read = gridReader(context.plan, channel, columnIndices(columns), 1);
  return (y, out) => {
    read(context.planes, [y], out);
    if (bits !== storedBits) for (let i = 0; i < out.length; i++) out[i] = (out[i]! << bits) >>> storedBits;
  };
}

/** Returns a reader that gives `(code − black) · gain`. A float format's samples are returned without that scaling. */
export function floatReader(context: RowContext, channel: number, columns: Columns, black = 0, gain = 1): RowSource {
  const { kernels, plan, planes } = context;
  const { bits, plane } = plan.format.components[channel]!;
  if (plane.packing.float) {
    const read = gridReader(plan, channel, columnIndices(columns), 1);
    return (y, out) => read(planes, [y], out);
  }
  const read = integerReader(context, channel, columns, bits);
  const codes = kernels.allocateRow(Uint16Array, columns.count);
  return (y, out) => {
    read(y, codes);
    kernels.toFloat(out, codes, black, gain);
  };
}

/** Caches the last `count` rows from `read`, for vertical filters whose window slides down the picture. */
export function cachedRows<T>(allocate: () => T, read: RowSource<T>, count = 8): (y: number) => T {
  const rows = Array.from({ length: count }, () => ({ y: -1, values: allocate() }));
  return (y) => {
    const row = rows[y % count]!;
    if (row.y !== y) read(y, row.values);
    row.y = y;
    return row.values;
  };
}
