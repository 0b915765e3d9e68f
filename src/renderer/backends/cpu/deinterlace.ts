import type { RowSource } from '../../../formats/codes.js';
import type { Operation } from '../../plan/operations.js';
import { allocatePixelRow, type PixelRow } from './kernels.js';
import type { Columns, RowContext, Stage } from './rows.js';

/**
 * Returns a reader of the deinterlaced picture's rows, which it builds by weave or bob from the buffer rows that
 * `input` gives for each field. `shaders/fields.glsl` is the GPU's equivalent.
 */
export function deinterlacer(
  { kernels, plan: { fieldLayout } }: RowContext,
  method: Operation<'deinterlace'>['method'],
  input: Stage,
  columns: Columns,
): RowSource<PixelRow> {
  if (method === 'weave') {
    const fields = [input(columns, 0), input(columns, 1)];
    return (y, out) => fields[y & 1]!(fieldLayout.regions[y & 1]!.start + fieldLayout.rowStep * (y >> 1), out);
  }
  const { first, last, shift } = fieldLayout.bob;
  const read = input(columns, 0);
  const fieldRow: RowSource<PixelRow> = (y, out) =>
    read(fieldLayout.regions[0].start + fieldLayout.rowStep * (Math.min(Math.max(y, first), last) >> shift), out);
  const below = allocatePixelRow(kernels, columns.count);
  return (y, out) => {
    if (((y ^ first) & 1) === 0) return fieldRow(y, out);
    fieldRow(y - 1, out);
    fieldRow(y + 1, below);
    for (const [c, channel] of out.entries()) kernels.weightedSum(channel, channel, 0.5, below[c]!, 0.5);
  };
}
