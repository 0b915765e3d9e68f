// Which siting a picture's chroma shows, if any.

import type { Rect } from '../../geometry.js';
import { sitingOffsets } from '../../renderer/plan/chroma.js';
import type { Job } from '../../renderer/plan/job.js';
import type { Plan } from '../../renderer/plan/plan.js';
import type { ChromaSiting } from '../../types.js';
import type { Finding } from './finding.js';
import { misfit, type Pair, type Patch, samplePatches } from './siting-patches.js';
import { fitShift } from './siting-shift.js';

/** The sitings that sources have, with the likelier first. */
const SITINGS = ['center', 'left', 'top-left'] as const;

/** A picture has at least this many patches that luma mostly explains, and this share. In noise, chance gives about 4%. */
const CLEAR = { count: 24, share: 0.15 };

/**
 * An axis is decided if its shift is this far from halfway, both in standard errors and in itself. Soft chroma shortens a shift, but
 * little lengthens it, so one beyond `most` is none of these sitings.
 */
const MARGIN = { errors: 2.5, least: 0.1, most: 0.8 };

/** Pixels around a patch that show it in its setting. */
const PROOF = { width: 48, height: 32 };

function shiftOf(siting: ChromaSiting): Pair {
  const [across, down] = sitingOffsets(siting, [2, 2]);
  return [2 * across - 0.5, 2 * down - 0.5];
}

/** Around the patch that gains most. */
function proofOf({ picture, fieldLayout, settings }: Plan, patches: readonly Patch[], found: ChromaSiting): Rect {
  const before = shiftOf(settings.chromaSiting);
  const after = shiftOf(found);
  const gain = (patch: Patch) => misfit(patch, before) - 2 * misfit(patch, after);
  const { x, y } = patches.reduce((best, patch) => (gain(patch) > gain(best) ? patch : best));
  // A field's rows are spread over the whole picture.
  const [{ first, last }] = fieldLayout.regions;
  const row = picture.y + Math.round(((y - first) * picture.height) / (last - first + 1));
  return { x: x - PROOF.width / 2, y: row - PROOF.height / 2, ...PROOF };
}

export function findSiting(job: Job): Finding | undefined {
  const { format, settings } = job.plan;
  const [columns, rows] = format.divisors;
  if (columns !== 2 || rows > 2) return undefined;
  // A row of chroma may come from either of two woven fields, and what moves between them would pass for a shift.
  if (rows === 2 && settings.field.startsWith('interlaced')) return undefined;
  const patches = samplePatches(job);
  const clear = patches.filter(({ explained }) => explained > 0.5).length;
  if (clear < Math.max(CLEAR.count, CLEAR.share * patches.length)) return undefined;

  // In a field, chroma may lie a quarter of the way between rows, so only the way across is judged.
  const axes = rows === 2 && settings.field === 'none' ? ([0, 1] as const) : ([0] as const);
  const { shift, error } = fitShift(patches);
  if (axes.some((axis) => Math.abs(shift[axis]) > MARGIN.most)) return undefined;
  const decided = axes.filter((axis) => Math.abs(shift[axis]) > Math.max(MARGIN.least, MARGIN.errors * error[axis]));
  if (!decided.includes(0)) return undefined;
  const fits = (siting: ChromaSiting) => decided.every((axis) => shiftOf(siting)[axis] * shift[axis] > 0);
  const [found, rival] = SITINGS.filter(fits);
  if (!found || fits(settings.chromaSiting) || (rival && axes.length > 1)) return undefined;
  return {
    code: 'siting',
    message: `Chroma looks ${found}-sited, and is read as ${settings.chromaSiting}-sited: colour lies slightly off its edges.`,
    fix: { chromaSiting: found },
    sure: false,
    evidence: proofOf(job.plan, patches, found),
  };
}
