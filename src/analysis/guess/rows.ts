// What a dump shows once it is cut into rows, whatever the format: padding, seams and repeats.

import { best, type Dump, distance, memoize, scatter } from './dump.js';

/** The rows of an 8K frame, all planes together. */
const MAX_ROWS = 9000;

export interface Rows {
  /** Bytes at the end of every row that never change. */
  padding: number;
  /** Whether each is really two or three shorter rows side by side. */
  isMultiple: boolean;
  /** From 0 to 1: how sharply the content changes at the row that starts at this byte. */
  seam(offset: number): number;
  /** From 0 to 1: how clearly the content comes again after this many bytes. */
  repeat(length: number): number;
  /** The rows with the sharpest seams. */
  seams: number[];
  /** The lengths in bytes that repeat most clearly. */
  periods: number[];
}

const unit = (value: number) => Math.min(1, Math.max(0, value)) || 0;

function constantTail(bytes: Uint8Array, stride: number): number {
  // The top third is surely within the first plane, if there is one frame; if there are more, the top rows are.
  const rows = Math.min(Math.floor(bytes.length / stride / 3), stride >> 2);
  const isConstant = (column: number) => {
    for (let i = 0; i < 48; i++) if (bytes[scatter(i, rows) * stride + column] !== bytes[stride - 1]) return false;
    return true;
  };
  let length = 0;
  while (length < stride && isConstant(stride - 1 - length)) length++;
  return length < stride ? length : 0;
}

export function studyRows({ bytes }: Dump, stride: number): Rows {
  // Rows are compared with the next but one, for Bayer's sake. A seam then lies within two such pairs.
  const step = (offset: number, runs: number) =>
    distance(bytes, 2 * stride, runs, offset - 2 * stride, offset - stride);
  const jump = (offset: number, runs: number) => {
    // A picture's last row is often a border, so the one before it may stand in.
    const before = Math.min(step(offset - stride, runs), 0.2 + step(offset - 2 * stride, runs));
    const usual = Math.min(before, (before + step(offset + 2 * stride, runs)) / 2);
    return Math.min(step(offset, runs), step(offset + stride, runs)) - usual || 0;
  };

  const repeat = memoize((length: number) => {
    const aside = 4 * stride;
    if (length <= 2 * aside) return 0;
    const at = (lag: number) => 0.1 + distance(bytes, lag, 200, 0, bytes.length - length - aside);
    const here = at(length);
    // The next frame matches better in step than a few rows off, and about as well as a frame matches itself there.
    const dip = 1 - here / Math.min(at(length - aside), at(length + aside));
    return unit(12 * dip - 0.25) * unit(4 - (2.5 * here) / at(aside));
  });

  const count = Math.min(MAX_ROWS, 4 * stride, Math.floor(bytes.length / stride) - 4);
  const rows = Array.from({ length: Math.max(0, count - 8) }, (_, i) => i + 8);
  const roughSeams = best(rows, 32, (row) => jump(row * stride, 4));
  const far = rows.filter((row) => row > 16 && row > stride / 32);
  const roughPeriods = best(far, 32, (row) => -distance(bytes, row * stride, 24, 0, bytes.length / 3) || 0).map(
    (row) => row * stride,
  );
  const apart = (lag: number) => distance(bytes, lag, 600, 0, bytes.length - stride);
  return {
    padding: constantTail(bytes, stride),
    isMultiple: [2, 3].some((parts) => stride % parts === 0 && apart(stride / parts) < 1.02 * apart(stride)),
    seam: memoize((offset: number) => unit(1.5 * jump(offset, 64) - 0.2)),
    repeat,
    seams: best(roughSeams, 4, (row) => jump(row * stride, 64)),
    periods: best(roughPeriods, 3, (length) => repeat(length) - length / bytes.length / 10).filter(repeat),
  };
}
