import type { RowSource } from '../../../formats/codes.js';
import type { Operation } from '../../plan/operations.js';
import { newRow, type Row } from './kernels.js';
import type { Columns, Stage, Work } from './rows.js';

/** Gives the picture's rows, from the buffer rows that `input` gives for each field. `shaders/fields.glsl` does the same. */
export function deinterlacer(
  { kernels, plan: { scan } }: Work,
  method: Operation<'deinterlace'>['method'],
  input: Stage,
  columns: Columns,
): RowSource<Row> {
  if (method === 'weave') {
    const fields = [input(columns, 0), input(columns, 1)];
    return (y, out) => fields[y & 1]!(scan.regions[y & 1]!.start + scan.pitch * (y >> 1), out);
  }
  const { first, last, shift } = scan.bob;
  const read = input(columns, 0);
  const fieldRow: RowSource<Row> = (y, out) =>
    read(scan.regions[0].start + scan.pitch * (Math.min(Math.max(y, first), last) >> shift), out);
  const below = newRow(kernels, columns.count);
  return (y, out) => {
    if (((y ^ first) & 1) === 0) return fieldRow(y, out);
    fieldRow(y - 1, out);
    fieldRow(y + 1, below);
    for (const [c, channel] of out.entries()) kernels.blend(channel, channel, 0.5, below[c]!, 0.5);
  };
}
