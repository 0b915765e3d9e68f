import { sitingOffsets } from '../../renderer/plan/chroma.js';
import type { Plan } from '../../renderer/plan/plan.js';
import { sampleRow, storedRow } from './samples.js';

/** Samples lie at every crossing of these columns and rows. Pixel `n`'s centre is at `n + 0.5`. */
export interface Sites {
  xs: number[];
  ys: number[];
}

const span = (from: number, to: number) => Array.from({ length: Math.max(to - from, 0) }, (_, i) => from + i);

/** Where the samples that serve the pixels from (`left`, `top`) up to (`right`, `bottom`) sit in the frame. */
export function sampleSites(plan: Plan, left: number, top: number, right: number, bottom: number) {
  const { picture, format, settings, fieldLayout } = plan;
  const columns = span(Math.max(left, picture.x), Math.min(right, picture.x + picture.width));
  const rows = span(Math.max(top, picture.y), Math.min(bottom, picture.y + picture.height));
  const stored = rows.filter((y) => !storedRow(plan, y).interpolated);
  const luma: Sites = { xs: columns.map((x) => x + 0.5), ys: stored.map((y) => y + 0.5) };
  if (format.model !== 'yuv') return { luma };

  const [across, down] = format.divisors;
  const [siteX, siteY] = sitingOffsets(settings.chromaSiting, format.divisors);
  // A field that is stored apart counts siting in its own rows, which are two of the picture's.
  const pitch = fieldLayout.mode === 'weave' || (fieldLayout.mode === 'bob' && fieldLayout.bob.shift === 1) ? 2 : 1;
  const siteOf = (y: number) =>
    fieldLayout.rowStep === 2
      ? down * sampleRow(plan, 1, y) + siteY
      : y + pitch * (siteY - (storedRow(plan, y).row % down));
  const chroma: Sites = {
    xs: [...new Set(columns.map((x) => x - (x % across) + siteX + 0.5))],
    ys: [...new Set(stored.map((y) => siteOf(y) + 0.5))],
  };
  return { luma, chroma };
}
