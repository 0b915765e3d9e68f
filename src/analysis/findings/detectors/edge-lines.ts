// Detects rows or columns at the edges of a sensor's frame that are not picture: embedded data, optical black, or junk.
// Such lines end at a seam that runs along the whole edge, and they do not resemble the picture beside them.

import type { Job } from '../../../renderer/plan/job.js';
import { scatter } from '../../guess/dump.js';
import { mean, quantile } from '../../guess/sampled-frame.js';
import type { Detector } from '../detector.js';
import { readSamples } from '../samples.js';

/** An edge has at most this many such lines, and they take at most this share of the frame. */
const MAX_LINES = 64;
const MAX_SHARE = 1 / 12;
const MIN_SIDE = 48;
const SAMPLES_PER_LINE = 192;

/** At a seam, lines differ by this many times more than the picture's lines do, at this share of the samples. */
const SEAM_RATIO = 3;
const MIN_SEAM_SHARE = 0.8;

type Line = number[];

const differences = (a: Line, b: Line) => a.map((code, i) => Math.abs(code - b[i]!));

/** Whether two lines rise and fall together, as the lines of one picture do. */
function resembles(a: Line, b: Line): boolean {
  const centered = (line: Line, center = mean(line, (code) => code)) => line.map((code) => code - center);
  const dot = (x: Line, y: Line) => x.reduce((total, value, i) => total + value * y[i]!, 0);
  const x = centered(a);
  const y = centered(b);
  return dot(x, y) > 0.5 * Math.sqrt(dot(x, x) * dot(y, y));
}

/** Returns how many of the `lines`, which are listed from an edge inwards, are not picture. */
function countForeignLines(lines: Line[], maxCount: number): number {
  // Lines that are two apart have the same colours in a Bayer mosaic.
  const change = (index: number) => differences(lines[index]!, lines[index + 2]!);
  function isSeamAt(count: number): boolean {
    const usual = Math.max(quantile(change(count), 0.5), quantile(change(count + 1), 0.5));
    // A drawn picture has no noise, and may have any kind of border.
    if (usual === 0) return false;
    // Optical black is flat, so even a small step from it stands out beside a detailed picture.
    const outer = lines[count - 1]!;
    const noise = Math.min(usual, 1 + (quantile(outer, 0.9) - quantile(outer, 0.1)) / 2);
    return mean(change(count - 1), (difference) => Number(difference > SEAM_RATIO * noise)) > MIN_SEAM_SHARE;
  }
  const isForeign = (index: number, count: number) => !resembles(lines[index]!, lines[count + ((count + index) & 1)]!);
  for (let count = maxCount; count > 0; count--) {
    if (isSeamAt(count) && lines.slice(0, count).every((_, index) => isForeign(index, count))) return count;
  }
  return 0;
}

/** Returns the number of lines that are not picture at the start and at the end of one axis. */
function measureAxis(job: Job, isRows: boolean): [number, number] {
  const { width, height } = job.plan.picture;
  const [length, across] = isRows ? [height, width] : [width, height];
  const maxCount = Math.min(MAX_LINES, Math.floor(MAX_SHARE * length));
  const positions = new Int32Array(SAMPLES_PER_LINE).map((_, i) => scatter(i, across));
  function countFrom(indexOf: (i: number) => number): number {
    const indices = new Int32Array(maxCount + 4).map((_, i) => indexOf(i));
    const at = isRows ? readSamples(job, positions, indices) : readSamples(job, indices, positions);
    const lines = Array.from(indices, (_, line) =>
      Array.from(positions, (_, i) => (isRows ? at(i, line) : at(line, i))),
    );
    return countForeignLines(lines, maxCount);
  }
  return [countFrom((i) => i), countFrom((i) => length - 1 - i)];
}

export const detectEdgeLines: Detector = async ({ readFrame }) => {
  const job = await readFrame();
  if (!job || job.frame.crop || job.plan.settings.field !== 'none') return undefined;
  const { format, picture } = job.plan;
  if (!['bayer', 'luma'].includes(format.info.family) || Math.min(picture.width, picture.height) < MIN_SIDE)
    return undefined;
  const [top, bottom] = measureAxis(job, true);
  const [left, right] = measureAxis(job, false);
  const parts = Object.entries({ top, bottom, left, right }).flatMap(([edge, count], i) =>
    count > 0 ? `${count} ${i < 2 ? 'row' : 'column'}${count === 1 ? '' : 's'} at the ${edge}` : [],
  );
  if (parts.length === 0) return undefined;
  return {
    code: 'edge-lines',
    message: `The frame has lines that are not picture, such as embedded data or optical black: ${parts.join(', ')}.`,
    fix: { crop: { x: left, y: top, width: picture.width - left - right, height: picture.height - top - bottom } },
    strength: 'strong',
  };
};
