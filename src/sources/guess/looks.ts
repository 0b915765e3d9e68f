// Whether decoded pixels look like a picture. This parts formats that are equally smooth.

import { scatter } from './dump.js';
import type { Reader } from './samples.js';
import type { Shape } from './shapes.js';

/** A channel's value from 0 to 1 at a pixel of the first frame. */
type Probe = (channel: number, x: number, y: number) => number;
type Point = readonly [x: number, y: number];

const mean = <T>(items: readonly T[], value: (item: T) => number) =>
  items.reduce((sum, item) => sum + value(item), 0) / items.length;

/** Bits that hold no colour are all clear, or all set where they may be alpha. */
function spareBitsScore(bytes: Uint8Array, { format, spare }: Reader, { planes }: Shape, points: Point[]): number {
  const index = spare.findIndex((mask) => mask.some(Boolean));
  const mask = spare[index];
  if (!mask) return 0;
  const { offset, bytesPerLine, rowBytes } = planes[index]!;
  const differing = (fill: number) =>
    mean(points, ([x, y]) => {
      const at = offset + y * bytesPerLine + (x % Math.max(1, Math.floor(rowBytes / mask.length))) * mask.length;
      return +mask.some((bits, i) => (bytes[at + i]! ^ fill) & bits);
    });
  const mayBeAlpha = format.model !== 'luma' && format.model !== 'bayer' && index === planes.length - 1;
  const stray = mayBeAlpha ? Math.min(differing(0), differing(255)) : differing(0);
  // Unless stray bits cost more than coding them would, a format could win by ignoring most of the file.
  return stray ? -20 - 300 * stray : 2;
}

/** Real chroma is near neutral on the whole, and with its luma makes colours that RGB has. */
function chromaScore(probe: Probe, points: Point[]): number {
  let [cbSum, crSum] = [0, 0];
  const excess = mean(points, ([x, y]) => {
    const [luma, cb, cr] = [probe(0, x, y), probe(1, x, y) - 0.5, probe(2, x, y) - 0.5];
    cbSum += cb;
    crSum += cr;
    // BT.601 at full range, with a margin for other matrices.
    const rgb = [luma + 1.4 * cr, luma - 0.34 * cb - 0.71 * cr, luma + 1.77 * cb];
    return Math.max(0, Math.max(...rgb) - 1.03, -0.03 - Math.min(...rgb));
  });
  const cast = Math.hypot(cbSum, crSum) / points.length;
  return 2 - 80 * excess - 25 * Math.max(0, cast - 0.08);
}

/** Greens touch at their corners, so they are more alike diagonally than red and blue are. Grey has no such pattern. */
function mosaicScore(probe: Probe, [redX, redY]: readonly [number, number], points: Point[]): number {
  const contrast = (green: number, across: number, down: number) =>
    0.01 +
    mean(points, ([near, y]) => {
      const x = near + ((near + y + redX + redY + green) & 1);
      const code = probe(0, x, y);
      const [right, left] = [probe(0, x + across, y + down), probe(0, x - across, y + down)];
      return Math.sqrt(Math.abs(code - right)) + Math.sqrt(Math.abs(code - left));
    });
  const greens = contrast(1, 1, 1);
  // The two halves of a longer row can pass for a mosaic, but then one row's greens are nothing like the next's.
  const apart = Math.max(0, Math.log(greens / contrast(1, 2, 2)) - 0.3);
  return Math.min(10, 60 * Math.log(contrast(0, 1, 1) / greens) - 5) - 30 * apart;
}

/** Codes that never reach the top bits belong to a shallower format. */
function depthScore(probe: Probe, points: Point[]): number {
  const brightest = Math.max(2 ** -8, ...points.map(([x, y]) => probe(0, x, y)));
  return 2 * Math.min(0, Math.log2(brightest) + 1);
}

export function looksScore(bytes: Uint8Array, reader: Reader, shape: Shape, count: number): number {
  const { info, model, components, divisors, red } = reader.format;
  const probe: Probe = (channel, x, y) => {
    const sampler = reader.samplers[channel]!;
    const { offset, bytesPerLine } = shape.planes[components[channel]!.plane.index]!;
    const column = channel ? Math.floor(x / divisors[0]) : x;
    const row = channel ? Math.floor(y / divisors[1]) : y;
    return sampler.read(bytes, offset + row * bytesPerLine, column) / (1 << sampler.bits);
  };
  const { width, height } = shape.frame;
  const rows = Math.min(height, Math.floor(bytes.length / shape.planes[0]!.bytesPerLine));
  const points = Array.from(
    { length: count },
    (_, i): Point => [2 + scatter(i, Math.max(0, width - 5), Math.SQRT2), scatter(i, Math.max(0, rows - 2))],
  );

  const isChromaSeen = shape.length <= bytes.length || shape.planes.length === 1;
  let score = spareBitsScore(bytes, reader, shape, points);
  if (info.depth > 8) score += depthScore(probe, points);
  if (model === 'yuv' && isChromaSeen) score += chromaScore(probe, points);
  if (model === 'bayer') score += mosaicScore(probe, red, points);
  return score;
}
