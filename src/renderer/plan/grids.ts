// Where a picture's samples lie in the textures that a filter can read.

import { bayerCellPositions, type Channel, type Component } from '../../formats/format.js';
import type { Rect, Size } from '../../geometry.js';
import { sitingOffsets } from './chroma.js';
import type { Plan } from './plan.js';
import { planeName } from './resources.js';

/** Across, or down. */
export type Direction = 0 | 1;

/** Source pixels to one of the target's, by direction. */
export type Ratios = readonly [number, number];

/**
 * Texel `i` lies `i·period + phase` pixels past the picture's first pixel, and `first` to `last` are in the crop. A channel's
 * samples are `spacing` apart, which is less than `period` where two grids take turns, as in YUYV:
 *
 *     pixels   0   1   2   3   4   5
 *     even Y   ●       ●       ●         period 2, phase 0, spacing 1
 *     odd Y        ●       ●       ●     period 2, phase 1, spacing 1
 *     Cb, Cr     ○       ○       ○       period 2, phase ½, spacing 2
 */
export interface Axis {
  period: number;
  phase: number;
  spacing: number;
  /** Whether a channel on it has other samples between these, so that their weights must be compared. */
  takesTurns: boolean;
  first: number;
  last: number;
}

/** Evenly spaced samples, one to a texel of a texture. Grids that share an axis object share the work on it. */
export interface Grid {
  /** The name of the pass's input that holds the samples. */
  input: string;
  /** The picture's channels that it holds, each with the texel's channel that holds it. */
  channels: (readonly [picture: Channel, texel: number])[];
  axes: readonly [x: Axis, y: Axis];
}

const both = <T>(along: (direction: Direction) => T) => [along(0), along(1)] as const;
const spanOf = ({ x, y, width, height }: Rect, direction: Direction) =>
  direction ? { start: y, end: y + height - 1 } : { start: x, end: x + width - 1 };

/** The frame's pixels `offset`, `offset + period`… in a texture that leaves out the first `skipped` of them. */
function everyNth(picture: Rect, direction: Direction, period: number, offset: number, skipped = 0): Axis {
  const { start, end } = spanOf(picture, direction);
  const zero = offset + skipped * period;
  const first = Math.ceil((start - zero) / period);
  const last = Math.floor((end - zero) / period);
  return { period, phase: zero - start, spacing: 1, takesTurns: period > 1, first, last };
}

/** The nearest filter spreads a sample over its whole block, wherever it was taken. */
const sitingOf = ({ format, settings }: Plan) =>
  sitingOffsets(settings.chromaFilter === 'nearest' ? 'center' : settings.chromaSiting, format.divisors);

/** A frame's chroma samples; `cropped`, in a texture that starts at the crop's first. */
function chromaAxis(plan: Plan, direction: Direction, cropped: boolean): Axis {
  const period = plan.format.divisors[direction];
  const { first, last } = plan.samplingBounds[0].chroma[direction];
  const skipped = cropped ? first : 0;
  const phase = sitingOf(plan)[direction] + skipped * period - spanOf(plan.picture, direction).start;
  return { period, phase, spacing: period, takesTurns: false, first: first - skipped, last: last - skipped };
}

/** From this ratio on, a chroma sample that is given to both its pixels is as smooth as one that is interpolated. */
const SMOOTH_FROM = 1.5;

/** The planes as they were uploaded. Components that lie alike in one plane share a grid, and so its taps. */
export function planeGrids(plan: Plan, ratios: Ratios): Grid[] {
  const { components, divisors } = plan.format;
  const [luma] = components;
  const rows = everyNth(plan.picture, 1, 1, 0);
  const columns = luma.columns.map((_, nth) => everyNth(plan.picture, 0, luma.columns.length, nth));
  const chroma = [chromaAxis(plan, 0, false), divisors[1] > 1 ? chromaAxis(plan, 1, false) : rows] as const;
  // Packed 4:2:2 fetches chroma with each luma sample anyway, and the two together are sited at the centre.
  const ridesOnLuma = columns.length === 2 && sitingOf(plan)[0] === 0.5 && ratios[0] >= SMOOTH_FROM;

  const grids: Grid[] = [];
  const add = ({ channel, plane }: Component, texel: number | undefined, axes: Grid['axes']) => {
    const input = planeName(plane.index);
    const known = grids.find((grid) => grid.input === input && grid.axes[0] === axes[0]);
    if (known) known.channels.push([channel, texel ?? 0]);
    else grids.push({ input, channels: [[channel, texel ?? 0]], axes });
  };
  for (const component of components.slice(0, 3)) {
    const [only] = component.columns;
    if (component.channel > 0 && divisors[0] > 1 && !ridesOnLuma) add(component, only, chroma);
    else for (const [nth, x] of columns.entries()) add(component, component.columns[nth] ?? only, [x, rows]);
  }
  return grids;
}

/** The pairs of pixels that the crop touches. */
export function pairsOf({ picture }: Plan): Rect {
  const { start, end } = spanOf(picture, 0);
  return { ...picture, x: start >> 1, width: (end >> 1) - (start >> 1) + 1 };
}

/** A repacked frame. A texel has the luma of one of {@link pairsOf} in red and green, and then a chroma sample. */
export function repackedGrids(plan: Plan): Grid[] {
  const { x, y } = pairsOf(plan);
  const rows = everyNth(plan.picture, 1, 1, 0, y);
  const luma = [0, 1].map((nth): Grid => {
    return { input: 'source', channels: [[0, nth]], axes: [everyNth(plan.picture, 0, 2, nth, x), rows] };
  });
  const axes = both((direction) => chromaAxis(plan, direction, true));
  return [...luma, { input: 'source', channels: ([1, 2] as const).map((channel) => [channel, channel + 1]), axes }];
}

/** The 2×2 Bayer cells that lie wholly in the crop. */
export function cellsOf({ picture }: Plan): Rect {
  const x = (picture.x + 1) >> 1;
  const y = (picture.y + 1) >> 1;
  return { x, y, width: ((picture.x + picture.width) >> 1) - x, height: ((picture.y + picture.height) >> 1) - y };
}

/** A binned frame. A texel has one of {@link cellsOf}, and each photosite keeps its own place, or colours would fringe. */
export function binnedGrids(plan: Plan): Grid[] {
  const [columns, rows] = both((direction) => {
    const { start, end } = spanOf(cellsOf(plan), direction);
    const whole = { spacing: 2, first: 0, last: end - start };
    return both((offset) => ({ ...everyNth(plan.picture, direction, 2, offset, start), ...whole }));
  });
  return bayerCellPositions(plan.format.red).map(([x, y], texel) => ({
    input: 'source',
    channels: [[texel === 3 ? 1 : (texel as Channel), texel]],
    axes: [columns[x ? 1 : 0], rows[y ? 1 : 0]],
  }));
}

/** A finished picture, with its alpha unless that is known to be opaque. */
export function pictureGrids({ hasAlpha }: Plan, { width, height }: Size): Grid[] {
  const channels = hasAlpha ? ([0, 1, 2, 3] as const) : ([0, 1, 2] as const);
  const axes = both((direction) => everyNth({ x: 0, y: 0, width, height }, direction, 1, 0));
  return [{ input: 'source', channels: channels.map((channel) => [channel, channel]), axes }];
}
