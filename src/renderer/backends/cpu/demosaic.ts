import type { RowSource } from '../../../formats/codes.js';
import type { Operation } from '../../plan/operations.js';
import { type PixelRow, photositeRow } from './kernels.js';
import { cachedRows, type RowContext, type Stage } from './rows.js';

/** Folds a position back into the crop. Mirroring about the edge pixel keeps a photosite's colour. */
function mirror(at: number, [first, last]: readonly [number, number]): number {
  const once = last - Math.abs(last - first - Math.abs(at - first));
  return Math.min(first + Math.abs(once - first), last);
}

/** So many more photosites on each side spare the filter any test for the edge. */
const BORDER = 2;

/** Gives red, green and blue across the picture, from the photosites that `input` gives for one field. */
export function demosaicer(
  { kernels, plan }: RowContext,
  method: Operation<'demosaic'>['method'],
  input: Stage,
  field: number,
): RowSource<PixelRow> {
  const { picture } = plan;
  const [across, down] = plan.samplingBounds[field]!.pixels;
  const [redX, redY] = plan.format.red;
  const [left, right] = across;
  const count = right - left + 1;
  const read = input({ left, count }, field);
  const border = [left - 2, left - 1, right + 1, right + 2].map((x) => [x, mirror(x, across)] as const);
  const photosites = cachedRows(
    () => {
      const line = kernels.row(Float32Array, count + 2 * BORDER);
      return { line, row: photositeRow(line.subarray(BORDER, -BORDER)) };
    },
    (y, { line, row }) => {
      read(y, row);
      for (const [x, from] of border) line[BORDER + x - left] = line[BORDER + from - left]!;
    },
  );

  const smooth = method === 'none' ? 0 : 1;
  const sharp = method === 'malvar' ? 1 / 8 : 0;
  return (y, [red, green, blue]) => {
    const lines = [-2, -1, 0, 1, 2].map((offset) => photosites(mirror(y + offset, down)).line);
    const blueRow = (y ^ redY) & 1;
    const out = blueRow ? [blue, green, red] : [red, green, blue];
    kernels.demosaic(out, lines, BORDER + picture.x - left, (picture.x ^ redX ^ blueRow) & 1, smooth, sharp);
  };
}
