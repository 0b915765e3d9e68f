// Computes where luma and chroma samples lie in the picture, for the viewer's overlay of sample sites.

import { sitingOffsets } from '../../renderer/plan/chroma.js';
import type { Plan } from '../../renderer/plan/plan.js';
import { sampleRow, storedRow } from './samples.js';

/** A grid with a sample at every combination of `xs` and `ys`, in pixels. The centre of pixel `n` is at `n + 0.5`. */
export interface SampleSiteGrid {
  xs: number[];
  ys: number[];
}

const integersBetween = (from: number, to: number) =>
  Array.from({ length: Math.max(to - from, 0) }, (_, i) => from + i);

/**
 * Returns the positions of the samples that cover the pixels from (`left`, `top`) up to, but not including, (`right`,
 * `bottom`). Only YUV formats have `chroma`.
 */
export function sampleSites(plan: Plan, left: number, top: number, right: number, bottom: number) {
  const { picture, format, settings, fieldLayout } = plan;
  const columns = integersBetween(Math.max(left, picture.x), Math.min(right, picture.x + picture.width));
  const rows = integersBetween(Math.max(top, picture.y), Math.min(bottom, picture.y + picture.height));
  const storedRows = rows.filter((y) => !storedRow(plan, y).interpolated);
  const luma: SampleSiteGrid = { xs: columns.map((x) => x + 0.5), ys: storedRows.map((y) => y + 0.5) };
  if (format.model !== 'yuv') return { luma };

  const [divisorX, divisorY] = format.divisors;
  const [siteX, siteY] = sitingOffsets(settings.chromaSiting, format.divisors);
  // In a field that is stored separately, siting is measured in field rows, each of which is two picture rows.
  const rowsPerFieldRow =
    fieldLayout.mode === 'weave' || (fieldLayout.mode === 'bob' && fieldLayout.bob.shift === 1) ? 2 : 1;
  const siteOf = (y: number) =>
    fieldLayout.rowStep === 2
      ? divisorY * sampleRow(plan, 1, y) + siteY
      : y + rowsPerFieldRow * (siteY - (storedRow(plan, y).row % divisorY));
  const chroma: SampleSiteGrid = {
    xs: [...new Set(columns.map((x) => x - (x % divisorX) + siteX + 0.5))],
    ys: [...new Set(storedRows.map((y) => siteOf(y) + 0.5))],
  };
  return { luma, chroma };
}
