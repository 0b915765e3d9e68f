// Automatic levels, which estimate the black and white levels from a sparse sample of a frame.

import type { Gains } from '../settings/sensor.js';
import type { CodeRange } from './codes.js';

/** The code values of sampled 2×2 cells, four per cell. In a Bayer mosaic their order is red, green, green, blue. */
export type Cells = Float32Array;

/**
 * The darkest or brightest level is the mean of the sorted cells between these two quantiles. That skips stuck pixels,
 * and is steadier under noise than any single percentile.
 */
const TAIL = [0.003, 0.012] as const;

/**
 * The highest black level that is accepted, as a fraction of the range. A sensor's black level is rarely above 1/16, so
 * anything brighter than this limit is taken to be part of the scene.
 */
const MAX_BLACK_LEVEL = 1 / 12;

/** Many sensors clip below their highest code value, but not below this fraction of the range. */
export const MIN_CLIP_LEVEL = 0.9;

/**
 * An edge is an outlier if this share of its samples lies outside the range of the rest, by this share of that range.
 */
const OUTLYING_EDGE = { samples: 1 / 32, distance: 1 / 20 };
/** A grid with fewer samples on a side has too few inner ones to show the picture's range. */
const MIN_GRID_SIDE = 32;

/**
 * Overwrites the outer two rows or columns of a grid of samples with the next two, if they are far darker or brighter
 * than anything inside. Sensors put embedded data and junk at the edges, and those would be taken for black or white.
 */
export function replaceOutlyingEdges(codes: Float64Array, width: number, height: number): void {
  if (Math.min(width, height) < MIN_GRID_SIDE) return;
  let low = Number.POSITIVE_INFINITY;
  let high = Number.NEGATIVE_INFINITY;
  for (let y = 2; y < height - 2; y++) {
    for (let i = y * width + 2; i < (y + 1) * width - 2; i++) {
      low = Math.min(low, codes[i]!);
      high = Math.max(high, codes[i]!);
    }
  }
  const margin = OUTLYING_EDGE.distance * (high - low);
  /** The edge has two lines of `length` samples. The steps are distances in `codes`. */
  function checkEdge(start: number, length: number, stepAlong: number, stepInwards: number): void {
    const indexOf = (i: number) => start + (i >> 1) * stepAlong + (i & 1) * stepInwards;
    let outliers = 0;
    for (let i = 0; i < 2 * length; i++)
      if (codes[indexOf(i)]! < low - margin || codes[indexOf(i)]! > high + margin) outliers++;
    if (high === low || outliers < OUTLYING_EDGE.samples * 2 * length) return;
    for (let i = 0; i < 2 * length; i++) codes[indexOf(i)] = codes[indexOf(i) + 2 * stepInwards]!;
  }
  checkEdge(0, width, 1, width);
  checkEdge((height - 1) * width, width, 1, -width);
  checkEdge(0, height, width, 1);
  checkEdge(width - 1, height, width, -1);
}

/**
 * Returns each cell's minimum of `sign·value(code)` in ascending order, leaving out the cells where it is not finite.
 * With a `sign` of −1, the result is the negated maxima, brightest first.
 */
function sortedMinima(cells: Cells, sign: 1 | -1, value: (code: number, site: number) => number = (code) => code) {
  const minima = new Float32Array(cells.length / 4).fill(Number.POSITIVE_INFINITY);
  for (let i = 0; i < cells.length; i++) {
    const signed = sign * value(cells[i]!, i & 3);
    if (signed < minima[i >> 2]!) minima[i >> 2] = signed;
  }
  return minima.sort().subarray(0, minima.findLastIndex(Number.isFinite) + 1);
}

function tailMean(sorted: Float32Array): number {
  const tail = sorted.subarray(Math.floor(TAIL[0] * sorted.length), Math.ceil(TAIL[1] * sorted.length));
  return tail.reduce((sum, value) => sum + value, 0) / tail.length;
}

const rangeBetween = (black = 0, white = 0): CodeRange | undefined =>
  white > black ? { zero: black, span: white - black } : undefined;

/**
 * Returns the levels that stretch a grey frame from black to white, or `range` if all its samples are equal. With
 * `zeroIsInvalid`, code 0 marks invalid depth and is ignored.
 */
export function grayLevels(cells: Cells, zeroIsInvalid: boolean, range: CodeRange): CodeRange {
  const validCodes = zeroIsInvalid ? cells.map((code) => code || Number.NaN) : cells;
  const dark = sortedMinima(validCodes, 1);
  const bright = sortedMinima(validCodes, -1);
  // A small object on a uniform background falls outside both quantile ranges, so the extremes are the fallback.
  return rangeBetween(tailMean(dark), -tailMean(bright)) ?? rangeBetween(dark[0], -(bright[0] ?? 0)) ?? range;
}

export const sensorBlack = (cells: Cells, { zero, span }: CodeRange) =>
  Math.min(tailMean(sortedMinima(cells, 1)), zero + MAX_BLACK_LEVEL * span);

/**
 * Returns the levels of a Bayer frame. The white level is measured after the white balance gains. If the frame may be
 * clipped, white is limited to the level at which every channel clips, so that highlights stay neutral.
 */
export function sensorLevels(cells: Cells, black: number, gains: Gains, range: CodeRange): CodeRange {
  const gainBySite = Float64Array.of(gains[0], gains[1], gains[1], gains[2]);
  const brightest = -tailMean(sortedMinima(cells, -1, (code, site) => (code - black) * gainBySite[site]!));
  const highest = -tailMean(sortedMinima(cells, -1));
  // The limit rises gradually as the frame's highlights fall below clipping, so that the white level never jumps.
  const clipped = Math.max(highest, 2 * (range.zero + MIN_CLIP_LEVEL * range.span) - highest);
  const limit = (clipped - black) * Math.min(...gains.filter(Boolean));
  return rangeBetween(black, black + Math.min(brightest, limit)) ?? range;
}
