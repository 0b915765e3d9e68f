// Whether decoded pixels look like a picture. This parts formats that are equally smooth.

import type { Candidate } from './candidates.js';
import { isRaised, type Reader } from './format-reader.js';
import type { Shape } from './layouts.js';
import { createProbe, gamutScore, levelsOf, mean, type Point, type Probe, quantile, toRgb } from './sampled-frame.js';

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

/** How far apart two lists of levels are: 0 if they are the same, and about 1 if they are unrelated. */
function unlikeness(first: number[], second: number[]): number {
  const gap = (other: number[]) => first.reduce((sum, one, i) => sum + Math.abs(one - other[i]!), 1e-6);
  return gap(second) / gap(first.toReversed());
}

/** Real chroma is no copy of luma, near neutral on the whole, and in gamut: either way round, if the format has a twin. */
function chromaScore(probe: Probe, hasTwin: boolean): number {
  const luma = levelsOf(probe, 0);
  const cb = levelsOf(probe, 1);
  const cr = levelsOf(probe, 2);
  const offset = (levels: number[]) => mean(levels, (level) => level - 0.5);
  const gamut = (blue: number[], red: number[]) => gamutScore(luma.map((level, i) => toRgb(level, blue[i]!, red[i]!)));
  const fit = hasTwin ? Math.max(gamut(cb, cr), gamut(cr, cb)) : gamut(cb, cr);
  const isCopy = unlikeness(luma, cb) < 0.6 && unlikeness(luma, cr) < 0.6;
  return (isCopy ? -8 : 2) + fit - 25 * Math.max(0, Math.hypot(offset(cb), offset(cr)) - 0.08);
}

/** Greens touch at their corners, so they are more alike diagonally than red and blue are. Grey has no such pattern. */
function mosaicScore({ points, level }: Probe, [redX, redY]: readonly [number, number]): number {
  const site = (green: number, [near, y]: Point) => near + ((near + y + redX + redY + green) & 1);
  const brightness = (green: number) => 0.01 + mean(points, (point) => level(0, site(green, point), point[1]));
  const contrast = (green: number, across: number, down: number) =>
    0.01 +
    mean(points, (point) => {
      const x = site(green, point);
      const y = point[1];
      const code = level(0, x, y);
      const right = level(0, x + across, y + down);
      const left = level(0, x - across, y + down);
      return Math.sqrt(Math.abs(code - right)) + Math.sqrt(Math.abs(code - left));
    });
  const greens = contrast(1, 1, 1);
  // The two halves of a longer row can pass for a mosaic, but then one row's greens are nothing like the next's.
  const apart = Math.max(0, Math.log(greens / contrast(1, 2, 2)) - 0.3);
  // A sensor's greens are the brighter, and vary more for that alone.
  const allowance = Math.sqrt(brightness(1) / brightness(0));
  return Math.min(10, 60 * Math.log((allowance * contrast(0, 1, 1)) / greens) - 5) - 30 * apart;
}

/** Codes that never reach the top bits belong to a shallower format. */
function bitsScore({ points, level }: Probe): number {
  const brightest = Math.max(2 ** -8, ...points.map(([x, y]) => level(0, x, y)));
  return 2 * Math.min(0, Math.log2(brightest) + 1);
}

/** Two eyes see one scene, so they have the same levels, but not in the very same places. */
function stereoScore(probe: Probe): number {
  const left = levelsOf(probe, 0);
  const right = levelsOf(probe, 1);
  const same = left.filter((level, i) => level === right[i]).length / left.length;
  const apart = unlikeness(
    left.sort((a, b) => a - b),
    right.sort((a, b) => a - b),
  );
  return 2 - 30 * Math.min(1, Math.max(0, apart - 0.15) + Math.max(0, same - 0.7));
}

/** A depth map in millimetres has holes of zero, nothing else near the lens, little beyond a room, and few flat parts. */
function holesScore({ points, code }: Probe, width: number): number {
  // Zeros on the right may be padding.
  const depths = points.filter(([x]) => x < 0.75 * width).map(([x, y]) => code(0, x, y));
  const seen = depths.filter(Boolean);
  const isRoom = quantile(seen, 0.02) > 150 && quantile(seen, 0.9) < 12000 && new Set(seen).size > seen.length / 4;
  return !isRoom ? -4 : seen.length < 0.98 * depths.length ? 8 : 0;
}

/** Confidence changes where depth does not. The top bits of a plain number change when the rest wraps round. */
function hasConfidence({ points, code }: Probe): boolean {
  const changes = points.filter(([x, y]) => code(1, x, y) !== code(1, x + 1, y));
  return mean(changes, ([x, y]) => +(Math.abs(code(0, x, y) - code(0, x + 1, y)) < 100)) > 0.5;
}

/** Few other bytes read as floats from a millimetre to a kilometre, or as the marks for no reading. */
function metresScore({ points, code }: Probe): number {
  const floats = new Float32Array(Int32Array.from(points, ([x, y]) => code(0, x, y)).buffer);
  const seen = [...floats].filter((metres) => metres && Number.isFinite(metres));
  return seen.length ? 10 - 200 * mean(seen, (metres) => +!(metres > 1e-3 && metres < 1e3)) : -20;
}

/** For a format and its twin together. `idle` is how many low bits of the dump's words say nothing. */
export function looksScore(
  bytes: Uint8Array,
  { reader, shape }: Candidate,
  count: number,
  idle: number,
  hasTwin: boolean,
): number {
  const { format } = reader;
  const { info, model, red, views } = format;
  const probe = createProbe(bytes, reader, shape, count);
  if (info.family === 'depth') {
    if (info.depth > 16) return metresScore(probe);
    const holes = holesScore(probe, shape.frame.width);
    return info.depth === 16 ? holes : hasConfidence(probe) ? holes + 4 : -8;
  }

  let score = spareBitsScore(bytes, reader, shape, probe.points);
  if (isRaised(format) && reader.samplers[0]!.below === idle) score += 2;
  if (info.depth > 8) score += bitsScore(probe);
  if (model === 'yuv' && probe.isWhole) score += chromaScore(probe, hasTwin);
  if (model === 'bayer') score += mosaicScore(probe, red);
  if (views === 2) score += stereoScore(probe);
  return score;
}
