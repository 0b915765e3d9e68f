import { FrameError, isIntegerAtLeast, mustBe } from '../errors.js';
import type { Rect, Size } from '../geometry.js';
import { SETTINGS } from '../settings/table.js';
import type { FrameFormat } from '../types.js';
import type { Format, Plane } from './format.js';
import { requireFormat, settingsImpliedByName } from './lookup.js';
import { withPackingOverride } from './override.js';
import { type Extent, roundUp, type Spans } from './tilings.js';

/** One plane's place in memory. */
export interface PlaneLayout {
  /** Bytes from the start of the buffer. */
  offset: number;
  /** For a tiled plane, the length that a row would have if it were not tiled. */
  bytesPerLine: number;
  rows: number;
  /** `bytesPerLine` × `rows`. */
  size: number;
}

/** Where a frame's planes lie in one buffer, in memory order. */
export interface FrameLayout {
  planes: PlaneLayout[];
  /** Bytes up to the end of the last plane. */
  size: number;
}

/** A plane's layout, with what it is the layout of. */
export interface PlacedPlane extends PlaneLayout, Extent {
  plane: Plane;
  spans: Spans;
}

/** The longest side of a frame, in pixels. */
export const MAX_SIDE = 16384;

/** Strides are a multiple of this. */
const strideStep = ({ tiling, packing }: Plane) => tiling?.strideStep(packing.wordBytes) ?? 1;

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

export function planeExtent(plane: Plane, width: number, height: number): Extent {
  const { group, packing, tiling } = plane;
  const samples = Math.ceil(width / group.width) * group.columns;
  const rows = Math.ceil(height / group.height) * group.rows;
  const runs = samples / packing.samples;
  const runBytes = packing.words * packing.wordBytes;
  if (tiling) return tiling.extent({ rowBytes: runs * runBytes, rows }, packing.wordBytes, { width, height });
  return { rowBytes: packing.endsEarly ? Math.ceil(runs * runBytes) : Math.ceil(runs) * runBytes, rows };
}

/** V4L2's rule: strides are in proportion to the samples that a pixel has in each plane's row. */
function followingStride(stride: number, first: Plane, plane: Plane): number {
  const share = (plane.group.columns * first.group.width) / (plane.group.width * first.group.columns);
  return roundUp(stride * share, strideStep(plane));
}

/** A stride that counts samples, as bytes. One that could be bytes is taken so; the driver's own never could. */
function inBytes(stride: unknown, plane: Plane, rowBytes: number): unknown {
  const { samplesPerLineStep: step, samples, words } = plane.packing;
  if (!step || !isIntegerAtLeast(stride, 1) || stride % step) return stride;
  const bytes = (stride * words) / samples;
  return bytes >= rowBytes && (stride < rowBytes || stride % strideStep(plane)) ? bytes : stride;
}

function checkStride(name: string, given: unknown, plane: Plane, rowBytes: number, describe: () => string): number {
  const stride = inBytes(given, plane, rowBytes);
  if (!isIntegerAtLeast(stride, rowBytes)) {
    const held = plane.tiling?.strideHolds ?? 'a row';
    throw mustBe(
      'bad-stride',
      name,
      `a whole number of at least ${rowBytes}, to hold ${held} of ${describe()}`,
      stride,
    );
  }
  const step = strideStep(plane);
  if (stride % step) throw mustBe('bad-stride', name, `a multiple of ${step}, for the tiles of ${describe()}`, stride);
  return stride;
}

/** Such as "NV12 1920×1080", for messages. */
export const describeFrame = (format: Format, { width, height }: Size) =>
  `${format.info.name} ${width}×${height}${format.override ? ` (${format.override})` : ''}`;

/** For a stereo pair: the column at which the right eye's picture starts, and how far that is from the left one's. */
function eyeSpans({ crop, width }: FrameFormat): Spans {
  // The crop is checked after the strides, so here it may hold anything.
  const [left, each] =
    isIntegerAtLeast(crop?.x, 0) && isIntegerAtLeast(crop.width, 1) ? [crop.x, crop.width] : [0, width];
  return { across: left + each, down: each };
}

/** Checks `bytesPerLine` and `offsets`, and fills in what they leave out. */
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
    const rule = `a list of whole numbers from 0, one for each plane (${format.info.name} has ${count})`;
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
        ? Math.max(rowBytes, followingStride(first.bytesPerLine, first.plane, plane))
        : checkStride('bytesPerLine', strides[0], plane, rowBytes, describe);
    }
    const offset = offsets[plane.index] ?? (previous && buffers === 'one' ? previous.offset + previous.size : 0);
    const spans = plane.tiling?.spans(stride, rows, plane.packing.wordBytes, frame) ?? eyeSpans(frame);
    placed.push({ offset, bytesPerLine: stride, rows, size: stride * rows, rowBytes, plane, spans });
  }
  return placed;
}

export function checkCrop({ crop, width, height }: FrameFormat): Rect {
  if (crop === undefined || crop === null) return { x: 0, y: 0, width, height };
  if (typeof crop !== 'object') throw mustBe('bad-crop', 'crop', '{ x, y, width, height }', crop);
  for (const [start, length, side] of [
    ['x', 'width', width],
    ['y', 'height', height],
  ] as const) {
    if (!isIntegerAtLeast(crop[start], 0))
      throw mustBe('bad-crop', `crop.${start}`, 'a whole number from 0', crop[start]);
    if (!isIntegerAtLeast(crop[length], 1))
      throw mustBe('bad-crop', `crop.${length}`, 'a whole number from 1', crop[length]);
    if (crop[start] + crop[length] > side) {
      throw new FrameError(
        'bad-crop',
        `crop.${start} + crop.${length} must be at most the frame's ${length}, ${side}; got ${crop[start]} + ${crop[length]}.`,
      );
    }
  }
  return crop;
}

export const packingOf = ({ packing, pixelFormat }: Partial<FrameFormat>) =>
  SETTINGS.packing.check(packing, 'packing') ?? settingsImpliedByName(pixelFormat).packing;

/** Throws for what must go through an adapter first, and says which. Anything with a `pixelFormat` passes. */
export function rejectUnadaptedInput(frame: unknown): void {
  const { pixelFormat, allocationSize, encoding, step, then } = Object(frame) as Record<string, unknown>;
  if (pixelFormat !== undefined) return;
  const refusal = (what: string, fix: string) => new FrameError('unknown-format', `The frame is a ${what}: ${fix}.`);
  if (allocationSize) throw refusal('VideoFrame', 'pass await fromVideoFrame(videoFrame)');
  if (encoding !== undefined && step !== undefined) throw refusal('ROS message', 'pass fromRosImage(message)');
  if (then) throw refusal('promise', 'await it');
}

/** Checks what every other check depends on. */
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
 * Where a frame's planes lie in one buffer, and how long that buffer is.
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
