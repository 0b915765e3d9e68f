// The constants and geometry of the guided chroma filter, which docs/picture.md defines. A site is the position of a
// chroma sample. The filter has three steps, of which the first two run at chroma resolution:
//
//     measure   Downsample luma to each site. The results are the guides: mean, two gradients and curvature.
//     fit       Fit chroma as a linear function of the guides, over 3×3 sites.
//     predict   Compute each pixel's chroma from its own luma, with the fits of the sites around it.

import type { Size } from '../../geometry.js';
import type { ChromaAxis, ChromaSampling } from './chroma.js';

/**
 * The filter's constants, which were tuned on screen content and photographs. Variances are in squared 8-bit code
 * values. The shaders get each constant under its key, so a key that is renamed must be renamed in `shaders/` too.
 */
export const GUIDED = {
  /**
   * The fraction of any linear ramp that is removed before fitting, because two ramps correlate even when unrelated.
   */
  RAMP_LEFT_OUT: 0.9,
  /** The constant part of the ridge regularisation for each guide: luma, its two gradients and its curvature. */
  RIDGE_FLOOR: [0.5, 18, 18, 100],
  /**
   * The variable part of the ridge, as a fraction of luma's variance between the sites. For luma's own slope, it is
   * instead a fraction of the amount by which the variance within the sites exceeds `EXTRAPOLATION` times the variance
   * between them. That keeps a slope that was fitted to a faint edge from being applied to strong stripes.
   */
  RIDGE_SHARE: [0.004, 0.02, 0.02, 0.3],
  EXTRAPOLATION: 40,
  /** The largest magnitude that each guide's slope may have. */
  MAX_SLOPE: [7.5, 2, 2, 2],
  /**
   * Chroma variance below `ROUNDING` is treated as rounding error. Towards black, up to `DARK_NOISE` more is treated as
   * noise, and so is not sharpened.
   */
  ROUNDING: 0.5,
  DARK_NOISE: 60,
  /**
   * Chroma detail that luma does not explain is sharpened by `SHARPENING`, to make up for the blur of the bilinear
   * blend. Where the fit is very good, the amount is reduced by up to `SOFTENING`.
   */
  SHARPENING: 0.9,
  SOFTENING: 0.25,
} as const;

/** The weights of one luma sample in a site's mean, gradient and curvature. */
export type SiteWeights = readonly [mean: number, gradient: number, curvature: number];

/** The luma filter along one axis. Site `k` reads pixel `corner + step·(k·divisor + i)` with `weights[i]`. */
export interface GuideAxis {
  corner: number;
  weights: SiteWeights[];
  /**
   * The weight of a neighbouring site in the blur that sharpening undoes. It is smaller for samples that are co-sited
   * with pixels, because the bilinear blend blurs those less.
   */
  blur: number;
}

/**
 * Computes the luma weights of a site. The mean is taken over a box as wide as a chroma sample, and the gradient and
 * the curvature are the first and second differences of that mean:
 *
 *     pixels       ●     ●  ○  ●     ●
 *     mean               ½     ½
 *     gradient    −¼    −¼     ¼     ¼
 *     curvature    ½    −½    −½     ½
 *
 * The curvature lets the fit allow for a source whose downsampling filter was wider than the box. It is 0 for a site
 * that lies on a pixel, because all the usual filters are much alike there.
 */
export function guideAxis({ region: { start }, divisor, site, step }: ChromaSampling): GuideAxis {
  if (divisor === 1) return { corner: 0, weights: [[1, 0, 0]], blur: 0 };
  const first = Math.floor(site - (divisor - 1) / 2) - 1;
  const box = (pixel: number) => Math.min(Math.max((divisor + 1) / 2 - Math.abs(pixel - site), 0), 1) / divisor;
  const weights = Array.from({ length: divisor + 3 }, (_, i): SiteWeights => {
    const before = box(first + i - 1);
    const current = box(first + i);
    const after = box(first + i + 1);
    return [current, (before - after) / 2, site % 1 ? before - 2 * current + after : 0];
  });
  return { corner: (start % (divisor * step)) + step * first, weights, blur: site % 1 ? 1 / 4 : 1 / 8 };
}

const siteCount = ({ first, last }: ChromaAxis) => Math.max(last - first + 1, 0);

/**
 * Returns the size of a texture with one texel per site, in which the second field's sites are below the first field's.
 * Adding `shifts[field]` to a site's coordinates gives its texel.
 */
export function siteTextureLayout(
  samplingBounds: readonly { chroma: readonly [ChromaAxis, ChromaAxis] }[],
): Size & { shifts: number[][] } {
  const size = { width: 0, height: 0 };
  const shifts = samplingBounds.map(({ chroma: [x, y] }) => {
    const top = size.height;
    size.width = siteCount(x);
    size.height += siteCount(y);
    return [-x.first, top - y.first];
  });
  return { ...size, shifts };
}
