import type { Format } from '../formats/format.js';
import type { Plan } from '../plan/plan.js';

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

/** Where picture row `y` is stored: a row of the field or frame that begins at buffer row `start`. */
export function storedRow({ scan }: Plan, y: number): { start: number; row: number; interpolated: boolean } {
  if (scan.mode === 'frame') return { start: 0, row: y, interpolated: false };
  if (scan.mode === 'weave') return { start: scan.regions[y & 1 ? 1 : 0].start, row: y >> 1, interpolated: false };
  const { first, last, shift } = scan.bob;
  const kept = Math.min(Math.max(y - ((y - first) & 1), first), last);
  return { start: scan.regions[0].start, row: kept >> shift, interpolated: kept !== y };
}

/** The row of a channel's samples that covers picture row `y`. */
export function sampleRow(plan: Plan, channel: number, y: number): number {
  const { start, row } = storedRow(plan, y);
  const [, down] = divisorsOf(plan.format, channel);
  return Math.floor(start / down) + Math.floor(row / down);
}

/** A Bayer cell's photosites, by their steps from the red one: 1 across, 2 down. */
export const PHOTOSITES = ['R', 'Gr', 'Gb', 'B'] as const;

/** The colour of the photosite in column `x` of buffer row `row`. */
export const photosite = ({ red }: Format, x: number, row: number): string =>
  PHOTOSITES[((x ^ red[0]) & 1) + 2 * ((row ^ red[1]) & 1)] ?? '';
