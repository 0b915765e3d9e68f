import { scatter } from './dump.js';
import type { Reader } from './format-reader.js';
import type { Shape } from './layouts.js';

export type Point = readonly [x: number, y: number];
export type Triple = readonly [number, number, number];

/** The first frame of one reading of a dump, seen at a few places. */
export interface Probe {
  /** Spread over the picture, with two pixels to spare on the left, on the right and below. */
  points: Point[];
  /** Whether all planes were read. */
  isWhole: boolean;
  /** A sampler's code at a pixel. */
  code(channel: number, x: number, y: number): number;
  /** The same from 0 to 1. */
  level(channel: number, x: number, y: number): number;
}

export const mean = <T>(items: readonly T[], value: (item: T) => number) =>
  items.reduce((sum, item) => sum + value(item), 0) / items.length;

/** The value that `share` of them lie below. */
export const quantile = (values: number[], share: number) =>
  Float64Array.from(values).sort()[Math.floor(share * (values.length - 1))] ?? 0;

export function createProbe(bytes: Uint8Array, { format, samplers }: Reader, shape: Shape, count: number): Probe {
  const { width, height } = shape.frame;
  const rows = Math.min(height, Math.floor(bytes.length / shape.planes[0]!.bytesPerLine));
  const code = (channel: number, x: number, y: number) => {
    const sampler = samplers[channel]!;
    const { offset, bytesPerLine } = shape.planes[sampler.plane]!;
    const column = channel ? Math.floor(x / format.divisors[0]) : x;
    const row = channel ? Math.floor(y / format.divisors[1]) : y;
    return sampler.read(bytes, offset + row * bytesPerLine, column);
  };
  const scales = samplers.map(({ bits }) => 2 ** -bits);
  return {
    points: Array.from({ length: count }, (_, i) => [
      2 + scatter(i, Math.max(0, width - 5), Math.SQRT2),
      scatter(i, Math.max(0, rows - 2)),
    ]),
    isWhole: shape.length <= bytes.length || shape.planes.length === 1,
    code,
    level: (channel, x, y) => code(channel, x, y) * scales[channel]!,
  };
}

export const levelsOf = ({ points, level }: Probe, channel: number) => points.map(([x, y]) => level(channel, x, y));

/** BT.601 at full range, which is near enough to the others. Chroma is from 0 to 1. */
export function toRgb(luma: number, cb: number, cr: number): Triple {
  const blue = cb - 0.5;
  const red = cr - 0.5;
  return [luma + 1.4 * red, luma - 0.34 * blue - 0.71 * red, luma + 1.77 * blue];
}

/** Real chroma makes, with its luma, colours that RGB has. The margin is for other matrices. */
export const gamutScore = (colours: Triple[]) =>
  -80 * mean(colours, ([r, g, b]) => Math.max(0, Math.max(r, g, b) - 1.03, -0.03 - Math.min(r, g, b)));
