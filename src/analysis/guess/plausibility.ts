// Scores how much a candidate's decoded pixels resemble a real picture of their kind. Several formats often give
// equally smooth pictures from the same bytes, and these checks separate them. Each check tests one property that real
// frames have, and returns a rough log-likelihood: positive in the candidate's favour, and negative against it.

import type { Candidate } from './candidates.js';
import { type FormatReader, isMsbAligned } from './format-reader.js';
import type { CandidateLayout } from './layouts.js';
import {
  gamutScore,
  levelsOf,
  mean,
  type PixelPosition,
  quantile,
  type SampledFrame,
  sampleFrame,
  toRgb,
} from './sampled-frame.js';

/** Bits that hold no colour should all be clear. Where they may be alpha, they may instead all be set. */
function unusedBitsScore(
  bytes: Uint8Array,
  { format, unusedBits }: FormatReader,
  { planes }: CandidateLayout,
  points: PixelPosition[],
): number {
  const index = unusedBits.findIndex((mask) => mask.some(Boolean));
  const mask = unusedBits[index];
  if (!mask) return 0;
  const { offset, bytesPerLine, rowBytes } = planes[index]!;
  const shareDifferingFrom = (fill: number) =>
    mean(points, ([x, y]) => {
      const start = offset + y * bytesPerLine + (x % Math.max(1, Math.floor(rowBytes / mask.length))) * mask.length;
      return +mask.some((bits, i) => (bytes[start + i]! ^ fill) & bits);
    });
  const mayBeAlpha = format.model !== 'luma' && format.model !== 'bayer' && index === planes.length - 1;
  const strayShare = mayBeAlpha ? Math.min(shareDifferingFrom(0), shareDifferingFrom(255)) : shareDifferingFrom(0);
  // Stray bits must cost more than compressing them would, or a format could win by ignoring most of the file.
  return strayShare ? -20 - 300 * strayShare : 2;
}

/** Returns how different two lists of levels are: 0 if they are equal, and about 1 if they are unrelated. */
function dissimilarity(first: number[], second: number[]): number {
  const distanceTo = (other: number[]) => first.reduce((sum, level, i) => sum + Math.abs(level - other[i]!), 1e-6);
  return distanceTo(second) / distanceTo(first.toReversed());
}

/**
 * Real chroma is not a copy of luma, is close to neutral on average, and gives colours inside the RGB gamut. If the
 * format has a twin with Cb and Cr swapped, the better of the two orders counts.
 */
function chromaScore(sampled: SampledFrame, hasTwin: boolean): number {
  const luma = levelsOf(sampled, 0);
  const cb = levelsOf(sampled, 1);
  const cr = levelsOf(sampled, 2);
  const cast = (levels: number[]) => mean(levels, (level) => level - 0.5);
  const gamut = (blue: number[], red: number[]) => gamutScore(luma.map((level, i) => toRgb(level, blue[i]!, red[i]!)));
  const bestGamut = hasTwin ? Math.max(gamut(cb, cr), gamut(cr, cb)) : gamut(cb, cr);
  const isCopy = dissimilarity(luma, cb) < 0.6 && dissimilarity(luma, cr) < 0.6;
  return (isCopy ? -8 : 2) + bestGamut - 25 * Math.max(0, Math.hypot(cast(cb), cast(cr)) - 0.08);
}

/**
 * In a Bayer mosaic, a green photosite's diagonal neighbours are green too, while a red one's are blue. Diagonal
 * differences are therefore smaller at the green sites. A grey picture has no such pattern.
 */
function mosaicScore({ points, level }: SampledFrame, [redX, redY]: readonly [number, number]): number {
  // In these functions, `green` is 1 to measure the green sites, and 0 to measure the red and blue ones.
  const siteColumn = (green: number, [x, y]: PixelPosition) => x + ((x + y + redX + redY + green) & 1);
  const brightness = (green: number) => 0.01 + mean(points, (point) => level(0, siteColumn(green, point), point[1]));
  const contrast = (green: number, dx: number, dy: number) =>
    0.01 +
    mean(points, (point) => {
      const x = siteColumn(green, point);
      const y = point[1];
      const center = level(0, x, y);
      const right = level(0, x + dx, y + dy);
      const left = level(0, x - dx, y + dy);
      return Math.sqrt(Math.abs(center - right)) + Math.sqrt(Math.abs(center - left));
    });
  const greenContrast = contrast(1, 1, 1);
  // At half the true stride, the two halves of each row can resemble a mosaic. In that case the greens of adjacent rows
  // differ much more than greens that are two rows apart.
  const rowMismatch = Math.max(0, Math.log(greenContrast / contrast(1, 2, 2)) - 0.3);
  // A sensor's green sites are brighter, and vary more for that reason alone.
  const brightnessAllowance = Math.sqrt(brightness(1) / brightness(0));
  return Math.min(10, 60 * Math.log((brightnessAllowance * contrast(0, 1, 1)) / greenContrast) - 5) - 30 * rowMismatch;
}

/** Samples that never use their top bits probably belong to a format with a lower bit depth. */
function bitDepthScore({ points, level }: SampledFrame): number {
  const brightest = Math.max(2 ** -8, ...points.map(([x, y]) => level(0, x, y)));
  return 2 * Math.min(0, Math.log2(brightest) + 1);
}

/** The two views of a stereo pair show one scene, so their histograms match, but the views are not identical. */
function stereoScore(sampled: SampledFrame): number {
  const left = levelsOf(sampled, 0);
  const right = levelsOf(sampled, 1);
  const identicalShare = left.filter((level, i) => level === right[i]).length / left.length;
  const histogramDifference = dissimilarity(
    left.sort((a, b) => a - b),
    right.sort((a, b) => a - b),
  );
  return 2 - 30 * Math.min(1, Math.max(0, histogramDifference - 0.15) + Math.max(0, identicalShare - 0.7));
}

/**
 * A depth map in millimetres has few values under 15 cm or over 12 m, and few flat areas. It usually also has zeros,
 * which mark invalid depth.
 */
function integerDepthScore({ points, code }: SampledFrame, width: number): number {
  // Zeros on the right may be row padding.
  const depths = points.filter(([x]) => x < 0.75 * width).map(([x, y]) => code(0, x, y));
  const valid = depths.filter(Boolean);
  const isRoom = quantile(valid, 0.02) > 150 && quantile(valid, 0.9) < 12000 && new Set(valid).size > valid.length / 4;
  if (!isRoom) return -4;
  return valid.length < 0.98 * depths.length ? 8 : 0;
}

/**
 * Returns whether the top bits of each word are a confidence value, as in DEPTH16. Confidence changes where depth does
 * not, whereas the top bits of a plain number change only when its lower bits wrap around.
 */
function hasConfidence({ points, code }: SampledFrame): boolean {
  const changes = points.filter(([x, y]) => code(1, x, y) !== code(1, x + 1, y));
  return mean(changes, ([x, y]) => +(Math.abs(code(0, x, y) - code(0, x + 1, y)) < 100)) > 0.5;
}

/**
 * Floating-point depth is in metres, and is either invalid (0, `NaN` or infinite) or between a millimetre and a
 * kilometre. Few other kinds of data give such values when they are read as floats.
 */
function floatDepthScore({ points, code }: SampledFrame): number {
  const floats = new Float32Array(Int32Array.from(points, ([x, y]) => code(0, x, y)).buffer);
  const valid = [...floats].filter((meters) => meters && Number.isFinite(meters));
  return valid.length ? 10 - 200 * mean(valid, (meters) => +!(meters > 1e-3 && meters < 1e3)) : -20;
}

/**
 * Returns the total of the checks that apply to a candidate's format. The score also holds for the format's twin, if it
 * has one. `paddingBits` is the number of low bits in the dump's 16-bit words that carry no information.
 */
export function plausibilityScore(
  bytes: Uint8Array,
  { reader, layout }: Candidate,
  pointCount: number,
  paddingBits: number,
  hasTwin: boolean,
): number {
  const { format } = reader;
  const { info, model, red, views } = format;
  const sampled = sampleFrame(bytes, reader, layout, pointCount);
  if (info.family === 'depth') {
    if (info.depth > 16) return floatDepthScore(sampled);
    const depthScore = integerDepthScore(sampled, layout.frame.width);
    if (info.depth === 16) return depthScore;
    return hasConfidence(sampled) ? depthScore + 4 : -8;
  }

  let score = unusedBitsScore(bytes, reader, layout, sampled.points);
  if (isMsbAligned(format) && reader.channels[0]!.bitsBelow === paddingBits) score += 2;
  if (info.depth > 8) score += bitDepthScore(sampled);
  if (model === 'yuv' && sampled.hasAllPlanes) score += chromaScore(sampled, hasTwin);
  if (model === 'bayer') score += mosaicScore(sampled, red);
  if (views === 2) score += stereoScore(sampled);
  return score;
}
