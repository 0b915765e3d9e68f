// Bayer demosaicing on the CPU. This file supplies the `demosaic` kernel with rows whose edges are mirrored.

import type { RowSource } from '../../../formats/codes.js';
import type { Operation } from '../../plan/operations.js';
import { type PixelRow, photositeRow } from './kernels.js';
import { cachedRows, type RowContext, type Stage } from './rows.js';

/** Reflects a position into the crop. Mirroring about the edge pixel preserves the photosite's Bayer colour. */
function mirror(position: number, [first, last]: readonly [number, number]): number {
  const mirrored = last - Math.abs(last - first - Math.abs(position - first));
  return Math.min(first + Math.abs(mirrored - first), last);
}

/** The number of mirrored photosites on each side of a row. With them, the kernel needs no test for the edge. */
const BORDER = 2;

/** Returns a reader of RGB rows, which it interpolates from the photosites that `input` gives for one field. */
export function demosaicer(
  { kernels, plan }: RowContext,
  method: Operation<'demosaic'>['method'],
  input: Stage,
  field: number,
): RowSource<PixelRow> {
  const { picture } = plan;
  const [xBounds, yBounds] = plan.samplingBounds[field]!.pixels;
  const [redX, redY] = plan.format.red;
  const [left, right] = xBounds;
  const count = right - left + 1;
  const read = input({ left, count }, field);
  const border = [left - 2, left - 1, right + 1, right + 2].map((x) => [x, mirror(x, xBounds)] as const);
  const photosites = cachedRows(
    () => {
      const line = kernels.allocateRow(Float32Array, count + 2 * BORDER);
      return { line, row: photositeRow(line.subarray(BORDER, -BORDER)) };
    },
    (y, { line, row }) => {
      read(y, row);
      for (const [x, source] of border) line[BORDER + x - left] = line[BORDER + source - left]!;
    },
  );

  const bilinearGain = method === 'none' ? 0 : 1;
  const correctionGain = method === 'malvar' ? 1 / 8 : 0;
  return (y, [red, green, blue]) => {
    const lines = [-2, -1, 0, 1, 2].map((offset) => photosites(mirror(y + offset, yBounds)).line);
    const isBlueRow = (y ^ redY) & 1;
    const out = isBlueRow ? [blue, green, red] : [red, green, blue];
    kernels.demosaic(
      out,
      lines,
      BORDER + picture.x - left,
      (picture.x ^ redX ^ isBlueRow) & 1,
      bilinearGain,
      correctionGain,
    );
  };
}
