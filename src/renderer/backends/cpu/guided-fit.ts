// The least-squares fit of the guided chroma filter, for one row of sites (chroma sample positions). docs/picture.md
// defines the filter. Each quantity is stored in a separate row, which keeps the loops simple.

import { GUIDED } from '../../plan/guided-chroma.js';

/**
 * The measurements of a site are four guides (luma, its horizontal and vertical gradients, and its curvature), Cb, Cr,
 * and the variance of luma within the site. Each is stored as a row whose edge sites are repeated at both ends.
 */
export const MEASUREMENTS_PER_SITE = 7;
/** The fit of a site is three slopes and an offset for Cb, and the same for Cr. */
export const COEFFICIENTS_PER_SITE = 8;

const { RAMP_LEFT_OUT, RIDGE_FLOOR, RIDGE_SHARE, MAX_SLOPE, ROUNDING, DARK_NOISE, SHARPENING, SOFTENING } = GUIDED;
/** The 3×3 window has the weights (2, 3, 2) / 7 along each axis. */
const SIDE_WEIGHT = 2 / 7;
const CENTER_WEIGHT = 3 / 7;
/** 1.75 is the reciprocal of 4/7, which is the variance of the position within the window. */
const RAMP_WEIGHT = 1.75 * RAMP_LEFT_OUT;

/**
 * The pairs of measurements whose covariances the fit needs: each guide with itself and with every later guide, Cb and
 * Cr, and then Cb with itself and Cr with itself.
 */
const PAIRS = [0, 1, 2, 3, 4, 5].flatMap((a) =>
  (a < 4 ? [0, 1, 2, 3, 4, 5].slice(a) : [a]).map((b) => [a, b] as const),
);

type SiteRows = readonly [above: Float64Array, center: Float64Array, below: Float64Array];

/**
 * Returns a function that fits one row of `sites` sites. `blurX` and `blurY` are the weights of a neighbouring site in
 * the blur that the sharpening step undoes.
 */
export function createRowFitter(
  sites: number,
  blurX: number,
  blurY: number,
): (rows: SiteRows, out: Float64Array) => void {
  const length = sites + 2;
  const allocateRows = (count: number) => new Float64Array(count * length);
  const averages = allocateRows(MEASUREMENTS_PER_SITE);
  const rampsX = allocateRows(MEASUREMENTS_PER_SITE);
  const rampsY = allocateRows(MEASUREMENTS_PER_SITE);
  const details = allocateRows(MEASUREMENTS_PER_SITE);
  const covariances = allocateRows(PAIRS.length);
  const column = allocateRows(1);
  const verticalAverages = allocateRows(MEASUREMENTS_PER_SITE);
  const verticalRamps = allocateRows(MEASUREMENTS_PER_SITE);
  const verticalBlurs = allocateRows(MEASUREMENTS_PER_SITE);

  function computeAverages([above, center, below]: SiteRows): void {
    for (let i = 0; i < center.length; i++) {
      const sides = above[i]! + below[i]!;
      verticalAverages[i] = SIDE_WEIGHT * sides + CENTER_WEIGHT * center[i]!;
      verticalRamps[i] = SIDE_WEIGHT * (below[i]! - above[i]!);
      verticalBlurs[i] = center[i]! + blurY * (sides - 2 * center[i]!);
    }
    for (let i = 1; i < center.length - 1; i++) {
      averages[i] =
        SIDE_WEIGHT * (verticalAverages[i - 1]! + verticalAverages[i + 1]!) + CENTER_WEIGHT * verticalAverages[i]!;
      rampsX[i] = SIDE_WEIGHT * (verticalAverages[i + 1]! - verticalAverages[i - 1]!);
      rampsY[i] = SIDE_WEIGHT * (verticalRamps[i - 1]! + verticalRamps[i + 1]!) + CENTER_WEIGHT * verticalRamps[i]!;
      details[i] =
        center[i]! -
        verticalBlurs[i]! -
        blurX * (verticalBlurs[i - 1]! - 2 * verticalBlurs[i]! + verticalBlurs[i + 1]!);
    }
  }

  function computeCovariance([above, center, below]: SiteRows, a: number, b: number, outOffset: number): void {
    for (let x = 0; x < length; x++)
      column[x] =
        SIDE_WEIGHT * (above[a + x]! * above[b + x]! + below[a + x]! * below[b + x]!) +
        CENTER_WEIGHT * center[a + x]! * center[b + x]!;
    for (let x = 1; x <= sites; x++) {
      const ramps = rampsX[a + x]! * rampsX[b + x]! + rampsY[a + x]! * rampsY[b + x]!;
      const products = SIDE_WEIGHT * (column[x - 1]! + column[x + 1]!) + CENTER_WEIGHT * column[x]!;
      covariances[outOffset + x] = products - averages[a + x]! * averages[b + x]! - RAMP_WEIGHT * ramps;
    }
  }

  /** Scratch space for one site: its covariances in the order of `PAIRS`, and its four slopes for each of Cb and Cr. */
  const cov = new Float64Array(PAIRS.length);
  const slopes = new Float64Array(8);

  /** Solves the ridge regression of site `x` by LDLᵀ decomposition. `d0`… are the pivots and `l10`… the multipliers. */
  function solve(center: Float64Array, x: number, out: Float64Array): void {
    for (let pair = 0; pair < cov.length; pair++) cov[pair] = covariances[pair * length + x]!;
    const d0 =
      cov[0]! +
      RIDGE_FLOOR[0] +
      RIDGE_SHARE[0] * Math.max(averages[6 * length + x]! - GUIDED.EXTRAPOLATION * cov[0]!, 0);
    const l10 = cov[1]! / d0;
    const l20 = cov[2]! / d0;
    const l30 = cov[3]! / d0;
    const d1 = cov[6]! + RIDGE_FLOOR[1] + RIDGE_SHARE[1] * cov[0]! - l10 * cov[1]!;
    const l21 = (cov[7]! - l20 * cov[1]!) / d1;
    const l31 = (cov[8]! - l30 * cov[1]!) / d1;
    const d2 = cov[11]! + RIDGE_FLOOR[2] + RIDGE_SHARE[2] * cov[0]! - l20 * cov[2]! - l21 * l21 * d1;
    const l32 = (cov[12]! - l30 * cov[2]! - l31 * l21 * d1) / d2;
    const d3 = cov[15]! + RIDGE_FLOOR[3] + RIDGE_SHARE[3] * cov[0]! - l30 * cov[3]! - l31 * l31 * d1 - l32 * l32 * d2;

    let explained = 0;
    for (let channel = 0; channel < 2; channel++) {
      const y0 = cov[4 + channel]!;
      const y1 = cov[9 + channel]! - l10 * y0;
      const y2 = cov[13 + channel]! - l20 * y0 - l21 * y1;
      const y3 = cov[16 + channel]! - l30 * y0 - l31 * y1 - l32 * y2;
      const s3 = y3 / d3;
      const s2 = y2 / d2 - l32 * s3;
      const s1 = y1 / d1 - l21 * s2 - l31 * s3;
      const s0 = y0 / d0 - l10 * s1 - l20 * s2 - l30 * s3;
      explained += s0 * y0 + s1 * cov[9 + channel]! + s2 * cov[13 + channel]! + s3 * cov[16 + channel]!;
      slopes[4 * channel] = s0;
      slopes[4 * channel + 1] = s1;
      slopes[4 * channel + 2] = s2;
      slopes[4 * channel + 3] = s3;
    }

    const variance = cov[18]! + cov[19]!;
    const explainedFraction = explained / (variance + ROUNDING);
    const trust = explainedFraction * explainedFraction * explainedFraction * explainedFraction;
    // Luma is relative to 128 here, so the allowance for noise grows as the 8-bit code value falls from 80 to 16.
    const noise = ROUNDING + DARK_NOISE * Math.min(Math.max((-48 - averages[x]!) / 64, 0), 1);
    const sharpening = (SHARPENING * variance) / (variance + noise) - SOFTENING * trust * trust;
    for (let channel = 0; channel < 2; channel++) {
      const outIndex = 4 * (channel * sites + x - 1);
      let offset = center[(4 + channel) * length + x]! + sharpening * details[(4 + channel) * length + x]!;
      for (let guide = 0; guide < 4; guide++) {
        const trusted = (guide % 3 ? explainedFraction * explainedFraction : trust) * slopes[4 * channel + guide]!;
        const slope = Math.min(Math.max(trusted, -MAX_SLOPE[guide]!), MAX_SLOPE[guide]!);
        out[outIndex + guide] = slope;
        offset -= slope * (center[guide * length + x]! + sharpening * details[guide * length + x]!);
      }
      // The prediction treats a pixel's curvature as 0, so the offset can take the place of that slope.
      out[outIndex + 3] = offset;
    }
  }

  return (rows, out) => {
    computeAverages(rows);
    for (const [pair, [a, b]] of PAIRS.entries()) computeCovariance(rows, a * length, b * length, pair * length);
    for (let x = 1; x <= sites; x++) solve(rows[1], x, out);
  };
}
