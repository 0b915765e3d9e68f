// Detects a colour filter that is not a 2×2 Bayer pattern, such as RGB-IR or quad Bayer. V4L2 has no formats for those,
// so drivers announce them as Bayer. In a Bayer mosaic, photosites that are two apart have the same colour, so they
// agree better than those that are further apart. In a larger pattern, the photosites one period apart agree better.

import type { Job } from '../../../renderer/plan/job.js';
import { mean } from '../../guess/sampled-frame.js';
import type { Detector } from '../detector.js';
import { sampleBlocks } from '../samples.js';

/** The periods of the patterns that sensors use: 4 for RGB-IR and quad Bayer, and 6 for X-Trans and 3×3 binning. */
const PERIODS = [4, 6];
const MIN_BLOCKS = 64;
/** The least ratio of the difference at two photosites to that at one period. A Bayer mosaic gives 0.95 or less. */
const MIN_RATIO = 1.1;

function describePattern(job: Job, period: number): string | undefined {
  const blocks = sampleBlocks(job, 2 * period, 24);
  if (blocks.length < MIN_BLOCKS) return undefined;
  const spread = (difference: (at: (typeof blocks)[number]) => number) =>
    mean(blocks, (at) => Math.sqrt(Math.floor(Math.abs(difference(at)))));
  /** Whether the photosite `distance` steps from (x, y) has another colour. A step is (dx, dy). */
  function differs(x: number, y: number, dx: number, dy: number, distance: number): boolean {
    const along = (at: (typeof blocks)[number], steps: number) => at(x + steps * dx, y + steps * dy);
    // The prediction is interpolated, so that a gradient does not count as a difference.
    const error = spread(
      (at) => along(at, distance) - along(at, 0) - ((along(at, period) - along(at, 0)) * distance) / period,
    );
    return error > MIN_RATIO * spread((at) => along(at, period) - along(at, 0));
  }
  // Fine stripes in the scene repeat along one axis only, so both axes must show the period.
  const sites = [0, 1, 2, 3].map((i) => [i & 1, i >> 1] as const);
  if (!sites.some(([x, y]) => differs(x, y, 1, 0, 2)) || !sites.some(([x, y]) => differs(x, y, 0, 1, 2)))
    return undefined;
  if (period === 6) return 'a 6×6 pattern';
  return differs(0, 0, 1, 0, 1) ? 'a 4×4 pattern like RGB-IR' : 'a 4×4 pattern like quad Bayer';
}

export const detectOtherMosaic: Detector = async ({ readFrame }) => {
  const job = await readFrame();
  if (job?.plan.format.model !== 'bayer') return undefined;
  const pattern = PERIODS.map((period) => describePattern(job, period)).find(Boolean);
  if (!pattern) return undefined;
  const message = `The colour filter is not 2×2 Bayer, but has ${pattern}, so the picture's colours cannot be right.`;
  return { code: 'mosaic', message, fix: {}, strength: 'strong' };
};
