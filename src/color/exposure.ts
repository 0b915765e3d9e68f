// Black and white, from a sample of a frame.

import type { Gains } from '../settings/sensor.js';
import type { CodeRange } from './codes.js';

/** 2×2 cells, four codes to each. In a mosaic they are red, the two greens, and blue. */
export type Cells = Float32Array;

/** An end is the mean of this part of the cells: past stuck pixels, and steadier under noise than any one percentile. */
const TAIL = [0.003, 0.012] as const;

/** A sensor's black level is rarely above 1/16 of its range, so what is brighter than this is the scene. */
const HIGHEST_BLACK = 1 / 12;

/** Many sensors clip short of their top code, but not below this. */
const LOWEST_CLIP = 0.9;

/** Each cell's least `sign·code` in rising order, without the cells where that is not finite. */
function leastOf(cells: Cells, sign: 1 | -1, value: (code: number, site: number) => number = (code) => code) {
  const least = new Float32Array(cells.length / 4).fill(Number.POSITIVE_INFINITY);
  for (let i = 0; i < cells.length; i++) {
    const signed = sign * value(cells[i]!, i & 3);
    if (signed < least[i >> 2]!) least[i >> 2] = signed;
  }
  return least.sort().subarray(0, least.findLastIndex(Number.isFinite) + 1);
}

function tailOf(sorted: Float32Array): number {
  const tail = sorted.subarray(Math.floor(TAIL[0] * sorted.length), Math.ceil(TAIL[1] * sorted.length));
  return tail.reduce((sum, value) => sum + value, 0) / tail.length;
}

const between = (black = 0, white = 0): CodeRange | undefined =>
  white > black ? { zero: black, span: white - black } : undefined;

/** A frame with nothing to stretch keeps its whole `range`. With `holes`, code 0 is no reading. */
export function greyLevels(cells: Cells, holes: boolean, range: CodeRange): CodeRange {
  const readings = holes ? cells.map((code) => code || Number.NaN) : cells;
  const dark = leastOf(readings, 1);
  const bright = leastOf(readings, -1);
  // A small thing on an even ground lies wholly beyond the tails.
  return between(tailOf(dark), -tailOf(bright)) ?? between(dark[0], -(bright[0] ?? 0)) ?? range;
}

export const sensorBlack = (cells: Cells, { zero, span }: CodeRange) =>
  Math.min(tailOf(leastOf(cells, 1)), zero + HIGHEST_BLACK * span);

/** White is found after the gains. If the frame may be clipped it is no higher than that, so that highlights stay neutral. */
export function sensorLevels(cells: Cells, black: number, gains: Gains, range: CodeRange): CodeRange {
  const bySite = Float64Array.of(gains[0], gains[1], gains[1], gains[2]);
  const brightest = -tailOf(leastOf(cells, -1, (code, site) => (code - black) * bySite[site]!));
  const highest = -tailOf(leastOf(cells, -1));
  // The limit lifts gradually as the frame falls short of clipping, so that white never jumps.
  const clipped = Math.max(highest, 2 * (range.zero + LOWEST_CLIP * range.span) - highest);
  const limit = (clipped - black) * Math.min(...gains.filter(Boolean));
  return between(black, black + Math.min(brightest, limit)) ?? range;
}
