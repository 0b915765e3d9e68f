import type { Job } from '../../renderer/plan/job.js';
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
    const min = counts.findIndex(Boolean) / perCode;
    const max = counts.findLastIndex(Boolean) / perCode;
    return { name: componentName(format, channel), bits, counts, perCode, min, max };
  });
}

/** This share at each end may be stuck pixels. */
const STRAYS = 0.0005;
const FEWEST_ENTRIES = 16;

/** The first and last entries of `counts` that more than strays reach. */
function endsOf(counts: Uint32Array, first: number): number[] {
  const counted = counts.subarray(first);
  const strays = STRAYS * counted.reduce((total, count) => total + count, 0);
  const passing = (seen: number) => (count: number) => {
    seen += count;
    return seen > strays;
  };
  return [counted.findIndex(passing(0)), counted.findLastIndex(passing(0))].flatMap((at) => (at < 0 ? [] : first + at));
}

/**
 * The entries worth plotting, from `start` up to `end`: those in use, or all if over half are. The ends are round numbers, so
 * that noise seldom moves them. With `holes`, code 0 is no reading.
 */
export function entriesInUse(channels: readonly Histogram[], holes = false): { start: number; end: number } {
  const all = Math.max(0, ...channels.map(({ counts }) => counts.length));
  const ends = channels.flatMap(({ counts }) => endsOf(counts, holes ? 1 : 0));
  const low = Math.min(...ends);
  const high = Math.max(...ends);
  // RGB565's channels have no codes in common to zoom to.
  const isMixed = channels.some(({ counts }) => counts.length !== all);
  if (isMixed || ends.length === 0 || high - low >= all / 2) return { start: 0, end: all };
  const step = 2 ** Math.ceil(Math.log2(Math.max((high - low) / 8, FEWEST_ENTRIES)));
  // With room at each side, a pile at an end is not taken for the plot's edge.
  return {
    start: Math.max(step * Math.floor((low - 1) / step), 0),
    end: Math.min(step * Math.ceil((high + 2) / step), all),
  };
}
