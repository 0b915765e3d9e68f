// Detects a colour filter that is not a 2×2 Bayer pattern, such as RGB-IR or quad Bayer. V4L2 has no formats for those,
// so drivers announce them as Bayer. In a Bayer mosaic, photosites that are two apart have the same colour, so neither
// is consistently brighter than the other.

import type { Job } from '../../../renderer/plan/job.js';
import { mean } from '../../guess/sampled-frame.js';
import type { Detector } from '../detector.js';
import { sampleBlocks } from '../samples.js';

/** The sides of the patterns that sensors use: 4 for RGB-IR and quad Bayer, and 6 for X-Trans and 3×3 binning. */
const SIDES = [4, 6];
const MIN_BLOCKS = 64;
/** One photosite must be the brighter of two in this share of the blocks, counting ties as half. */
const MIN_CONSISTENCY = 0.8;

type Block = ReturnType<typeof sampleBlocks>[number];

/** Whether the photosite at (x, y) differs in colour from the one that is (dx, dy) further on. */
function differs(blocks: Block[], x: number, y: number, dx: number, dy: number): boolean {
  const balance = mean(blocks, (at) => Math.sign(at(x, y) - at(x + dx, y + dy)));
  return (1 + Math.abs(balance)) / 2 > MIN_CONSISTENCY;
}

function describePattern(job: Job, side: number): string | undefined {
  const blocks = sampleBlocks(job, side, 32);
  if (blocks.length < MIN_BLOCKS) return undefined;
  const cells = [0, 1, 2, 3].map((i) => [i & 1, i >> 1] as const);
  const across = cells.filter(([x, y]) => differs(blocks, x, y, 2, 0));
  const down = cells.filter(([x, y]) => differs(blocks, x, y, 0, 2));
  // Fine stripes differ along one axis only. A gradient makes all neighbours differ, but never in both directions.
  const isGradient =
    cells.every(([x, y]) => differs(blocks, x, y, 2, 0) && differs(blocks, x, y, 0, 2)) && differs(blocks, 0, 0, 1, 0);
  if (across.length === 0 || down.length === 0 || isGradient) return undefined;
  const hasUniformCells = !differs(blocks, 0, 0, 1, 0) && !differs(blocks, 0, 0, 0, 1);
  if (side === 4) return hasUniformCells ? 'a 4×4 pattern like quad Bayer' : 'a 4×4 pattern like RGB-IR';
  return 'a 6×6 pattern';
}

export const detectOtherMosaic: Detector = async ({ readFrame }) => {
  const job = await readFrame();
  if (job?.plan.format.model !== 'bayer') return undefined;
  const pattern = SIDES.map((side) => describePattern(job, side)).find(Boolean);
  if (!pattern) return undefined;
  const message = `The colour filter is not 2×2 Bayer, but has ${pattern}. Its colours cannot be right, so no gains are suggested.`;
  return { code: 'mosaic', message, fix: {}, strength: 'strong' };
};
