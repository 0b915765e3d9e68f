// Maps positions in the picture to stored samples, allowing for the crop, chroma subsampling and fields. The other
// inspection tools build on these functions.

import { columnRange, type RowField, rowAddresses } from '../../formats/address.js';
import { codeReader } from '../../formats/codes.js';
import type { Format } from '../../formats/format.js';
import type { Rect } from '../../geometry.js';
import type { Plan } from '../../renderer/plan/plan.js';
import type { InspectedJob } from './prepared-frame.js';

/** A pixel's position in the full frame, before any rotation. */
export interface FramePoint {
  x: number;
  y: number;
}

const COMPONENT_NAMES = {
  yuv: ['Y', 'Cb', 'Cr'],
  luma: ['Y'],
  rgb: ['R', 'G', 'B'],
  hsv: ['H', 'S', 'V'],
  bayer: ['Raw'],
};

export const componentName = ({ model }: Format, channel: number): string => COMPONENT_NAMES[model][channel] ?? 'A';

/** Returns how many pixels one sample of a channel covers, horizontally and vertically. */
export const divisorsOf = (format: Format, channel: number): readonly [number, number] =>
  channel === 1 || channel === 2 ? format.divisors : [1, 1];

export const contains = ({ picture }: Plan, { x, y }: FramePoint) =>
  x >= picture.x && x < picture.x + picture.width && y >= picture.y && y < picture.y + picture.height;

/** Returns the part of `region` that is inside the picture, or `undefined` if there is none. */
export function clipToPicture({ picture }: Plan, region: Rect): Rect | undefined {
  const x = Math.max(region.x, picture.x);
  const y = Math.max(region.y, picture.y);
  const width = Math.min(region.x + region.width, picture.x + picture.width) - x;
  const height = Math.min(region.y + region.height, picture.y + picture.height) - y;
  return width > 0 && height > 0 ? { x, y, width, height } : undefined;
}

/**
 * Returns where picture row `y` is stored: at `row` within the field or frame that begins at buffer row `start`. For a
 * row that bob deinterlacing interpolates, the result is the stored row next to it.
 */
export function storedRow({ fieldLayout }: Plan, y: number): { start: number; row: number; interpolated: boolean } {
  if (fieldLayout.mode === 'frame') return { start: 0, row: y, interpolated: false };
  if (fieldLayout.mode === 'weave')
    return { start: fieldLayout.regions[y & 1 ? 1 : 0].start, row: y >> 1, interpolated: false };
  const { first, last, shift } = fieldLayout.bob;
  const nearestStored = Math.min(Math.max(y - ((y - first) & 1), first), last);
  return { start: fieldLayout.regions[0].start, row: nearestStored >> shift, interpolated: nearestStored !== y };
}

/** Returns the row of a channel's samples that covers picture row `y`. */
export function sampleRow(plan: Plan, channel: number, y: number): number {
  const { start, row } = storedRow(plan, y);
  const [, divisorY] = divisorsOf(plan.format, channel);
  if (plan.fieldLayout.rowStep === 1) return Math.floor(start / divisorY) + Math.floor(row / divisorY);
  // The last rows of an interleaved field may have no chroma row of their own.
  const last = divisorY > 1 ? (plan.samplingBounds[start] ?? plan.samplingBounds[0]).chroma[1].last : row;
  return start + 2 * Math.min(Math.floor(row / divisorY), last);
}

/** Returns the offsets within its plane of the bytes that hold sample `i` of a row. */
export const bytesOfSample = (fields: readonly RowField[], i: number): number[] =>
  fields.flatMap(({ bytes, shifts, bits }) => {
    const shift = shifts[i] ?? 0;
    // Some bytes of a word may hold only other samples.
    return bytes
      .toReversed()
      .filter((_, byte) => 8 * byte < shift + bits && 8 * byte + 8 > shift)
      .map(({ base, offsets }) => base + (offsets[i] ?? 0));
  });

const largestOf = (values: Int32Array) => values.reduce((largest, value) => Math.max(largest, value), 0);

/** Returns a function that replaces a row's codes with `NaN` where the file has ended before their bytes. */
function createMissingMarker({ plan, presentBytes }: InspectedJob, channel: number, left: number, count: number) {
  const component = plan.format.components[channel];
  const layout = component && plan.layout[component.plane.index];
  if (!layout || presentBytes === undefined || layout.offset + layout.size <= presentBytes) return undefined;
  const fieldsOf = rowAddresses(component, layout, columnRange(left, count));
  return (row: number, codes: Float64Array) => {
    const fields = fieldsOf(row);
    const isMissing = (i: number) => layout.offset + Math.max(...bytesOfSample(fields, i)) >= presentBytes;
    // Most rows lie entirely before or after the end of the file, so their samples need no test of their own.
    const starts = fields.flatMap(({ bytes }) => bytes.map(({ base }) => layout.offset + base));
    const reach = Math.max(...fields.flatMap(({ bytes }) => bytes.map(({ offsets }) => largestOf(offsets))));
    if (Math.max(...starts) + reach < presentBytes) return;
    if (Math.min(...starts) >= presentBytes) codes.fill(Number.NaN);
    else for (let i = 0; i < count; i++) if (isMissing(i)) codes[i] = Number.NaN;
  };
}

/**
 * Yields each row of a channel's samples that covers `region`, once. With a `step` above 1, only every `step`th picture
 * row is considered. The `codes` array is reused for every row, and has `NaN` for a sample that is not in the file.
 */
export function* codeRows(job: InspectedJob, channel: number, region: Rect, step = 1) {
  const [divisorX] = divisorsOf(job.plan.format, channel);
  const left = Math.floor(region.x / divisorX);
  const codes = new Float64Array(Math.ceil((region.x + region.width) / divisorX) - left);
  const readRow = codeReader(job, channel, left, codes.length);
  const markMissing = createMissingMarker(job, channel, left, codes.length);
  const rows = new Set<number>();
  for (let y = 0; y < region.height; y += step) rows.add(sampleRow(job.plan, channel, region.y + y));
  for (const row of rows) {
    readRow(row, codes);
    markMissing?.(row, codes);
    yield { row, codes };
  }
}

/** The photosites of a Bayer cell, indexed by their offset from the red one: x + 2y. */
export const PHOTOSITES = ['R', 'Gr', 'Gb', 'B'] as const;

/** Returns the colour of the photosite in column `x` of buffer row `row`. */
export const photosite = ({ red }: Format, x: number, row: number): string =>
  PHOTOSITES[((x ^ red[0]) & 1) + 2 * ((row ^ red[1]) & 1)] ?? '';
