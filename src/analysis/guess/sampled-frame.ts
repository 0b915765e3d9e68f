// Gives the guesser's scoring functions access to a candidate's first frame at a few scattered points, so that they
// need not decode all of it.

import { scatter } from './dump.js';
import type { FormatReader } from './format-reader.js';
import type { CandidateLayout } from './layouts.js';

export type PixelPosition = readonly [x: number, y: number];
export type Triple = readonly [number, number, number];

export interface SampledFrame {
  /** Positions that are spread over the picture, with a margin of two pixels on the left, the right and the bottom. */
  points: PixelPosition[];
  /** Whether every plane lies within the part of the dump that was read. */
  hasAllPlanes: boolean;
  /** Returns a channel's code value at a pixel. */
  code(channel: number, x: number, y: number): number;
  /** Returns a channel's value at a pixel, on a scale of 0 to 1. */
  level(channel: number, x: number, y: number): number;
}

export const mean = <T>(items: readonly T[], value: (item: T) => number) =>
  items.reduce((sum, item) => sum + value(item), 0) / items.length;

/** Returns the value below which `share` (from 0 to 1) of the values lie. */
export const quantile = (values: number[], share: number) =>
  Float64Array.from(values).sort()[Math.floor(share * (values.length - 1))] ?? 0;

export function sampleFrame(
  bytes: Uint8Array,
  { format, channels }: FormatReader,
  layout: CandidateLayout,
  pointCount: number,
): SampledFrame {
  const { width, height } = layout.frame;
  const rows = Math.min(height, Math.floor(bytes.length / layout.planes[0]!.bytesPerLine));
  const code = (channel: number, x: number, y: number) => {
    const channelReader = channels[channel]!;
    const { offset, bytesPerLine } = layout.planes[channelReader.plane]!;
    const column = channel ? Math.floor(x / format.divisors[0]) : x;
    const row = channel ? Math.floor(y / format.divisors[1]) : y;
    return channelReader.read(bytes, offset + row * bytesPerLine, column);
  };
  const scales = channels.map(({ bits }) => 2 ** -bits);
  return {
    points: Array.from({ length: pointCount }, (_, i) => [
      2 + scatter(i, Math.max(0, width - 5), Math.SQRT2),
      scatter(i, Math.max(0, rows - 2)),
    ]),
    hasAllPlanes: layout.frameBytes <= bytes.length || layout.planes.length === 1,
    code,
    level: (channel, x, y) => code(channel, x, y) * scales[channel]!,
  };
}

export const levelsOf = ({ points, level }: SampledFrame, channel: number) =>
  points.map(([x, y]) => level(channel, x, y));

/** Converts with full-range BT.601, which is close enough to the other matrices. All inputs are from 0 to 1. */
export function toRgb(luma: number, cb: number, cr: number): Triple {
  const blue = cb - 0.5;
  const red = cr - 0.5;
  return [luma + 1.4 * red, luma - 0.34 * blue - 0.71 * red, luma + 1.77 * blue];
}

/**
 * Returns a penalty for colours outside the RGB gamut, which real luma and chroma do not produce. The 3% margin allows
 * for other matrices than BT.601.
 */
export const gamutScore = (colors: Triple[]) =>
  -80 * mean(colors, ([r, g, b]) => Math.max(0, Math.max(r, g, b) - 1.03, -0.03 - Math.min(r, g, b)));
