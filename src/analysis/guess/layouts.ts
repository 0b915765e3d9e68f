// The sizes that a format could have at a stride, judged by the file's length and its rows, with no decoding.

import { FrameError } from '../../errors.js';
import type { Format } from '../../formats/format.js';
import { checkSize, MAX_SIDE, type PlacedPlane, placePlanes, planeExtent } from '../../formats/layout.js';
import type { FrameFormat } from '../../types.js';
import { best, type Dump } from './dump.js';
import { commonHeights, sizePrior } from './priors.js';
import type { Rows } from './rows.js';

export type KnownLayout = Partial<FrameFormat>;

/** One way to cut a dump into frames. */
export interface Shape {
  frame: FrameFormat;
  planes: PlacedPlane[];
  /** Of one frame, in bytes. */
  length: number;
  score: number;
}

export const rowBytes = ({ planes }: Format, width: number) => planeExtent(planes[0]!, width, 1).rowBytes;

/** The most pixels that fit in a row of `bytes`. */
function widthOf({ planes }: Format, bytes: number): number {
  const { group, packing } = planes[0]!;
  const samples = Math.floor(bytes / (packing.words * packing.wordBytes)) * packing.samples;
  return Math.floor(samples / group.columns) * group.width;
}

/** Lays a frame out, unless it cannot be drawn. */
export function place(
  format: Format,
  width: number,
  height: number,
  stride: number,
  known: KnownLayout,
): Shape | undefined {
  const frame: FrameFormat = { pixelFormat: format.info.name, width, height };
  if (Array.isArray(known.bytesPerLine)) frame.bytesPerLine = known.bytesPerLine;
  else if (stride !== rowBytes(format, width)) frame.bytesPerLine = stride;
  if (known.offsets) frame.offsets = known.offsets;
  try {
    checkSize(frame);
    const planes = placePlanes(format, frame, 'one');
    const length = Math.max(...planes.map(({ offset, size }) => offset + size));
    return { frame, planes, length, score: sizePrior(width, height) };
  } catch (error) {
    if (error instanceof FrameError) return undefined;
    throw error;
  }
}

/** One frame as Android saves it, if that is `size` bytes: without its last byte, or the padding after each plane's last row. */
function trimmed(format: Format, shape: Shape, size: number): Shape | undefined {
  const { frame, planes, length } = shape;
  if (planes.length === 1 || frame.offsets) return undefined;
  if (length === size + 1) return { ...shape, length: size };
  const offsets = [0];
  for (const plane of planes) offsets.push(offsets.at(-1)! + plane.size - plane.bytesPerLine + plane.rowBytes);
  if (offsets.pop() !== size) return undefined;
  const moved = place(format, frame.width, frame.height, planes[0]!.bytesPerLine, { ...frame, offsets });
  return moved && { ...moved, length: size };
}

/** Most dumps end where a frame does. */
export const lengthScore = ({ size }: Dump, length: number) => (size % length ? -6 : 0);

/** Whether `stride` is what rounding `bytes` up for DMA gives. */
const isAligned = (bytes: number, stride: number) => stride - bytes < Math.min(256, stride & -stride);

function widths(format: Format, stride: number, { padding }: Rows): number[] {
  const full = widthOf(format, stride);
  // The last pixel may itself end in constant bytes.
  const bare = Math.min(full, widthOf(format, stride - padding + rowBytes(format, 1) - 1));
  const found = new Set([full, bare]);
  // A black edge looks like padding, and stale padding looks like picture.
  for (const step of [2, 4, 16]) found.add(Math.min(full, Math.ceil(bare / step) * step));
  for (let width = Math.max(1, Math.min(bare, full - 256)); width < full; width++) {
    if (commonHeights(width).length && (width >= bare || isAligned(rowBytes(format, width), stride))) found.add(width);
  }
  return [...found];
}

function paddingScore(format: Format, width: number, stride: number, { padding }: Rows): number {
  const spare = stride - rowBytes(format, width);
  if (spare === 0) return padding > 3 ? -2.5 : 0;
  const alignment = isAligned(stride - spare, stride) ? 0 : stride % 4 ? -5 : -1;
  return alignment + (spare > padding ? -5 : padding - spare >= rowBytes(format, 1) ? -2.5 : -1);
}

/** Heights that fill the file, are usual, end at a seam, or make a frame of what repeats. */
function heights({ size }: Dump, width: number, lengthAt: (height: number) => number, rows: Rows): number[] {
  const found = new Set([...commonHeights(width), ...rows.seams]);
  const tallest = Math.min(MAX_SIDE, 4 * width);
  let height = 1;
  for (; height <= tallest && lengthAt(height) <= size; height++) {
    const length = lengthAt(height);
    if (rows.periods.includes(length) || (size % length === 0 && (length === size || 8 * height > width))) {
      found.add(height);
    }
  }
  return [...found.add(height - 1).add(height)];
}

/** Planes and frames should begin at seams, and a frame should be the shortest thing that repeats. */
function boundaryScore({ bytes, size }: Dump, { planes, length }: Shape, rows: Rows): number {
  const isSeen = (offset: number) => offset + 8 * planes[0]!.bytesPerLine < bytes.length;
  let score = rows.isMultiple ? -6 : 0;
  if (planes[1] && isSeen(planes[1].offset)) score += 9 * rows.seam(planes[1].offset) - 6;
  if (isSeen(length)) score += 4 * rows.seam(length) + 8 * rows.repeat(length) - 6;
  else if (size < 2 * length && size > length) score -= 2;
  const parts = [2, 3, 5].map((count) => length / count).filter(Number.isInteger);
  const inner = [...parts, ...rows.periods.filter((period) => period < 0.7 * length)];
  return score - 4 * Math.max(0, ...inner.map((part) => rows.repeat(part) * (1 + rows.seam(part))));
}

/** The likeliest few. */
export function findShapes(dump: Dump, format: Format, stride: number, rows: Rows, known: KnownLayout): Shape[] {
  const shapes = (known.width === undefined ? widths(format, stride, rows) : [known.width]).flatMap((width) => {
    // Lengths grow evenly with every four rows, the tallest chroma sample.
    const lengths = [1, 2, 3, 4, 5].map((height) => place(format, width, height, stride, known)?.length ?? 0);
    if (lengths.includes(0)) return [];
    const lengthAt = (height: number) => lengths[(height - 1) & 3]! + ((height - 1) >> 2) * (lengths[4]! - lengths[0]!);
    return (known.height === undefined ? heights(dump, width, lengthAt, rows) : [known.height]).flatMap((height) => {
      const whole = place(format, width, height, stride, known);
      const shape = whole && whole.length > dump.size ? trimmed(format, whole, dump.size) : whole;
      if (!shape) return [];
      if (shape !== whole) shape.score -= 2;
      shape.score += lengthScore(dump, shape.length) + paddingScore(format, width, stride, rows);
      shape.score += boundaryScore(dump, shape, rows);
      return [shape];
    });
  });
  return best(shapes, 3, ({ score }) => score);
}
