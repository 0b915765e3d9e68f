// The bytes under examination, and how much like a picture they are when read in some way.

import { FrameError } from '../../errors.js';
import { gridReader, type SampleLayout } from '../../formats/codes.js';
import { checkFormatAndSize, placePlanes } from '../../formats/layout.js';
import type { FrameFormat } from '../../types.js';
import { type Dump, scatter } from '../guess/dump.js';
import type { DeclaredSettings } from './finding.js';

/** Frames back to back, and what is said of them. */
export interface Subject extends Dump {
  said: DeclaredSettings & FrameFormat;
}

/** `undefined` if these settings do not go together. */
export function placed(frame: FrameFormat): SampleLayout | undefined {
  try {
    const format = checkFormatAndSize(frame);
    return { format, layout: placePlanes(format, frame, 'one') };
  } catch (error) {
    if (error instanceof FrameError) return undefined;
    throw error;
  }
}

/** A channel's codes where some columns cross some rows, row by row. What the bytes do not reach is 0. */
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

/** `count` places up to `length`, each followed by the one `reach` further. */
export const neighbours = (count: number, length: number, reach: number) =>
  new Int32Array(2 * count).map((_, i) => scatter(i >> 1, length - reach) + (i & 1) * reach);

/** Few pictures are as rough as this. Another reading must have at most this share of the stated one's roughness. */
export const SUSPECT = 0.65;
export const BETTER = 0.75;

const SIDE = 48;

/**
 * How unlike neighbours are, across or down, beside samples that are far apart: about 1 for noise, and well under that for a
 * picture. It does not depend on depth or brightness, so it can compare readings. A frame that shows nothing gives `blank`: a
 * reading is neither doubted nor believed for that.
 */
export function roughness(bytes: Uint8Array, declared: FrameFormat, blank = 1): number {
  const frame = placed(declared);
  if (!frame) return Number.POSITIVE_INFINITY;
  const { model, components } = frame.format;
  const channel = model === 'rgb' ? 1 : model === 'hsv' ? 2 : 0;
  const { offset, bytesPerLine, plane } = frame.layout[components[channel]!.plane.index]!;
  const height = Math.min(declared.height, Math.floor((bytes.length - offset) / bytesPerLine / plane.group.rows));
  const reach = model === 'bayer' ? 2 : 1;
  if (Math.min(declared.width, height) < 8) return blank;

  // A mosaic's colours differ from one another, so only one of them is looked at.
  const along = (length: number) => neighbours(SIDE, length, reach).map((at) => at - (at % reach));
  const codes = readGrid(bytes, frame, channel, along(declared.width), along(height));
  const cell = (i: number) => 4 * SIDE * Math.floor(i / SIDE) + 2 * (i % SIDE);
  let across = 0;
  let down = 0;
  let far = 0;
  for (let i = 0; i < SIDE * SIDE; i++) {
    const from = (at: number) => Math.sqrt(Math.abs(codes[cell(i)]! - codes[at]!));
    across += from(cell(i) + 1);
    down += from(cell(i) + 2 * SIDE);
    far += from(cell((i * 1021 + 77) % (SIDE * SIDE)));
  }
  return far > 0 ? Math.max(across, down) / far : blank;
}
