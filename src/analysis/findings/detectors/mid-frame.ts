// Detects a capture that starts partway through a frame, as one from a pipe or a serial link does. Each picture is then
// the end of one frame above the start of the next. It has one seam across its whole width, and the picture continues
// smoothly from its last row into the next picture's first.

import { sum } from '../../../util/bytes.js';
import { topScoring } from '../../guess/dump.js';
import type { Detector } from '../detector.js';
import { CLEAR_SEAM, measureSeams, type Seams } from '../seams.js';

// These limits are in the unit of seams.ts.
const MIN_SEAM = 0.75;
/** The seam must be this many times stronger than any at the declared start of a frame. */
const MIN_RATIO = 3;
/** Rows that change less than this are flat, and flat rows continue into each other wherever they come from. */
const MIN_DETAIL = 0.3;
/** Any other seam must be weaker than this share of the frame's start, or the picture may just be striped. */
const MAX_OTHER_SEAM = 0.7;

/**
 * Returns the byte near `offset` at which a frame starts. A capture may start anywhere in a row, and the true start has
 * both a seam between rows and one between columns.
 */
function refineStart(
  offset: number,
  seamAt: (offset: number) => number,
  { stride, period, columnChange }: Seams,
): number {
  const columns = [
    0,
    ...topScoring(
      Array.from({ length: stride }, (_, i) => i),
      16,
      columnChange,
    ),
  ];
  const starts = columns.flatMap((column) => [offset - stride + column, offset + column]).filter((start) => start > 0);
  // Neutral chroma shows no seam, which leaves the start uncertain by a byte, so aligned starts are favoured.
  const alignment = (start: number) => (start % period === 0 ? 0.15 : 0) + (start % stride === 0 ? 0.25 : 0);
  return (
    topScoring(starts, 1, (start) => columnChange(start % stride) + 2 * seamAt(start) + alignment(start))[0] ?? offset
  );
}

/** Returns where the first whole frame starts and how strong its seam is, if one seam stands out from all others. */
function findFrameStart(seams: Seams): { start: number; strength: number } | undefined {
  const { stride, frameBytes, planeOffsets, rowChange, startSeam, endSeam } = seams;
  /** A seam of the layout is in the same place in every frame, unlike an edge that moves through the scene. */
  function seamAt(offset: number): number {
    const inFrames = [offset % frameBytes, (offset % frameBytes) + frameBytes];
    const strengths = inFrames.map((at) => Math.min(startSeam(at), endSeam(at))).filter(Number.isFinite);
    return strengths.length > 0 ? Math.min(...strengths) : 0;
  }
  const rowStarts = Array.from({ length: Math.floor(frameBytes / stride) }, (_, row) => row * stride);
  const strongest = topScoring(rowStarts, 12, seamAt);
  const planeStartsFrom = (start: number) => planeOffsets.map((offset) => (start + offset) % frameBytes);

  // The second plane starts at a seam too. If the two planes have the same size, luma is the one with more detail.
  function score(start: number): number {
    const inFirstPlane = [0.1, 0.25, 0.4].map((share) => (start + Math.floor(share * frameBytes)) % frameBytes);
    const detail = planeOffsets.length > 1 ? sum(inFirstPlane.map((offset) => rowChange(offset) || 0)) : 0;
    return Math.min(...planeStartsFrom(start).slice(0, 2).map(seamAt)) + detail / 10;
  }
  const seam = refineStart(topScoring(strongest, 1, score)[0] ?? 0, seamAt, seams);
  const strength = seamAt(seam);
  const isRival = (offset: number) => seamAt(offset) > MAX_OTHER_SEAM * strength;
  // A single outlier row makes two equal seams. It is more often the last row of a frame than the first.
  const start = isRival(seam + stride) ? seam + stride : seam;
  const isExplained = (offset: number) => planeStartsFrom(start).some((each) => Math.abs(offset - each) < 4 * stride);
  return strongest.some((offset) => !isExplained(offset) && isRival(offset)) ? undefined : { start, strength };
}

export const detectMidFrameStart: Detector = ({ dump, declared }) => {
  const seams = dump?.isWholeFile && measureSeams(dump);
  if (!dump || !seams || declared.sizeImage !== undefined || declared.offsets) return undefined;
  const { frameBytes, rowChange, startSeam, endSeam } = seams;
  const declaredSeam = Math.max(startSeam(frameBytes), endSeam(frameBytes));
  const found = declaredSeam < CLEAR_SEAM && rowChange(frameBytes) > MIN_DETAIL && findFrameStart(seams);
  if (!found || found.strength < Math.max(MIN_SEAM, MIN_RATIO * declaredSeam) || found.start + frameBytes > dump.size)
    return undefined;
  return {
    code: 'mid-frame',
    message:
      'The capture starts partway through a frame, so each picture joins two frames. ' +
      `The first whole frame starts ${found.start} bytes later.`,
    fix: { skip: (declared.skip ?? 0) + found.start },
    strength: 'strong',
  };
};
