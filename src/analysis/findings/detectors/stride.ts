// Detects a wrong stride. Each row of a picture resembles the next, so the true stride is the distance at which bytes
// differ least. The file's length and the usual alignments decide close cases. The check compares raw bytes, so its
// result holds whatever the packing turns out to be.

import { checkFormatAndSize, frameLayout, planeExtent } from '../../../formats/layout.js';
import { roundUp } from '../../../formats/tilings.js';
import { sum } from '../../../util/bytes.js';
import { distanceAtLag, memoize, scatter, topScoring } from '../../guess/dump.js';
import { tryLayout } from '../../guess/roughness.js';
import { findStrideCandidates } from '../../guess/strides.js';
import { type DeclaredDump, fitsLength } from '../declared-dump.js';
import type { Detector, Strength } from '../detector.js';
import { listPlacements } from '../placements.js';
import { CLEAR_SEAM, measureSeams } from '../seams.js';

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

interface OtherStride {
  /** The stride that was declared, or that the width implies, in bytes. */
  declaredStride: number;
  /** The stride that the bytes show. It may be too short for a row of the declared width. */
  stride: number;
  strength: Strength;
}

/** Whether the bytes after the first `rowBytes` of each row all have one value, while those before them vary. */
function hasConstantPadding(bytes: Uint8Array, rowBytes: number, stride: number, rows: number): boolean {
  const sample = (start: number, length: number) =>
    new Set(
      Array.from({ length: 512 }, (_, i) => bytes[scatter(i, rows) * stride + start + scatter(i, length, Math.SQRT2)]),
    );
  return stride > rowBytes && sample(rowBytes, stride - rowBytes).size === 1 && sample(0, rowBytes).size > 8;
}

/**
 * Judges a stride at which the rows match better. A periodic or slanted pattern matches at many strides, so the ends of
 * the rows must confirm it: by padding, or by a seam that the declared stride lacks.
 */
function strengthOf(dump: DeclaredDump, declaredStride: number, stride: number): Strength {
  const { bytes, declared } = dump;
  const { rowBytes, rows } = planeExtent(checkFormatAndSize(declared).planes[0]!, declared.width, declared.height);
  const width = Math.min(declared.width, Math.floor((declared.width * stride) / rowBytes));
  const declaredSeam = measureSeams(dump)?.rowStartSeam() ?? 0;
  const foundSeam =
    measureSeams({ ...dump, declared: { ...declared, width, bytesPerLine: stride } })?.rowStartSeam() ?? 0;
  if (hasConstantPadding(bytes, rowBytes, stride, Math.min(rows, Math.floor(bytes.length / stride))))
    return 'conclusive';
  // A multiple of the declared stride starts its rows at some of the same places, so its seam is no separate evidence.
  const isMultiple = stride % declaredStride === 0;
  if (foundSeam > CLEAR_SEAM && declaredSeam < CLEAR_SEAM / 4 && !isMultiple) return 'conclusive';
  return fitsLength(dump) || declaredSeam > foundSeam + CLEAR_SEAM ? 'weak' : 'strong';
}

function measureStride(dump: DeclaredDump): OtherStride | undefined {
  const { bytes, size, declared } = dump;
  const format = checkFormatAndSize(declared);
  const plane = format.planes[0]!;
  const { rowBytes, rows } = planeExtent(plane, declared.width, declared.height);
  const declaredStride = tryLayout(declared)?.layout[0]?.bytesPerLine ?? [declared.bytesPerLine].flat()[0] ?? rowBytes;
  if (plane.tiling || plane.group.rows > 1 || Math.min(rows, bytes.length / declaredStride) < 12) return undefined;

  // A sensor's samples may be packed more tightly than was declared.
  const isSensor = format.components.length === 1;
  const rowLengths = isSensor ? [rowBytes, Math.ceil((declared.width * format.info.depth) / 8)] : [rowBytes];
  const aligned = rowLengths.flatMap((length) => ALIGNMENTS.map((step) => roundUp(length, step)));
  const fitsWith = memoize((bytesPerLine: number) => {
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
    (1 + (fitsWith(stride) ? 0 : PENALTIES.length) + (aligned.includes(stride) ? 0 : PENALTIES.alignment));

  const strideToFillFile = Math.round(
    (declaredStride * size) / (listPlacements(dump)[0]?.end ?? declaredStride * rows),
  );
  const candidates = [...aligned, strideToFillFile, ...findStrideCandidates(dump).likely].filter(
    (stride) => stride > MIN_ROW_SHARE * Math.min(...rowLengths) && 8 * stride < bytes.length,
  );
  // Every multiple of the stride scores about as well, so a small penalty makes the shortest of them win.
  const [found] = topScoring(new Set(candidates), 1, (stride) => -score(stride) - 1e-3 * Math.log(stride));
  if (!found || found === declaredStride) return undefined;
  const isCredible = fitsWith(found) || (aligned.includes(found) && !fitsWith(declaredStride));
  if (!isCredible) return undefined;
  let minRatio = MIN_DIFFERENCE_RATIO.neitherFits;
  if (fitsWith(declaredStride)) minRatio = MIN_DIFFERENCE_RATIO.declaredFits;
  else if (fitsWith(found)) minRatio = MIN_DIFFERENCE_RATIO.onlyFoundFits;
  if (!(rowDifference(declaredStride) > minRatio * rowDifference(found))) return undefined;
  return { declaredStride, stride: found, strength: strengthOf(dump, declaredStride, found) };
}

/** Several detectors ask about the same dump, and measuring is slow. */
const measured = new WeakMap<DeclaredDump, OtherStride | undefined>();

/**
 * Returns a stride that differs from the declared one, if the bytes show one and the file's length does not refute it.
 */
export function findOtherStride(dump: DeclaredDump): OtherStride | undefined {
  if (!measured.has(dump)) measured.set(dump, measureStride(dump));
  const found = measured.get(dump);
  return found?.strength === 'weak' && fitsLength(dump) ? undefined : found;
}

export const detectStride: Detector = ({ dump }) => {
  const found = dump && findOtherStride(dump);
  if (!dump || !found) return undefined;
  const { declaredStride, stride, strength } = found;
  const fixed = { ...dump.declared, bytesPerLine: stride };
  if (!tryLayout(fixed)) return undefined;
  // A `sizeImage` that was declared for the wrong stride may be too small for the corrected frame.
  const { size } = frameLayout(fixed);
  const exceedsSizeImage = fixed.sizeImage !== undefined && sum([fixed.sizeImage].flat()) < size;
  return {
    code: 'stride',
    message: `Rows are ${stride} bytes apart, not ${declaredStride}, so the picture is sheared.`,
    fix: { bytesPerLine: stride, ...(exceedsSizeImage && { sizeImage: size }) },
    strength,
  };
};
