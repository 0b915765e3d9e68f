// Counts the code values of each channel for the viewer's histogram, and chooses the range of bins to plot.

import type { InspectedJob } from './prepared-frame.js';
import { codeRows, componentName } from './samples.js';

/** The histogram of one channel. `counts` has a bin for every code value. */
export interface Histogram {
  name: string;
  bits: number;
  counts: Uint32Array;
  /** The number of bins for each unit of value: 1 for integer codes, and 1000 for floating-point depth in metres. */
  binsPerUnit: number;
  /** The smallest and largest values. Both are negative if none of the channel's samples is in the file. */
  min: number;
  max: number;
}

/**
 * Returns a histogram of each colour channel inside the crop. Rows are skipped so that about `pixelBudget` pixels are
 * read. Samples past the end of the file are not counted.
 */
export function histograms(job: InspectedJob, pixelBudget = Number.POSITIVE_INFINITY): Histogram[] {
  const { format, picture } = job.plan;
  // The step is odd, so that both fields and both kinds of Bayer row are sampled.
  const step = Math.ceil((picture.width * picture.height) / pixelBudget) | 1;
  return format.components.slice(0, 3).map(({ channel, plane, bits: storedBits }) => {
    const bits = plane.packing.float ? 16 : storedBits;
    const binsPerUnit = plane.packing.float ? 1000 : 1;
    const counts = new Uint32Array(2 ** bits);
    for (const { codes } of codeRows(job, channel, picture, step)) {
      for (const code of codes) {
        if (Number.isNaN(code)) continue;
        const bin = Math.min(Math.round(code * binsPerUnit), counts.length - 1);
        counts[bin] = (counts[bin] ?? 0) + 1;
      }
    }
    const min = counts.findIndex(Boolean) / binsPerUnit;
    const max = counts.findLastIndex(Boolean) / binsPerUnit;
    return { name: componentName(format, channel), bits, counts, binsPerUnit, min, max };
  });
}

/** This share of the samples at each end is ignored, because they may be stuck pixels. */
const OUTLIER_SHARE = 0.0005;
const MIN_STEP_BINS = 16;

/**
 * Returns the first and last bins in use, ignoring outliers and the bins before `first`. The list is empty if there are
 * no samples.
 */
function usedEnds(counts: Uint32Array, first: number): number[] {
  const counted = counts.subarray(first);
  const outliers = OUTLIER_SHARE * counted.reduce((total, count) => total + count, 0);
  const pastOutliers = (seen: number) => (count: number) => {
    seen += count;
    return seen > outliers;
  };
  return [counted.findIndex(pastOutliers(0)), counted.findLastIndex(pastOutliers(0))].flatMap((bin) =>
    bin < 0 ? [] : first + bin,
  );
}

/**
 * Returns the range of bins worth plotting, from `start` up to but not including `end`. It covers the bins in use, or
 * all bins if at least half are in use. The ends are round numbers, so that noise seldom moves them. With
 * `zeroIsInvalid`, code 0 marks invalid depth and is ignored.
 */
export function binsInUse(channels: readonly Histogram[], zeroIsInvalid = false): { start: number; end: number } {
  const binCount = Math.max(0, ...channels.map(({ counts }) => counts.length));
  const ends = channels.flatMap(({ counts }) => usedEnds(counts, zeroIsInvalid ? 1 : 0));
  const low = Math.min(...ends);
  const high = Math.max(...ends);
  // Channels of different bit depths, as in RGB565, have no common scale to zoom in on.
  const isMixed = channels.some(({ counts }) => counts.length !== binCount);
  if (isMixed || ends.length === 0 || high - low >= binCount / 2) return { start: 0, end: binCount };
  const step = 2 ** Math.ceil(Math.log2(Math.max((high - low) / 8, MIN_STEP_BINS)));
  // A margin on each side keeps a peak at one end from being mistaken for the edge of the plot.
  return {
    start: Math.max(step * Math.floor((low - 1) / step), 0),
    end: Math.min(step * Math.ceil((high + 2) / step), binCount),
  };
}
