import type { RowSource } from '../../formats/codes.js';
import type { Window } from '../../plan/plan.js';
import type { Row } from './kernels.js';
import { cachedRows, floatReader, type Work } from './rows.js';

/** Folds a position back into the crop. Mirroring about the edge pixel keeps a photosite's colour. */
function mirror(at: number, [first, last]: readonly [number, number]): number {
  const once = last - Math.abs(last - first - Math.abs(at - first));
  return Math.min(first + Math.abs(once - first), last);
}

/** So many more photosites on each side spare the filter any test for the edge. */
const BORDER = 2;

/** Red, green and blue across the picture, where 1 is white. Bayer's matrix only scales, so the gains do that too. */
export function demosaicer(work: Work, { pixels: [across, down] }: Window): RowSource<Row> {
  const { kernels, plan } = work;
  const { picture, settings, format, steps } = plan;
  const [[redX, redY], [left, right]] = [format.red, across];
  const count = right - left + 1;
  const readers = [0, 1].map((blueRow) => {
    const gains = [0, 1].map((i) => settings.whiteBalance[blueRow + (((left + i) ^ redX) & 1)]! / settings.levels.span);
    return floatReader(work, 0, { left, count }, settings.levels.zero, ...gains);
  });
  const border = [left - 2, left - 1, right + 1, right + 2].map((x) => [x, mirror(x, across)] as const);
  const photosites = cachedRows(
    () => kernels.row(Float32Array, count + 2 * BORDER),
    (y, out) => {
      readers[(y ^ redY) & 1]!(y, out.subarray(BORDER, -BORDER));
      for (const [x, from] of border) out[BORDER + x - left] = out[BORDER + from - left]!;
    },
  );

  const smooth = steps.demosaic === 'none' ? 0 : 1;
  const sharp = steps.demosaic === 'malvar' ? 1 / 8 : 0;
  return (y, [red, green, blue]) => {
    const lines = [-2, -1, 0, 1, 2].map((offset) => photosites(mirror(y + offset, down)));
    const blueRow = (y ^ redY) & 1;
    const out = blueRow ? [blue, green, red] : [red, green, blue];
    kernels.demosaic(out, lines, BORDER + picture.x - left, (picture.x ^ redX ^ blueRow) & 1, smooth, sharp);
  };
}
