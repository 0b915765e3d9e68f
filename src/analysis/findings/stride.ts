// Detects a wrong stride. Each row of a picture resembles the next, so the true stride is the distance at which bytes
// differ least. The file's length and the usual alignments decide close cases. The check compares raw bytes, so its
// result holds whatever the packing turns out to be.

import { checkFormatAndSize, planeExtent } from '../../formats/layout.js';
import { roundUp } from '../../formats/tilings.js';
import { distanceAtLag, memoize, topScoring } from '../guess/dump.js';
import { findStrideCandidates } from '../guess/strides.js';
import { type DeclaredDump, tryLayout } from './declared-dump.js';
import { listPlacements } from './placements.js';

const ALIGNMENTS = Array.from({ length: 13 }, (_, power) => 2 ** power);

/**
 * How many times more the rows must differ at the declared stride than at the found one. The ratio depends on which of
 * the two strides fits the file's length.
 */
const MIN_DIFFERENCE_RATIO = { onlyFoundFits: 1.02, neitherFits: 1.12, declaredFits: 1.3 };

/**
 * The share by which a stride's row difference is increased if the stride does not fit the file's length, or does not
 * have a usual alignment.
 */
const PENALTIES = { length: 0.1, alignment: 0.06 };

/**
 * A candidate stride must be longer than this share of a declared row. Rows that are only a little shorter still form a
 * picture, but much shorter ones may be halves of the true rows.
 */
const MIN_ROW_SHARE = 0.85;

export interface DetectedStride {
  /** The stride that was declared, or that the width implies, in bytes. */
  declaredStride: number;
  /** A different stride, if the bytes clearly show one. It may be too short for a row of the declared width. */
  found?: number;
}

export function detectStride(dump: DeclaredDump): DetectedStride {
  const { bytes, size, declared } = dump;
  const format = checkFormatAndSize(declared);
  const plane = format.planes[0]!;
  const { rowBytes, rows } = planeExtent(plane, declared.width, declared.height);
  const declaredStride = tryLayout(declared)?.layout[0]?.bytesPerLine ?? [declared.bytesPerLine].flat()[0] ?? rowBytes;
  if (plane.tiling || plane.group.rows > 1 || Math.min(rows, bytes.length / declaredStride) < 12)
    return { declaredStride };

  // A sensor's samples may be packed more tightly than was declared.
  const isSensor = format.components.length === 1;
  const rowLengths = isSensor ? [rowBytes, Math.ceil((declared.width * format.info.depth) / 8)] : [rowBytes];
  const aligned = rowLengths.flatMap((length) => ALIGNMENTS.map((step) => roundUp(length, step)));
  const fitsLength = memoize((bytesPerLine: number) => {
    const width = bytesPerLine < rowBytes ? 1 : declared.width;
    return listPlacements({ ...dump, declared: { ...declared, width, bytesPerLine } }).some(
      ({ frameSpacing }) => frameSpacing,
    );
  });

  // In a Bayer mosaic, and in interlaced video with motion, a row is most similar to the row two below it.
  const end = Math.floor(bytes.length / 2);
  const differenceAt = (lag: number) => 0.05 + distanceAtLag(bytes, lag, 3000, 0, end);
  const rowDifference = memoize((stride: number) => Math.min(differenceAt(stride), differenceAt(2 * stride)));
  const score = (stride: number) =>
    rowDifference(stride) *
    (1 + (fitsLength(stride) ? 0 : PENALTIES.length) + (aligned.includes(stride) ? 0 : PENALTIES.alignment));

  const strideToFillFile = Math.round(
    (declaredStride * size) / (listPlacements(dump)[0]?.end ?? declaredStride * rows),
  );
  const candidates = [...aligned, strideToFillFile, ...findStrideCandidates(dump).likely].filter(
    (stride) => stride > MIN_ROW_SHARE * Math.min(...rowLengths) && 8 * stride < bytes.length,
  );
  // Every multiple of the stride scores about as well, so a small penalty makes the shortest of them win.
  const [found] = topScoring(new Set(candidates), 1, (stride) => -score(stride) - 1e-3 * Math.log(stride));
  if (!found || found === declaredStride) return { declaredStride };
  const isCredible = fitsLength(found) || (aligned.includes(found) && !fitsLength(declaredStride));
  if (!isCredible) return { declaredStride };
  let minRatio = MIN_DIFFERENCE_RATIO.neitherFits;
  if (fitsLength(declaredStride)) minRatio = MIN_DIFFERENCE_RATIO.declaredFits;
  else if (fitsLength(found)) minRatio = MIN_DIFFERENCE_RATIO.onlyFoundFits;
  return rowDifference(declaredStride) > minRatio * rowDifference(found)
    ? { declaredStride, found }
    : { declaredStride };
}
