// The guided filter's least squares, for a row of sites. Each quantity has a row of its own, so that every loop is a plain one.

import { GUIDED } from '../../plan/guided-chroma.js';

/** Rows of: four guides; Cb and Cr; and luma's variance within each site. Each has its edge site again at both ends. */
export const MEASURED = 7;
/** For Cb and then for Cr, each site's three slopes and offset. */
export const FIT = 8;

const { RAMP_LEFT_OUT, RIDGE_FLOOR, RIDGE_SHARE, MOST_SLOPE, ROUNDING, DARK_NOISE, SHARPENING, SOFTENING } = GUIDED;
const SIDE = 2 / 7;
const MIDDLE = 3 / 7;
const RAMP = 1.75 * RAMP_LEFT_OUT;

/** The covariances that are needed: of each guide with itself and all that follows it, and then of Cb and of Cr alone. */
const PAIRS = [0, 1, 2, 3, 4, 5].flatMap((a) =>
  (a < 4 ? [0, 1, 2, 3, 4, 5].slice(a) : [a]).map((b) => [a, b] as const),
);

type Rows = readonly [above: Float64Array, own: Float64Array, below: Float64Array];

/** What fits rows of so many `sites`. `blurX` and `blurY` are a neighbour's weights in the blur that sharpening undoes. */
export function rowFitter(sites: number, blurX: number, blurY: number): (rows: Rows, out: Float64Array) => void {
  const length = sites + 2;
  const table = (count: number) => new Float64Array(count * length);
  const means = table(MEASURED);
  const rampsX = table(MEASURED);
  const rampsY = table(MEASURED);
  const details = table(MEASURED);
  const covariances = table(PAIRS.length);
  const column = table(1);
  const meanDown = table(MEASURED);
  const riseDown = table(MEASURED);
  const blurDown = table(MEASURED);

  function average([above, own, below]: Rows): void {
    for (let i = 0; i < own.length; i++) {
      const sides = above[i]! + below[i]!;
      meanDown[i] = SIDE * sides + MIDDLE * own[i]!;
      riseDown[i] = SIDE * (below[i]! - above[i]!);
      blurDown[i] = own[i]! + blurY * (sides - 2 * own[i]!);
    }
    for (let i = 1; i < own.length - 1; i++) {
      means[i] = SIDE * (meanDown[i - 1]! + meanDown[i + 1]!) + MIDDLE * meanDown[i]!;
      rampsX[i] = SIDE * (meanDown[i + 1]! - meanDown[i - 1]!);
      rampsY[i] = SIDE * (riseDown[i - 1]! + riseDown[i + 1]!) + MIDDLE * riseDown[i]!;
      details[i] = own[i]! - blurDown[i]! - blurX * (blurDown[i - 1]! - 2 * blurDown[i]! + blurDown[i + 1]!);
    }
  }

  function covary([above, own, below]: Rows, a: number, b: number, to: number): void {
    for (let x = 0; x < length; x++)
      column[x] =
        SIDE * (above[a + x]! * above[b + x]! + below[a + x]! * below[b + x]!) + MIDDLE * own[a + x]! * own[b + x]!;
    for (let x = 1; x <= sites; x++) {
      const ramps = rampsX[a + x]! * rampsX[b + x]! + rampsY[a + x]! * rampsY[b + x]!;
      const products = SIDE * (column[x - 1]! + column[x + 1]!) + MIDDLE * column[x]!;
      covariances[to + x] = products - means[a + x]! * means[b + x]! - RAMP * ramps;
    }
  }

  /** One site's covariances, and its slopes. */
  const c = new Float64Array(PAIRS.length);
  const slopes = new Float64Array(8);

  /** By LDLᵀ, in which `d` are the pivots and `l` the multipliers. */
  function solve(own: Float64Array, x: number, out: Float64Array): void {
    for (let pair = 0; pair < c.length; pair++) c[pair] = covariances[pair * length + x]!;
    const d0 =
      c[0]! + RIDGE_FLOOR[0] + RIDGE_SHARE[0] * Math.max(means[6 * length + x]! - GUIDED.EXTRAPOLATION * c[0]!, 0);
    const l10 = c[1]! / d0;
    const l20 = c[2]! / d0;
    const l30 = c[3]! / d0;
    const d1 = c[6]! + RIDGE_FLOOR[1] + RIDGE_SHARE[1] * c[0]! - l10 * c[1]!;
    const l21 = (c[7]! - l20 * c[1]!) / d1;
    const l31 = (c[8]! - l30 * c[1]!) / d1;
    const d2 = c[11]! + RIDGE_FLOOR[2] + RIDGE_SHARE[2] * c[0]! - l20 * c[2]! - l21 * l21 * d1;
    const l32 = (c[12]! - l30 * c[2]! - l31 * l21 * d1) / d2;
    const d3 = c[15]! + RIDGE_FLOOR[3] + RIDGE_SHARE[3] * c[0]! - l30 * c[3]! - l31 * l31 * d1 - l32 * l32 * d2;

    let explained = 0;
    for (let channel = 0; channel < 2; channel++) {
      const y0 = c[4 + channel]!;
      const y1 = c[9 + channel]! - l10 * y0;
      const y2 = c[13 + channel]! - l20 * y0 - l21 * y1;
      const y3 = c[16 + channel]! - l30 * y0 - l31 * y1 - l32 * y2;
      const s3 = y3 / d3;
      const s2 = y2 / d2 - l32 * s3;
      const s1 = y1 / d1 - l21 * s2 - l31 * s3;
      const s0 = y0 / d0 - l10 * s1 - l20 * s2 - l30 * s3;
      explained += s0 * y0 + s1 * c[9 + channel]! + s2 * c[13 + channel]! + s3 * c[16 + channel]!;
      slopes[4 * channel] = s0;
      slopes[4 * channel + 1] = s1;
      slopes[4 * channel + 2] = s2;
      slopes[4 * channel + 3] = s3;
    }

    const variance = c[18]! + c[19]!;
    const share = explained / (variance + ROUNDING);
    const trust = share * share * share * share;
    const noise = ROUNDING + DARK_NOISE * Math.min(Math.max((-48 - means[x]!) / 64, 0), 1);
    const sharpening = (SHARPENING * variance) / (variance + noise) - SOFTENING * trust * trust;
    for (let channel = 0; channel < 2; channel++) {
      const at = 4 * (channel * sites + x - 1);
      let offset = own[(4 + channel) * length + x]! + sharpening * details[(4 + channel) * length + x]!;
      for (let guide = 0; guide < 4; guide++) {
        const trusted = (guide % 3 ? share * share : trust) * slopes[4 * channel + guide]!;
        const slope = Math.min(Math.max(trusted, -MOST_SLOPE[guide]!), MOST_SLOPE[guide]!);
        out[at + guide] = slope;
        offset -= slope * (own[guide * length + x]! + sharpening * details[guide * length + x]!);
      }
      // A pixel has no bend, so the offset takes that slope's place.
      out[at + 3] = offset;
    }
  }

  return (rows, out) => {
    average(rows);
    for (const [pair, [a, b]] of PAIRS.entries()) covary(rows, a * length, b * length, pair * length);
    for (let x = 1; x <= sites; x++) solve(rows[1], x, out);
  };
}
