// Finds the widths and heights that a format could have at a given stride, without decoding any pixels. A size scores
// well if it is common, if its frames divide the file's length, and if its rows, planes and frames end where rows.ts
// finds padding, seams and repeats.

import { FrameError } from '../../errors.js';
import type { Format } from '../../formats/format.js';
import { checkSize, MAX_SIDE, type PlacedPlane, placePlanes, planeExtent } from '../../formats/layout.js';
import type { FrameFormat } from '../../types.js';
import { type Dump, topScoring } from './dump.js';
import { commonHeights, sizePrior } from './priors.js';
import type { RowAnalysis } from './rows.js';

/** The parts of a dump's layout that the caller already knows. */
export type KnownLayout = Partial<FrameFormat>;

/** One way to split a dump into frames. */
export interface CandidateLayout {
  frame: FrameFormat;
  planes: PlacedPlane[];
  frameBytes: number;
  /** A rough log-likelihood. */
  score: number;
}

export const rowBytes = ({ planes }: Format, width: number) => planeExtent(planes[0]!, width, 1).rowBytes;

/** Returns the number of pixels that fit in a row of `bytes` bytes. */
function maxWidthOf({ planes }: Format, bytes: number): number {
  const { group, packing } = planes[0]!;
  const samples = Math.floor(bytes / (packing.words * packing.wordBytes)) * packing.samples;
  return Math.floor(samples / group.columns) * group.width;
}

/**
 * Returns the layout for a size and stride, scored by its size's prior, or `undefined` if no such frame can be drawn.
 */
export function tryCandidateLayout(
  format: Format,
  width: number,
  height: number,
  stride: number,
  known: KnownLayout,
): CandidateLayout | undefined {
  const frame: FrameFormat = { pixelFormat: format.info.name, width, height };
  if (Array.isArray(known.bytesPerLine)) frame.bytesPerLine = known.bytesPerLine;
  else if (stride !== rowBytes(format, width)) frame.bytesPerLine = stride;
  if (known.offsets) frame.offsets = known.offsets;
  try {
    checkSize(frame);
    const planes = placePlanes(format, frame, 'one');
    const frameBytes = Math.max(...planes.map(({ offset, size }) => offset + size));
    return { frame, planes, frameBytes, score: sizePrior(width, height) };
  } catch (error) {
    if (error instanceof FrameError) return undefined;
    throw error;
  }
}

/**
 * Returns the layout of a single frame as Android saves it, if that frame is exactly `size` bytes long. Android omits
 * either the last byte, or the padding after each plane's last row.
 */
function androidLayout(format: Format, layout: CandidateLayout, size: number): CandidateLayout | undefined {
  const { frame, planes, frameBytes } = layout;
  if (planes.length === 1 || frame.offsets) return undefined;
  if (frameBytes === size + 1) return { ...layout, frameBytes: size };
  const offsets = [0];
  for (const plane of planes) offsets.push(offsets.at(-1)! + plane.size - plane.bytesPerLine + plane.rowBytes);
  if (offsets.pop() !== size) return undefined;
  const moved = tryCandidateLayout(format, frame.width, frame.height, planes[0]!.bytesPerLine, { ...frame, offsets });
  return moved && { ...moved, frameBytes: size };
}

/** Most dumps hold a whole number of frames. */
export const fileLengthScore = ({ size }: Dump, frameBytes: number) => (size % frameBytes ? -6 : 0);

/** Returns whether `stride` could be a row of `bytes` bytes, rounded up to a power-of-two alignment of at most 256. */
const isDmaAligned = (bytes: number, stride: number) => stride - bytes < Math.min(256, stride & -stride);

function candidateWidths(format: Format, stride: number, { paddingBytes }: RowAnalysis): number[] {
  const maxWidth = maxWidthOf(format, stride);
  // The last pixel may itself end in constant bytes.
  const unpaddedWidth = Math.min(maxWidth, maxWidthOf(format, stride - paddingBytes + rowBytes(format, 1) - 1));
  const found = new Set([maxWidth, unpaddedWidth]);
  // A black border looks like padding, and stale padding looks like picture, so nearby widths are tried too.
  for (const step of [2, 4, 16]) found.add(Math.min(maxWidth, Math.ceil(unpaddedWidth / step) * step));
  for (let width = Math.max(1, Math.min(unpaddedWidth, maxWidth - 256)); width < maxWidth; width++) {
    if (commonHeights(width).length && (width >= unpaddedWidth || isDmaAligned(rowBytes(format, width), stride)))
      found.add(width);
  }
  return [...found];
}

/**
 * Scores how well the padding that a width implies matches the constant bytes that were found at the end of each row.
 */
function paddingScore(format: Format, width: number, stride: number, { paddingBytes }: RowAnalysis): number {
  const spareBytes = stride - rowBytes(format, width);
  // A packing with long blocks, such as v210's, pads a narrower row within its last block.
  if (spareBytes === 0 && paddingBytes <= 1 && maxWidthOf(format, stride) - width >= 16) return -5;
  if (spareBytes === 0) return paddingBytes > 3 ? -2.5 : 0;
  const unalignedScore = stride % 4 ? -5 : -1;
  const alignmentScore = isDmaAligned(stride - spareBytes, stride) ? 0 : unalignedScore;
  // This width implies more padding than the bytes show.
  if (spareBytes > paddingBytes) return alignmentScore - 5;
  const hasConstantColumns = paddingBytes - spareBytes >= rowBytes(format, 1);
  return alignmentScore - (hasConstantColumns ? 2.5 : 1);
}

/**
 * Returns the heights that are common, that end at a seam, that fill or divide the file, or whose frame length is a
 * period of the content. `lengthAt` gives the length in bytes of a frame of some height.
 */
function candidateHeights(
  { size }: Dump,
  width: number,
  lengthAt: (height: number) => number,
  rows: RowAnalysis,
): number[] {
  const found = new Set([...commonHeights(width), ...rows.seamRows]);
  const maxHeight = Math.min(MAX_SIDE, 4 * width);
  let height = 1;
  for (; height <= maxHeight && lengthAt(height) <= size; height++) {
    const length = lengthAt(height);
    if (rows.periods.includes(length) || (size % length === 0 && (length === size || 8 * height > width))) {
      found.add(height);
    }
  }
  return [...found.add(height - 1).add(height)];
}

/**
 * Planes and frames should begin at seams, and a frame should be the shortest length after which the content repeats.
 */
function boundaryScore({ bytes, size }: Dump, { planes, frameBytes }: CandidateLayout, rows: RowAnalysis): number {
  const wasRead = (offset: number) => offset + 8 * planes[0]!.bytesPerLine < bytes.length;
  let score = rows.isStrideMultiple ? -6 : 0;
  if (planes[1] && wasRead(planes[1].offset)) score += 9 * rows.seamStrength(planes[1].offset) - 6;
  if (wasRead(frameBytes)) score += 4 * rows.seamStrength(frameBytes) + 8 * rows.repeatStrength(frameBytes) - 6;
  else if (size < 2 * frameBytes && size > frameBytes) score -= 2;
  const parts = [2, 3, 5].map((count) => frameBytes / count).filter(Number.isInteger);
  const shorterPeriods = [...parts, ...rows.periods.filter((period) => period < 0.7 * frameBytes)];
  return (
    score - 4 * Math.max(0, ...shorterPeriods.map((part) => rows.repeatStrength(part) * (1 + rows.seamStrength(part))))
  );
}

/** Returns the three most likely layouts of a format at a stride. */
export function findLayouts(
  dump: Dump,
  format: Format,
  stride: number,
  rows: RowAnalysis,
  known: KnownLayout,
): CandidateLayout[] {
  const widths = known.width === undefined ? candidateWidths(format, stride, rows) : [known.width];
  const layouts = widths.flatMap((width) => {
    const layoutAt = (height: number) => tryCandidateLayout(format, width, height, stride, known);
    // A chroma sample covers at most four rows, so every four rows add the same number of bytes to a frame. Five
    // heights are therefore enough to compute the length of any other.
    const lengths = [1, 2, 3, 4, 5].map((height) => layoutAt(height)?.frameBytes ?? 0);
    if (lengths.includes(0)) return [];
    const lengthAt = (height: number) => lengths[(height - 1) & 3]! + ((height - 1) >> 2) * (lengths[4]! - lengths[0]!);
    const heights = known.height === undefined ? candidateHeights(dump, width, lengthAt, rows) : [known.height];
    return heights.flatMap((height) => {
      const full = layoutAt(height);
      const layout = full && full.frameBytes > dump.size ? androidLayout(format, full, dump.size) : full;
      if (!layout) return [];
      if (layout !== full) layout.score -= 2;
      layout.score += fileLengthScore(dump, layout.frameBytes) + paddingScore(format, width, stride, rows);
      layout.score += boundaryScore(dump, layout, rows);
      return [layout];
    });
  });
  return topScoring(layouts, 3, ({ score }) => score);
}
