// Detects a capture that starts partway through a frame, as one from a pipe or a serial link does. Each picture is then
// the end of one frame above the start of the next. It has one seam across its whole width, and the picture continues
// smoothly from its last row into the next picture's first.

import { sum } from '../../../util/bytes.js';
import { topScoring } from '../../guess/dump.js';
import type { Detector } from '../detector.js';
import { CLEAR_SEAM, measureSeams, type Seams } from '../seams.js';

// These limits are in the unit of seams.ts.
const MIN_SEAM = 0.75;
/** Where the picture continues, the rows change by no more than this beyond their usual change. */
const MAX_CONTINUOUS = 0.35;
/** Rows that change less than this are flat, and flat rows continue into each other wherever they come from. */
const MIN_DETAIL = 0.3;
/** Any other seam must be weaker than this share of the frame's start, or the picture may just be striped. */
const MAX_OTHER_SEAM = 0.7;

/** Returns the byte within a row at which the true rows start. */
function findRowStart({ stride, period, columnChange }: Seams): number {
  const columns = Array.from({ length: Math.floor(stride / period) }, (_, i) => i * period);
  const [best = 0] = topScoring(columns, 1, columnChange);
  return columnChange(best) > columnChange(0) + CLEAR_SEAM / 2 ? best : 0;
}

export const detectMidFrameStart: Detector = ({ dump, declared }) => {
  const seams = dump?.isWholeFile && measureSeams(dump);
  if (!dump || !seams || declared.sizeImage !== undefined || declared.offsets) return undefined;
  const { stride, frameBytes, planeOffsets, rowChange, startSeam, endSeam } = seams;
  const seamAt = (offset: number) => Math.min(startSeam(offset), endSeam(offset));
  if (!(Math.max(startSeam(frameBytes), endSeam(frameBytes)) < MAX_CONTINUOUS && rowChange(frameBytes) > MIN_DETAIL))
    return undefined;

  /** A seam of the layout is in the same place in every frame, unlike an edge that moves through the scene. */
  const repeatedSeamAt = (offset: number) => {
    const strengths = [offset % frameBytes, (offset % frameBytes) + frameBytes].map(seamAt).filter(Number.isFinite);
    return strengths.length > 0 ? Math.min(...strengths) : 0;
  };
  const rowStart = findRowStart(seams);
  const starts = Array.from({ length: Math.floor(frameBytes / stride) }, (_, row) => rowStart + row * stride);
  const strongest = topScoring(starts, 12, repeatedSeamAt);
  const boundariesFrom = (start: number) => planeOffsets.map((offset) => (start + offset) % frameBytes);
  // Each plane starts at a seam too, so the frame starts at the seam from which the others are the right distance.
  const weakestBoundary = (offset: number) => Math.min(...boundariesFrom(offset).slice(0, 2).map(repeatedSeamAt));
  // If two planes have the same size, either seam fits. Luma has more detail than chroma.
  const detailAfter = (offset: number) =>
    sum(
      [0.1, 0.25, 0.4].map(
        (share) => rowChange((offset + stride * Math.floor((share * frameBytes) / stride)) % frameBytes) || 0,
      ),
    );
  const [seam = 0] = topScoring(
    strongest,
    1,
    (offset) => weakestBoundary(offset) + (planeOffsets.length > 1 ? detailAfter(offset) / 10 : 0),
  );
  const strength = repeatedSeamAt(seam);
  // A lone odd row makes two equal seams. It is more often the last row of a frame than the first.
  const start = repeatedSeamAt(seam + stride) > MAX_OTHER_SEAM * strength ? seam + stride : seam;
  const isExplained = (offset: number) =>
    boundariesFrom(start).some((boundary) => Math.abs(offset - boundary) < 4 * stride);
  const hasOtherSeam = strongest.some(
    (offset) => !isExplained(offset) && repeatedSeamAt(offset) > MAX_OTHER_SEAM * strength,
  );
  if (strength < MIN_SEAM || hasOtherSeam || start + frameBytes > dump.size) return undefined;
  return {
    code: 'mid-frame',
    message: `The capture starts partway through a frame, so each picture joins two frames. The first whole frame starts ${start} bytes later.`,
    fix: { skip: (declared.skip ?? 0) + start },
    strength: 'strong',
  };
};
