// Describes where a picture's samples lie in the textures that the scaling filter reads. Each scaling method in
// `scaling-method.ts` has a function here that lists its grids of samples.

import { bayerCellPositions, type Channel, type Component } from '../../formats/format.js';
import type { Rect, Size } from '../../geometry.js';
import { sitingOffsets } from './chroma.js';
import type { Plan } from './plan.js';
import { planeName } from './resources.js';

/** An axis: 0 is horizontal and 1 is vertical. */
export type Direction = 0 | 1;

/** The number of source pixels per target pixel, horizontally and vertically. */
export type Ratios = readonly [number, number];

/**
 * One axis of a grid. Texel `i` lies `i·period + phase` pixels after the picture's first pixel, and the texels from
 * `first` to `last` are inside the crop. A channel's samples are `spacing` pixels apart, which is less than `period` if
 * the channel is split over two interleaved grids, as luma is in YUYV:
 *
 *     pixels   0   1   2   3   4   5
 *     even Y   ●       ●       ●         period 2, phase 0, spacing 1
 *     odd Y        ●       ●       ●     period 2, phase 1, spacing 1
 *     Cb, Cr     ○       ○       ○       period 2, phase ½, spacing 2
 */
export interface GridAxis {
  period: number;
  phase: number;
  spacing: number;
  /**
   * Whether another grid may hold samples of the same channel between these. The filter must then compute explicit
   * weights, so that it can combine the grids.
   */
  isInterleaved: boolean;
  first: number;
  last: number;
}

/** A set of evenly spaced samples, one per texel. Grids that share an axis object share its filter weights. */
export interface Grid {
  /** The name of the pass's input that holds the samples. */
  input: string;
  /** Pairs each picture channel that the grid holds with the texel channel that stores it. */
  channels: (readonly [picture: Channel, texel: number])[];
  axes: readonly [x: GridAxis, y: GridAxis];
}

const perDirection = <T>(compute: (direction: Direction) => T) => [compute(0), compute(1)] as const;
const spanOf = ({ x, y, width, height }: Rect, direction: Direction) =>
  direction ? { start: y, end: y + height - 1 } : { start: x, end: x + width - 1 };

/**
 * Returns the axis of the frame's pixels `offset`, `offset + period`, and so on, in a texture that leaves out the first
 * `skipped` of them.
 */
function everyNthPixel(picture: Rect, direction: Direction, period: number, offset: number, skipped = 0): GridAxis {
  const { start, end } = spanOf(picture, direction);
  const firstTexelPixel = offset + skipped * period;
  const first = Math.ceil((start - firstTexelPixel) / period);
  const last = Math.floor((end - firstTexelPixel) / period);
  return { period, phase: firstTexelPixel - start, spacing: 1, isInterleaved: period > 1, first, last };
}

/**
 * The nearest filter repeats a chroma sample over all its pixels whatever the siting, which amounts to centre siting.
 */
const sitingOf = ({ format, settings }: Plan) =>
  sitingOffsets(settings.chromaFilter === 'nearest' ? 'center' : settings.chromaSiting, format.divisors);

/** Returns the axis of a frame's chroma samples. With `cropped`, the texture starts at the crop's first sample. */
function chromaGridAxis(plan: Plan, direction: Direction, cropped: boolean): GridAxis {
  const period = plan.format.divisors[direction];
  const { first, last } = plan.samplingBounds[0].chroma[direction];
  const skipped = cropped ? first : 0;
  const phase = sitingOf(plan)[direction] + skipped * period - spanOf(plan.picture, direction).start;
  return { period, phase, spacing: period, isInterleaved: false, first: first - skipped, last: last - skipped };
}

/**
 * From this downscaling ratio upwards, repeating a chroma sample for both of its pixels gives as smooth a result as
 * interpolating it.
 */
const MIN_RATIO_TO_REPEAT_CHROMA = 1.5;

/**
 * Returns the grids of the planes as they were uploaded. Components that have the same positions in the same plane
 * share a grid, so that one tap reads them all.
 */
export function planeGrids(plan: Plan, ratios: Ratios): Grid[] {
  const { components, divisors } = plan.format;
  const [luma] = components;
  const rows = everyNthPixel(plan.picture, 1, 1, 0);
  const columns = luma.columns.map((_, nth) => everyNthPixel(plan.picture, 0, luma.columns.length, nth));
  const chroma = [chromaGridAxis(plan, 0, false), divisors[1] > 1 ? chromaGridAxis(plan, 1, false) : rows] as const;
  // In packed 4:2:2, every luma tap fetches chroma anyway. Counting that chroma for both pixels of the pair places it
  // midway between them, so centre-sited chroma needs no taps of its own.
  const chromaUsesLumaGrids =
    columns.length === 2 && sitingOf(plan)[0] === 0.5 && ratios[0] >= MIN_RATIO_TO_REPEAT_CHROMA;

  const grids: Grid[] = [];
  const add = ({ channel, plane }: Component, texel: number | undefined, axes: Grid['axes']) => {
    const input = planeName(plane.index);
    const existing = grids.find((grid) => grid.input === input && grid.axes[0] === axes[0]);
    if (existing) existing.channels.push([channel, texel ?? 0]);
    else grids.push({ input, channels: [[channel, texel ?? 0]], axes });
  };
  for (const component of components.slice(0, 3)) {
    const [firstColumn] = component.columns;
    if (component.channel > 0 && divisors[0] > 1 && !chromaUsesLumaGrids) add(component, firstColumn, chroma);
    else for (const [nth, x] of columns.entries()) add(component, component.columns[nth] ?? firstColumn, [x, rows]);
  }
  return grids;
}

/** Returns the area that the crop touches, with `x` and `width` counted in pairs of pixels. */
export function pixelPairArea({ picture }: Plan): Rect {
  const { start, end } = spanOf(picture, 0);
  return { ...picture, x: start >> 1, width: (end >> 1) - (start >> 1) + 1 };
}

/**
 * Returns the grids of a repacked frame. Each texel holds the two luma samples of one pair from {@link pixelPairArea}
 * in red and green, and one Cb and one Cr sample in blue and alpha.
 */
export function repackedGrids(plan: Plan): Grid[] {
  const { x, y } = pixelPairArea(plan);
  const rows = everyNthPixel(plan.picture, 1, 1, 0, y);
  const luma = [0, 1].map((nth): Grid => {
    return { input: 'source', channels: [[0, nth]], axes: [everyNthPixel(plan.picture, 0, 2, nth, x), rows] };
  });
  const axes = perDirection((direction) => chromaGridAxis(plan, direction, true));
  return [...luma, { input: 'source', channels: ([1, 2] as const).map((channel) => [channel, channel + 1]), axes }];
}

/** Returns the area of the 2×2 Bayer cells that lie entirely inside the crop, counted in cells. */
export function bayerCellArea({ picture }: Plan): Rect {
  const x = (picture.x + 1) >> 1;
  const y = (picture.y + 1) >> 1;
  return { x, y, width: ((picture.x + picture.width) >> 1) - x, height: ((picture.y + picture.height) >> 1) - y };
}

/**
 * Returns the grids of a binned frame. Each texel holds one cell of {@link bayerCellArea}. Each of the four photosites
 * is filtered at its own position, because edges would otherwise get colour fringes.
 */
export function binnedGrids(plan: Plan): Grid[] {
  const [columns, rows] = perDirection((direction) => {
    const { start, end } = spanOf(bayerCellArea(plan), direction);
    const cellBounds = { spacing: 2, first: 0, last: end - start };
    return perDirection((offset) => ({ ...everyNthPixel(plan.picture, direction, 2, offset, start), ...cellBounds }));
  });
  return bayerCellPositions(plan.format.red).map(([x, y], texel) => ({
    input: 'source',
    channels: [[texel === 3 ? 1 : (texel as Channel), texel]],
    axes: [columns[x ? 1 : 0], rows[y ? 1 : 0]],
  }));
}

/** Returns the grid of a converted picture. Alpha is left out if the picture is known to be opaque. */
export function pictureGrids({ hasAlpha }: Plan, { width, height }: Size): Grid[] {
  const channels = hasAlpha ? ([0, 1, 2, 3] as const) : ([0, 1, 2] as const);
  const axes = perDirection((direction) => everyNthPixel({ x: 0, y: 0, width, height }, direction, 1, 0));
  return [{ input: 'source', channels: channels.map((channel) => [channel, channel]), axes }];
}
