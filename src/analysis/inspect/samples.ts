import { codeReader } from '../../formats/codes.js';
import type { Format } from '../../formats/format.js';
import type { Rect } from '../../geometry.js';
import type { Job } from '../../renderer/plan/job.js';
import type { Plan } from '../../renderer/plan/plan.js';

export interface Point {
  x: number;
  y: number;
}

const NAMES = { yuv: ['Y', 'Cb', 'Cr'], luma: ['Y'], rgb: ['R', 'G', 'B'], hsv: ['H', 'S', 'V'], bayer: ['Raw'] };

export const componentName = ({ model }: Format, channel: number): string => NAMES[model][channel] ?? 'A';

/** Pixels to a sample of this channel, across and down. */
export const divisorsOf = (format: Format, channel: number): readonly [number, number] =>
  channel === 1 || channel === 2 ? format.divisors : [1, 1];

export const contains = ({ picture }: Plan, { x, y }: Point) =>
  x >= picture.x && x < picture.x + picture.width && y >= picture.y && y < picture.y + picture.height;

/** The part of `region` that is in the picture, if any is. */
export function clipToPicture({ picture }: Plan, region: Rect): Rect | undefined {
  const x = Math.max(region.x, picture.x);
  const y = Math.max(region.y, picture.y);
  const width = Math.min(region.x + region.width, picture.x + picture.width) - x;
  const height = Math.min(region.y + region.height, picture.y + picture.height) - y;
  return width > 0 && height > 0 ? { x, y, width, height } : undefined;
}

/** Where picture row `y` is stored: a row of the field or frame that begins at buffer row `start`. */
export function storedRow({ fieldLayout }: Plan, y: number): { start: number; row: number; interpolated: boolean } {
  if (fieldLayout.mode === 'frame') return { start: 0, row: y, interpolated: false };
  if (fieldLayout.mode === 'weave')
    return { start: fieldLayout.regions[y & 1 ? 1 : 0].start, row: y >> 1, interpolated: false };
  const { first, last, shift } = fieldLayout.bob;
  const kept = Math.min(Math.max(y - ((y - first) & 1), first), last);
  return { start: fieldLayout.regions[0].start, row: kept >> shift, interpolated: kept !== y };
}

/** The row of a channel's samples that covers picture row `y`. */
export function sampleRow(plan: Plan, channel: number, y: number): number {
  const { start, row } = storedRow(plan, y);
  const [, down] = divisorsOf(plan.format, channel);
  if (plan.fieldLayout.rowStep === 1) return Math.floor(start / down) + Math.floor(row / down);
  // The last rows of a woven field may have no chroma row of their own.
  const last = down > 1 ? (plan.samplingBounds[start] ?? plan.samplingBounds[0]).chroma[1].last : row;
  return start + 2 * Math.min(Math.floor(row / down), last);
}

/** Each stored row of the samples that cover every `step`th row of a part of the picture, once. `codes` is reused. */
export function* codeRows(job: Job, channel: number, part: Rect, step = 1) {
  const [across] = divisorsOf(job.plan.format, channel);
  const left = Math.floor(part.x / across);
  const codes = new Float64Array(Math.ceil((part.x + part.width) / across) - left);
  const readRow = codeReader(job, channel, left, codes.length);
  const rows = new Set<number>();
  for (let y = 0; y < part.height; y += step) rows.add(sampleRow(job.plan, channel, part.y + y));
  for (const row of rows) {
    readRow(row, codes);
    yield { row, codes };
  }
}

/** A Bayer cell's photosites, by their steps from the red one: 1 across, 2 down. */
export const PHOTOSITES = ['R', 'Gr', 'Gb', 'B'] as const;

/** The colour of the photosite in column `x` of buffer row `row`. */
export const photosite = ({ red }: Format, x: number, row: number): string =>
  PHOTOSITES[((x ^ red[0]) & 1) + 2 * ((row ^ red[1]) & 1)] ?? '';
