// Detects rows or columns at the edges of a sensor's frame that are not image data: embedded data, optical black, or
// junk. Such lines end at a seam that runs along the whole edge, and they do not resemble the picture beside them.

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

const spreadOf = (line: Line) => (quantile(line, 0.9) - quantile(line, 0.1)) / 2;
const differences = (a: Line, b: Line) => a.map((code, i) => Math.abs(code - b[i]!));

/** Whether two lines have their edges in the same places, as the lines of one picture do. */
function resembles(a: Line, b: Line): boolean {
  const centered = (line: Line, center = mean(line, (code) => code)) => line.map((code) => code - center);
  const dot = (x: Line, y: Line) => x.reduce((total, value, i) => total + value * y[i]!, 0);
  const x = centered(a);
  const y = centered(b);
  return Math.abs(dot(x, y)) > 0.5 * Math.sqrt(dot(x, x) * dot(y, y));
}

/** Returns how many of the `lines`, which are listed from an edge inwards, are not image data. */
function countNonImageLines(lines: Line[], maxCount: number): number {
  // Lines that are two apart have the same colours in a Bayer mosaic.
  const change = (index: number) => differences(lines[index]!, lines[index + 2]!);
  function isSeamAt(count: number): boolean {
    const changes = [count, count + 1].map((index) => quantile(change(index), 0.5));
    // A synthetic image has no noise, and may have any kind of border.
    if (changes.includes(0)) return false;
    const usual = Math.max(...changes);
    const outerSpread = spreadOf(lines[count - 1]!);
    // A step from one flat line to another is part of a grey scale.
    if (Math.max(outerSpread, spreadOf(lines[count]!)) < SEAM_RATIO * usual) return false;
    // Optical black is flat, so even a small step from it stands out beside a detailed picture.
    const noise = Math.min(usual, 1 + outerSpread);
    return mean(change(count - 1), (difference) => Number(difference > SEAM_RATIO * noise)) > MIN_SEAM_SHARE;
  }
  // Only the innermost seam counts, because a pattern such as a checkerboard has one after each row of squares.
  let count = maxCount;
  while (count > 0 && !isSeamAt(count)) count--;
  // Beside a dark picture, the seam may show on only one of the two kinds of Bayer line, which leaves one line behind.
  const followsOuter =
    count > 0 && 3 * quantile(differences(lines[count]!, lines[count - 1]!), 0.9) < quantile(change(count), 0.9);
  if (followsOuter) count++;
  const isImage = (line: Line, index: number) => resembles(line, lines[count + ((count + index) & 1)]!);
  return lines.slice(0, count).some(isImage) ? 0 : count;
}

/** Returns the number of lines that are not image data at the start and at the end of one axis. */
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
    return countNonImageLines(lines, maxCount);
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
    message: `The frame has lines that are not image data, such as embedded data or optical black: ${parts.join(', ')}.`,
    fix: { crop: { x: left, y: top, width: picture.width - left - right, height: picture.height - top - bottom } },
    strength: 'strong',
  };
};
