// Detects the chroma siting of a 4:2:0 or 4:2:2 frame. Edges in colour usually coincide with edges in brightness, so
// the offset between the two shows where the chroma samples lie. siting-patches.ts measures small patches,
// siting-shift.ts combines them into one shift, and this file turns a clear shift into a finding.

import type { Rect } from '../../../geometry.js';
import { sitingOffsets } from '../../../renderer/plan/chroma.js';
import type { Job } from '../../../renderer/plan/job.js';
import type { Plan } from '../../../renderer/plan/plan.js';
import type { ChromaSiting } from '../../../types.js';
import type { Detector, Diagnosis } from '../detector.js';
import { type Patch, samplePatches, squaredError, type Vector2 } from '../siting-patches.js';
import { fitShift } from '../siting-shift.js';

/** The sitings that real sources use, with the most likely first. */
const SITINGS = ['center', 'left', 'top-left'] as const;

/**
 * A patch is clear if luma explains more than half of its chroma. A frame needs at least this count and this share of
 * clear patches. In noise, about 4% of the patches are clear by chance.
 */
const MIN_CLEAR_PATCHES = { count: 24, share: 0.15 };

/**
 * An axis is decided if its shift is further from 0 than both `min` and `minStandardErrors` standard errors. A shift of
 * 0 is halfway between two sitings, which are at ±0.5. Blurred chroma shortens a shift, but few things lengthen one, so
 * a shift above `max` matches none of the sitings.
 */
const SHIFT_LIMITS = { minStandardErrors: 2.5, min: 0.1, max: 0.8 };

/** The size of the evidence region in pixels, which is enough to show a patch with its surroundings. */
const EVIDENCE_SIZE = { width: 48, height: 32 };

function shiftOf(siting: ChromaSiting): Vector2 {
  const [x, y] = sitingOffsets(siting, [2, 2]);
  return [2 * x - 0.5, 2 * y - 0.5];
}

/** Returns the region around the patch that the `found` siting improves most. */
function evidenceRegion(
  { picture, fieldLayout, settings }: Plan,
  patches: readonly Patch[],
  found: ChromaSiting,
): Rect {
  const before = shiftOf(settings.chromaSiting);
  const after = shiftOf(found);
  const gain = (patch: Patch) => squaredError(patch, before) - 2 * squaredError(patch, after);
  const { x, y } = patches.reduce((best, patch) => (gain(patch) > gain(best) ? patch : best));
  // The rows of a single field are spread over the full height of the picture.
  const [{ first, last }] = fieldLayout.regions;
  const row = picture.y + Math.round(((y - first) * picture.height) / (last - first + 1));
  return { x: x - EVIDENCE_SIZE.width / 2, y: row - EVIDENCE_SIZE.height / 2, ...EVIDENCE_SIZE };
}

export function findSiting(job: Job): Diagnosis | undefined {
  const { format, settings } = job.plan;
  const [divisorX, divisorY] = format.divisors;
  if (divisorX !== 2 || divisorY > 2) return undefined;
  // In interleaved 4:2:0 fields, a chroma row may belong to either field, and motion between the fields would be
  // mistaken for a shift.
  if (divisorY === 2 && settings.field.startsWith('interlaced')) return undefined;
  const patches = samplePatches(job);
  const clearPatches = patches.filter(({ explainedShare }) => explainedShare > 0.5).length;
  if (clearPatches < Math.max(MIN_CLEAR_PATCHES.count, MIN_CLEAR_PATCHES.share * patches.length)) return undefined;

  // In a field, chroma may lie a quarter of the way between rows, so only the horizontal axis is used.
  const axes = divisorY === 2 && settings.field === 'none' ? ([0, 1] as const) : ([0] as const);
  const { shift, error } = fitShift(patches);
  if (axes.some((axis) => Math.abs(shift[axis]) > SHIFT_LIMITS.max)) return undefined;
  const decided = axes.filter(
    (axis) => Math.abs(shift[axis]) > Math.max(SHIFT_LIMITS.min, SHIFT_LIMITS.minStandardErrors * error[axis]),
  );
  if (!decided.includes(0)) return undefined;
  const fits = (siting: ChromaSiting) => decided.every((axis) => shiftOf(siting)[axis] * shift[axis] > 0);
  const [found, runnerUp] = SITINGS.filter(fits);
  if (!found || fits(settings.chromaSiting) || (runnerUp && axes.length > 1)) return undefined;
  return {
    code: 'siting',
    message:
      `Chroma looks ${found}-sited, but is read as ${settings.chromaSiting}-sited, ` +
      'so colours are slightly offset from the edges in the picture.',
    fix: { chromaSiting: found },
    strength: 'strong',
    evidence: evidenceRegion(job.plan, patches, found),
  };
}

export const detectSiting: Detector = async ({ readFrame }) => {
  const job = await readFrame();
  return job && findSiting(job);
};
