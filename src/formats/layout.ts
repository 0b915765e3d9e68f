// Validates a frame's format, size, strides, offsets and crop, and computes where each plane lies in memory.

import { FrameError, isIntegerAtLeast, mustBe } from '../errors.js';
import type { Rect, Size } from '../geometry.js';
import { SETTINGS } from '../settings/table.js';
import type { FrameFormat } from '../types.js';
import type { Format, Plane } from './format.js';
import { requireFormat, settingsImpliedByName } from './lookup.js';
import { withPackingOverride } from './packing-override.js';
import { type PlaneExtent, roundUp, type Spans } from './tilings.js';

/** The position and size of one plane in memory. */
export interface PlaneLayout {
  /** The distance from the start of the buffer to the start of the plane, in bytes. */
  offset: number;
  /** The stride, in bytes. For a tiled plane, this is the length that one row would have if it were not tiled. */
  bytesPerLine: number;
  /** The number of rows that are stored, including any that pad a tiled plane to a whole number of tiles. */
  rows: number;
  /** The size of the plane in bytes, which is `bytesPerLine` × `rows`. */
  size: number;
}

/** The positions of a frame's planes in a single buffer. */
export interface FrameLayout {
  /** The planes, in the order in which the format stores them. */
  planes: PlaneLayout[];
  /** The number of bytes from the start of the buffer to the end of the last plane. */
  size: number;
}

/** A plane of one particular frame: its position in memory, and everything else that is needed to address a sample. */
export interface PlacedPlane extends PlaneLayout, PlaneExtent {
  plane: Plane;
  spans: Spans;
}

/** The largest width or height of a frame, in pixels. */
export const MAX_SIDE = 16384;

/** Returns the number of bytes that the plane's stride must be a multiple of. */
const strideAlignment = ({ tiling, packing }: Plane) => tiling?.strideAlignment(packing.wordBytes) ?? 1;

export function checkSize({ width, height }: Size): void {
  const sides = [
    ['width', width],
    ['height', height],
  ] as const;
  for (const [name, value] of sides) {
    if (!Number.isInteger(value) || value < 1) throw mustBe('bad-size', name, 'a whole number of at least 1', value);
  }
  for (const [name, value] of sides) {
    if (value > MAX_SIDE) throw mustBe('too-large', name, `at most ${MAX_SIDE}`, value);
  }
}

/** Returns the smallest row length and row count that a plane needs for a frame of `width`×`height` pixels. */
export function planeExtent(plane: Plane, width: number, height: number): PlaneExtent {
  const { group, packing, tiling } = plane;
  const samples = Math.ceil(width / group.width) * group.columns;
  const rows = Math.ceil(height / group.height) * group.rows;
  const runs = samples / packing.samples;
  const runBytes = packing.words * packing.wordBytes;
  if (tiling) return tiling.extent({ rowBytes: runs * runBytes, rows }, packing.wordBytes, { width, height });
  return { rowBytes: packing.allowsPartialRun ? Math.ceil(runs * runBytes) : Math.ceil(runs) * runBytes, rows };
}

/**
 * Derives the stride of a later plane from that of the first plane. By V4L2's rule, strides are proportional to the
 * number of samples per pixel in each plane's row: chroma has the luma stride in NV12, and half of it in YUV420.
 */
function derivedStride(stride: number, first: Plane, plane: Plane): number {
  const ratio = (plane.group.columns * first.group.width) / (plane.group.width * first.group.columns);
  return roundUp(stride * ratio, strideAlignment(plane));
}

/**
 * Converts a stride that counts samples, as MediaTek's decoder reports it, to bytes. A value that is a valid stride in
 * bytes is left as it is, since the driver's own value never is one.
 */
function strideInBytes(stride: unknown, plane: Plane, rowBytes: number): unknown {
  const { sampleStrideAlignment, samples, words } = plane.packing;
  if (!sampleStrideAlignment || !isIntegerAtLeast(stride, 1) || stride % sampleStrideAlignment) return stride;
  const bytes = (stride * words) / samples;
  const isValidAsBytes = stride >= rowBytes && stride % strideAlignment(plane) === 0;
  return bytes >= rowBytes && !isValidAsBytes ? bytes : stride;
}

function checkStride(name: string, given: unknown, plane: Plane, rowBytes: number, describe: () => string): number {
  const stride = strideInBytes(given, plane, rowBytes);
  if (!isIntegerAtLeast(stride, rowBytes)) {
    const contents = plane.tiling?.strideContents ?? 'a row';
    const rule = `a whole number of at least ${rowBytes}, to hold ${contents} of ${describe()}`;
    throw mustBe('bad-stride', name, rule, stride);
  }
  const alignment = strideAlignment(plane);
  if (stride % alignment) {
    throw mustBe('bad-stride', name, `a multiple of ${alignment}, for the tiles of ${describe()}`, stride);
  }
  return stride;
}

/** Describes a frame for a message, as in "NV12 1920×1080". */
export const describeFrame = (format: Format, { width, height }: Size) =>
  `${format.info.name} ${width}×${height}${format.override ? ` (${format.override})` : ''}`;

/**
 * Returns the spans of an untiled plane, which only stereo formats use: the column at which the right view starts in
 * the picture, and the distance in columns between the two views.
 */
function stereoSpans({ crop, width }: FrameFormat): Spans {
  // The crop is validated after the strides, so it may still be invalid here.
  const isCropped = isIntegerAtLeast(crop?.x, 0) && isIntegerAtLeast(crop.width, 1);
  const left = isCropped ? crop.x : 0;
  const viewWidth = isCropped ? crop.width : width;
  return { across: left + viewWidth, down: viewWidth };
}

/**
 * Validates `bytesPerLine` and `offsets`, fills in their defaults, and returns the position of each plane. `buffers`
 * says whether all planes share one buffer or each plane has its own.
 */
export function placePlanes(format: Format, frame: FrameFormat, buffers: 'one' | 'each'): PlacedPlane[] {
  const { bytesPerLine, width, height } = frame;
  const count = format.planes.length;
  const describe = () => describeFrame(format, frame);
  const strides: readonly unknown[] = Array.isArray(bytesPerLine) ? bytesPerLine : [bytesPerLine ?? undefined];
  if (strides.length !== 1 && strides.length !== count) {
    const rule = count > 1 ? `one number, or a list of ${count}: one for each plane of` : 'one number for';
    throw mustBe('bad-stride', 'bytesPerLine', `${rule} ${format.info.name}`, bytesPerLine);
  }
  const offsets = frame.offsets ?? [];
  if (
    !Array.isArray(offsets) ||
    offsets.length > count ||
    ![...offsets].every((offset) => isIntegerAtLeast(offset, 0))
  ) {
    const rule = `a list of whole numbers of at least 0, one for each plane (${format.info.name} has ${count})`;
    throw mustBe('bad-stride', 'offsets', rule, offsets);
  }

  const placed: PlacedPlane[] = [];
  for (const plane of format.planes) {
    const { rowBytes, rows } = planeExtent(plane, width, height);
    const first = placed[0];
    const previous = placed.at(-1);
    let stride = rowBytes;
    if (strides.length > 1) {
      stride = checkStride(`bytesPerLine[${plane.index}]`, strides[plane.index], plane, rowBytes, describe);
    } else if (strides[0] !== undefined) {
      stride = first
        ? Math.max(rowBytes, derivedStride(first.bytesPerLine, first.plane, plane))
        : checkStride('bytesPerLine', strides[0], plane, rowBytes, describe);
    }
    const offset = offsets[plane.index] ?? (previous && buffers === 'one' ? previous.offset + previous.size : 0);
    const spans = plane.tiling?.spans(stride, rows, plane.packing.wordBytes, frame) ?? stereoSpans(frame);
    placed.push({ offset, bytesPerLine: stride, rows, size: stride * rows, rowBytes, plane, spans });
  }
  return placed;
}

/** Validates the crop and returns it. Without a crop, the result covers the full frame. */
export function checkCrop({ crop, width, height }: FrameFormat): Rect {
  if (crop === undefined || crop === null) return { x: 0, y: 0, width, height };
  if (typeof crop !== 'object') throw mustBe('bad-crop', 'crop', '{ x, y, width, height }', crop);
  for (const [start, length, side] of [
    ['x', 'width', width],
    ['y', 'height', height],
  ] as const) {
    if (!isIntegerAtLeast(crop[start], 0)) {
      throw mustBe('bad-crop', `crop.${start}`, 'a whole number of at least 0', crop[start]);
    }
    if (!isIntegerAtLeast(crop[length], 1)) {
      throw mustBe('bad-crop', `crop.${length}`, 'a whole number of at least 1', crop[length]);
    }
    if (crop[start] + crop[length] > side) {
      const rule = `crop.${start} + crop.${length} must be at most the frame's ${length}, ${side}`;
      throw new FrameError('bad-crop', `${rule}; got ${crop[start]} + ${crop[length]}.`);
    }
  }
  return crop;
}

/** Returns the frame's validated `packing`, or else the packing that its format name implies, as `gray12be` does. */
export const packingOf = ({ packing, pixelFormat }: Partial<FrameFormat>) =>
  SETTINGS.packing.check(packing, 'packing') ?? settingsImpliedByName(pixelFormat).packing;

/**
 * Throws a helpful error if `frame` is a `VideoFrame`, a ROS message or a promise, which the caller must convert or
 * await first. Any object that has a `pixelFormat` is accepted.
 */
export function rejectUnadaptedInput(frame: unknown): void {
  const { pixelFormat, allocationSize, encoding, step, then } = Object(frame) as Record<string, unknown>;
  if (pixelFormat !== undefined) return;
  const inputError = (kind: string, remedy: string) =>
    new FrameError('unknown-format', `The frame is a ${kind}: ${remedy}.`);
  if (allocationSize) throw inputError('VideoFrame', 'pass await fromVideoFrame(videoFrame)');
  if (encoding !== undefined && step !== undefined) throw inputError('ROS message', 'pass fromRosImage(message)');
  if (then) throw inputError('promise', 'await it');
}

/** Validates the format, size and packing, which all other checks depend on, and returns the format to read with. */
export function checkFormatAndSize(frame: FrameFormat): Format {
  if (typeof frame !== 'object' || frame === null) {
    throw mustBe('unknown-format', 'The frame', 'an object with pixelFormat, width and height', frame);
  }
  if (frame.pixelFormat === undefined) rejectUnadaptedInput(frame);
  const format = requireFormat(frame.pixelFormat);
  checkSize(frame);
  return withPackingOverride(format, packingOf(frame));
}

/**
 * Computes where the planes of a frame lie in a single buffer, and how many bytes that buffer needs. The frame does not
 * need any `data`.
 *
 * @throws {FrameError} if the format, size, packing, strides or offsets are invalid.
 *
 * @example
 * frameLayout({ pixelFormat: 'NV12', width: 6, height: 4, bytesPerLine: 8 });
 * // { planes: [{ offset: 0, bytesPerLine: 8, rows: 4, size: 32 },
 * //            { offset: 32, bytesPerLine: 8, rows: 2, size: 16 }], size: 48 }
 */
export function frameLayout(frame: FrameFormat): FrameLayout {
  const placed = placePlanes(checkFormatAndSize(frame), frame, 'one');
  return {
    planes: placed.map(({ offset, bytesPerLine, rows, size }) => ({ offset, bytesPerLine, rows, size })),
    size: Math.max(...placed.map(({ offset, size }) => offset + size)),
  };
}
