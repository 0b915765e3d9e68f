// Measures a dump once it has been split into rows of a given stride, without knowing its format. Three signs show
// where rows, planes and frames end:
//
// - Padding: bytes at the end of every row that never change.
// - Seams: rows at which the content changes abruptly, as it does where a new plane or frame starts.
// - Periods: lengths after which the content repeats, as it does from one frame to the next.

import { type Dump, distanceAtLag, memoize, scatter, topScoring } from './dump.js';

/** The most rows that are searched. This covers all the planes of an 8K frame. */
const MAX_ROWS = 9000;

export interface RowAnalysis {
  /** The number of bytes at the end of every row that never change. */
  paddingBytes: number;
  /** Whether the stride is two or three times the true one, so that each row is several rows side by side. */
  isStrideMultiple: boolean;
  /** Returns how abruptly the content changes at the row that starts at byte `offset`, from 0 to 1. */
  seamStrength(offset: number): number;
  /** Returns how clearly the content repeats after `length` bytes, from 0 to 1. */
  repeatStrength(length: number): number;
  /** The indices of the rows with the strongest seams. */
  seamRows: number[];
  /** The lengths, in bytes, after which the content repeats most clearly. */
  periods: number[];
}

const clampToUnit = (value: number) => Math.min(1, Math.max(0, value)) || 0;

function countConstantTailBytes(bytes: Uint8Array, stride: number): number {
  // Only rows of the first plane may be checked. In a file of one frame, the top third of the rows belongs to that
  // plane. For a file of several frames, the count is also limited to a quarter of the stride.
  const rows = Math.min(Math.floor(bytes.length / stride / 3), stride >> 2);
  const isConstant = (column: number) => {
    for (let i = 0; i < 48; i++) if (bytes[scatter(i, rows) * stride + column] !== bytes[stride - 1]) return false;
    return true;
  };
  let length = 0;
  while (length < stride && isConstant(stride - 1 - length)) length++;
  return length < stride ? length : 0;
}

export function analyzeRows({ bytes }: Dump, stride: number): RowAnalysis {
  // Each row is compared with the row two above it, which has the same colours in a Bayer mosaic. A seam therefore
  // shows in two consecutive comparisons.
  const rowChange = (offset: number, runs: number) =>
    distanceAtLag(bytes, 2 * stride, runs, offset - 2 * stride, offset - stride);
  const excessChange = (offset: number, runs: number) => {
    // A picture's last row is often a border, so the row before it may serve as the baseline instead.
    const before = Math.min(rowChange(offset - stride, runs), 0.2 + rowChange(offset - 2 * stride, runs));
    const baseline = Math.min(before, (before + rowChange(offset + 2 * stride, runs)) / 2);
    return Math.min(rowChange(offset, runs), rowChange(offset + stride, runs)) - baseline || 0;
  };

  const repeatStrength = memoize((length: number) => {
    const misalignment = 4 * stride;
    if (length <= 2 * misalignment) return 0;
    const distanceAt = (lag: number) => 0.1 + distanceAtLag(bytes, lag, 200, 0, bytes.length - length - misalignment);
    const aligned = distanceAt(length);
    // The next frame matches better when it is aligned than when it is four rows off. It also matches about as well as
    // a frame matches itself four rows further down.
    const dip = 1 - aligned / Math.min(distanceAt(length - misalignment), distanceAt(length + misalignment));
    return clampToUnit(12 * dip - 0.25) * clampToUnit(4 - (2.5 * aligned) / distanceAt(misalignment));
  });

  const count = Math.min(MAX_ROWS, 4 * stride, Math.floor(bytes.length / stride) - 4);
  const rows = Array.from({ length: Math.max(0, count - 8) }, (_, i) => i + 8);
  // A cheap measurement of every row makes the shortlists, and only those are measured accurately.
  const seamShortlist = topScoring(rows, 32, (row) => excessChange(row * stride, 4));
  const periodRows = rows.filter((row) => row > 16 && row > stride / 32);
  const periodShortlist = topScoring(
    periodRows,
    32,
    (row) => -distanceAtLag(bytes, row * stride, 24, 0, bytes.length / 3) || 0,
  ).map((row) => row * stride);
  const distanceAt = (lag: number) => distanceAtLag(bytes, lag, 600, 0, bytes.length - stride);
  return {
    paddingBytes: countConstantTailBytes(bytes, stride),
    isStrideMultiple: [2, 3].some(
      (parts) => stride % parts === 0 && distanceAt(stride / parts) < 1.02 * distanceAt(stride),
    ),
    seamStrength: memoize((offset: number) => clampToUnit(1.5 * excessChange(offset, 64) - 0.2)),
    repeatStrength,
    seamRows: topScoring(seamShortlist, 4, (row) => excessChange(row * stride, 64)),
    periods: topScoring(periodShortlist, 3, (length) => repeatStrength(length) - length / bytes.length / 10).filter(
      repeatStrength,
    ),
  };
}
