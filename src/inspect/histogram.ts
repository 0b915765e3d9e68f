import type { Job } from '../plan/job.js';
import { codeRows, componentName } from './samples.js';

/** One channel's codes. `counts` has an entry for every code. */
export interface Histogram {
  name: string;
  bits: number;
  counts: Uint32Array;
  /** The entries to a code: 1, but one for each millimetre where the codes are floats. */
  perCode: number;
  min: number;
  max: number;
}

/** Counts the codes of each colour channel inside the crop. Rows are skipped to read about `budget` pixels. */
export function histograms(job: Job, budget = Number.POSITIVE_INFINITY): Histogram[] {
  const { format, picture } = job.plan;
  // Odd, so that both fields and both kinds of Bayer row are seen.
  const step = Math.ceil((picture.width * picture.height) / budget) | 1;
  return format.components.slice(0, 3).map(({ channel, plane, bits: stored }) => {
    const [bits, perCode] = plane.packing.float ? [16, 1000] : [stored, 1];
    const counts = new Uint32Array(2 ** bits);
    for (const { codes } of codeRows(job, channel, picture, step)) {
      for (const code of codes) {
        const entry = Math.min(Math.round(code * perCode), counts.length - 1);
        counts[entry] = (counts[entry] ?? 0) + 1;
      }
    }
    const [min, max] = [counts.findIndex(Boolean) / perCode, counts.findLastIndex(Boolean) / perCode];
    return { name: componentName(format, channel), bits, counts, perCode, min, max };
  });
}

/** `'unclear'`: a picture with no blacks or whites fits either range. */
export type RangeVerdict = 'limited' | 'full' | 'unclear';

/** Limited-range video overshoots a little at sharp edges, so a few strays, and near misses, prove nothing. */
const STRAYS = 0.005;
const NEAR_MISS = 4;
/** How close to limited range's black or white, in 8-bit codes, counts as reaching it. */
const REACHES = 8;

/** Which range these channels (luma alone, or R, G and B) seem to use. */
export function judgeRange(channels: readonly Histogram[]): RangeVerdict {
  let [total, outside, atEnds] = [0, 0, 0];
  for (const { counts, bits } of channels) {
    counts.forEach((count, code) => {
      const level = code / 2 ** (bits - 8);
      const beyond = Math.max(16 - level, level - 235);
      total += count;
      if (beyond > NEAR_MISS) outside += count;
      else if (beyond >= -REACHES) atEnds += count;
    });
  }
  if (outside > STRAYS * total) return 'full';
  return atEnds > Math.max(STRAYS * total, 10 * outside) ? 'limited' : 'unclear';
}
