// The guided chroma filter, which docs/picture.md defines. It has three steps, of which the first two are at chroma's size:
//
//     measure   luma, brought down to each chroma site
//     fit       how chroma follows that, over 3×3 sites
//     predict   each pixel's chroma from its own luma, by the fits around it

import type { Size } from '../../geometry.js';
import type { ChromaAxis, Sampling } from './chroma.js';

/** Variances are in 8-bit codes, squared. These were fitted to screens and photographs. */
export const GUIDED = {
  /** The share of a plain ramp that is left out of a fit, since any two ramps go together. */
  RAMP_LEFT_OUT: 0.9,
  /** What holds each guide's slope back, for luma, its two gradients and its bend: a floor, and a share of a variance. */
  RIDGE_FLOOR: [0.5, 18, 18, 100],
  /**
   * That is luma's variance among the sites. For luma's own slope it is how far the variance within them exceeds so many times
   * that: a slope from a faint edge must not be let loose on strong stripes.
   */
  RIDGE_SHARE: [0.004, 0.02, 0.02, 0.3],
  EXTRAPOLATION: 40,
  MOST_SLOPE: [7.5, 2, 2, 2],
  /** Chroma that varies less than this is rounding. At black, it is noise up to so much more. */
  ROUNDING: 0.5,
  DARK_NOISE: 60,
  /** What luma does not explain is sharpened, to make up for the linear blend. Beside a very good fit, less so. */
  SHARPENING: 0.9,
  SOFTENING: 0.25,
} as const;

/** What one luma sample counts for in a site's mean, in its gradient, and in its bend. */
export type SiteWeights = readonly [mean: number, gradient: number, bend: number];

/** Site `k` draws on the pixels `corner + pitch·(k·divisor + i)`, one for each of `weights`. */
export interface GuideAxis {
  corner: number;
  weights: SiteWeights[];
  /** A neighbour's weight in the blur that sharpening undoes. Samples on pixels have lost less to the linear blend. */
  blur: number;
}

/**
 * The mean is over a box as wide as a chroma sample. The others are its first and second differences:
 *
 *     pixels       ●     ●  ○  ●     ●
 *     mean               ½     ½
 *     gradient    −¼    −¼     ¼     ¼
 *     bend         ½    −½    −½     ½
 *
 * The bend lets a fit allow for a source whose filter was wider than the box. On a pixel, all usual filters are much alike.
 */
export function guideAxis({ region: { start }, divisor, site, step: pitch }: Sampling): GuideAxis {
  if (divisor === 1) return { corner: 0, weights: [[1, 0, 0]], blur: 0 };
  const first = Math.floor(site - (divisor - 1) / 2) - 1;
  const box = (pixel: number) => Math.min(Math.max((divisor + 1) / 2 - Math.abs(pixel - site), 0), 1) / divisor;
  const weights = Array.from({ length: divisor + 3 }, (_, i): SiteWeights => {
    const before = box(first + i - 1);
    const own = box(first + i);
    const after = box(first + i + 1);
    return [own, (before - after) / 2, site % 1 ? before - 2 * own + after : 0];
  });
  return { corner: (start % (divisor * pitch)) + pitch * first, weights, blur: site % 1 ? 1 / 4 : 1 / 8 };
}

const count = ({ first, last }: ChromaAxis) => Math.max(last - first + 1, 0);

/** The sites of each window, one below the other in a texture of this size. `shifts` lead from a site to its texel. */
export function siteTexture(
  samplingBounds: readonly { chroma: readonly [ChromaAxis, ChromaAxis] }[],
): Size & { shifts: number[][] } {
  const size = { width: 0, height: 0 };
  const shifts = samplingBounds.map(({ chroma: [across, down] }) => {
    const top = size.height;
    size.width = count(across);
    size.height += count(down);
    return [-across.first, top - down.first];
  });
  return { ...size, shifts };
}
