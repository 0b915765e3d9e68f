// Reads a sparse sample of a frame's first channel, for the detectors that look at code values.

import { gridReader } from '../../formats/codes.js';
import type { Job } from '../../renderer/plan/job.js';
import { sum } from '../../util/bytes.js';
import { scatter } from '../guess/dump.js';
import { quantile } from '../guess/sampled-frame.js';

/**
 * Reads the code values on a grid of columns and rows of the buffer, and returns them by their indices in that grid.
 */
export function readSamples({ plan, planes }: Job, columns: Int32Array, rows: Int32Array, channel = 0) {
  const codes = new Float64Array(columns.length * rows.length);
  gridReader(plan, channel, columns, rows.length)(planes, rows, codes);
  return (x: number, y: number) => codes[y * columns.length + x]!;
}

/**
 * Returns square blocks of code values from all over the picture, or none if the picture is too small. Each block
 * starts at a multiple of `side` in both directions, so a position in a block has the same colour in every block.
 */
export function sampleBlocks(
  job: Job,
  side: number,
  perAxis: number,
  channel = 0,
): ((x: number, y: number) => number)[] {
  const { picture, fieldLayout, format } = job.plan;
  const [{ first, last }] = fieldLayout.regions;
  function positions(start: number, end: number): Int32Array {
    const firstBlock = Math.ceil(start / side);
    const blocks = Math.max(Math.floor(end / side) - firstBlock, 0);
    const chosen = new Set(Array.from({ length: blocks > 0 ? perAxis : 0 }, (_, i) => firstBlock + scatter(i, blocks)));
    return Int32Array.from([...chosen].flatMap((block) => Array.from({ length: side }, (_, i) => block * side + i)));
  }
  const columns = positions(picture.x, picture.x + picture.width / format.views);
  const rows = positions(first, last + 1);
  if (columns.length === 0 || rows.length === 0) return [];
  const at = readSamples(job, columns, rows, channel);
  const across = columns.length / side;
  return Array.from({ length: (across * rows.length) / side }, (_, i) => {
    const left = side * (i % across);
    const top = side * Math.floor(i / across);
    return (x, y) => at(left + x, top + y);
  });
}

/**
 * Returns whether a channel is flat apart from noise. In a picture, blocks differ from each other by much more than the
 * noise within them explains.
 */
export function isFeatureless(job: Job, channel = 0): boolean {
  const blocks = sampleBlocks(job, 4, 40, channel);
  // Square roots keep a few hot pixels from dominating.
  const sumOfRoots = (differences: number[]) => sum(differences.map((each) => Math.sqrt(Math.abs(each))));
  // Both differences compare sums of two samples of the same colour, so noise alone makes them equal.
  const noise = blocks.map((at) => Math.abs(at(0, 0) + at(2, 2) - at(2, 0) - at(0, 2)));
  const levels = blocks.map((at) => at(0, 0) + at(2, 2));
  const between = levels.map((level, i) => level - levels[scatter(i, levels.length)]!);
  // A small object hardly changes those sums, but it moves all of a block's samples the same way.
  const median = quantile(levels, 0.5) / 2;
  const limit = 4 * quantile(noise, 0.5) + 2;
  const objects = blocks.filter(
    (at) => Math.min(...[at(0, 0), at(2, 0), at(0, 2)].map((code) => Math.abs(code - median))) > limit,
  );
  return blocks.length >= 16 && objects.length < 4 && sumOfRoots(between) <= 1.25 * sumOfRoots(noise);
}
