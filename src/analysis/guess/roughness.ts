// Measures whether bytes form a picture in a given layout. A frame that is read with the right layout is smooth, and a
// misread one resembles noise, so roughness can compare interpretations of the same bytes.

import { FrameError } from '../../errors.js';
import { gridReader, type SampleLayout } from '../../formats/codes.js';
import { checkFormatAndSize, placePlanes } from '../../formats/layout.js';
import type { FrameFormat } from '../../types.js';
import { scatter } from './dump.js';

/**
 * Returns the format and plane layout of a frame, or `undefined` if its settings are invalid or contradict each other.
 */
export function tryLayout(frame: FrameFormat): SampleLayout | undefined {
  try {
    const format = checkFormatAndSize(frame);
    return { format, layout: placePlanes(format, frame, 'one') };
  } catch (error) {
    if (error instanceof FrameError) return undefined;
    throw error;
  }
}

/**
 * Reads a channel's code values on a grid of columns and rows, in row order. Samples beyond the end of `bytes` are 0.
 */
export function readGrid(
  bytes: Uint8Array,
  frame: SampleLayout,
  channel: number,
  columns: Int32Array,
  rows: Int32Array,
) {
  const codes = new Float64Array(columns.length * rows.length);
  const planes = frame.layout.map(({ offset }) => bytes.subarray(offset));
  gridReader(frame, channel, columns, rows.length)(planes, rows, codes);
  return codes;
}

/** Returns `count` pairs of positions below `length`, in one flat array. The positions of a pair are `step` apart. */
export const neighborPairs = (count: number, length: number, step: number) =>
  new Int32Array(2 * count).map((_, i) => scatter(i >> 1, length - step) + (i & 1) * step);

/** Roughness is measured on a square grid with this many points on each side. */
const GRID_SIDE = 48;

/**
 * Returns the difference between neighbouring samples, in the rougher of the two directions, relative to the difference
 * between distant samples. The result is about 1 for noise, and much less for a picture. It does not depend on bit
 * depth or brightness.
 *
 * A flat or tiny frame gives `fallback`, which callers choose so that such a frame is no evidence for any change. An
 * invalid layout gives `Infinity`.
 */
export function roughness(bytes: Uint8Array, declared: FrameFormat, fallback = 1): number {
  const frame = tryLayout(declared);
  if (!frame) return Number.POSITIVE_INFINITY;
  const { model, components } = frame.format;
  const channel = model === 'rgb' ? 1 : model === 'hsv' ? 2 : 0;
  const { offset, bytesPerLine, plane } = frame.layout[components[channel]!.plane.index]!;
  const height = Math.min(declared.height, Math.floor((bytes.length - offset) / bytesPerLine / plane.group.rows));
  const step = model === 'bayer' ? 2 : 1;
  if (Math.min(declared.width, height) < 8) return fallback;

  // The colours of a Bayer mosaic differ from each other, so only one position in each 2×2 cell is read.
  const positionsAlong = (length: number) =>
    neighborPairs(GRID_SIDE, length, step).map((position) => position - (position % step));
  const codes = readGrid(bytes, frame, channel, positionsAlong(declared.width), positionsAlong(height));
  const pointIndex = (i: number) => 4 * GRID_SIDE * Math.floor(i / GRID_SIDE) + 2 * (i % GRID_SIDE);
  let horizontal = 0;
  let vertical = 0;
  let distant = 0;
  for (let i = 0; i < GRID_SIDE * GRID_SIDE; i++) {
    const differenceTo = (other: number) => Math.sqrt(Math.abs(codes[pointIndex(i)]! - codes[other]!));
    horizontal += differenceTo(pointIndex(i) + 1);
    vertical += differenceTo(pointIndex(i) + 2 * GRID_SIDE);
    // The multiplier and the offset pick an unrelated point of the grid.
    distant += differenceTo(pointIndex((i * 1021 + 77) % (GRID_SIDE * GRID_SIDE)));
  }
  return distant > 0 ? Math.max(horizontal, vertical) / distant : fallback;
}
