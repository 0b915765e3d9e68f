// Finds the likely strides of a dump whose format is unknown. Each row of a picture resembles the next, so the mean
// difference between bytes that are a given lag apart has a dip (a local minimum) where the lag equals the stride. A
// cheap pass measures every lag, and the deepest dips are then measured accurately.

import { MAX_SIDE } from '../../formats/layout.js';
import { BYTE_DISTANCE, type Dump, distanceAtLag, memoize, scatter, topScoring } from './dump.js';

const MIN_STRIDE = 16;
/**
 * The longest lag, in bytes. It covers two of the longest rows of 16-bit Bayer, or an 8K row of eight bytes a pixel.
 */
const MAX_LAG = 4 * MAX_SIDE;
/**
 * A dip must be the lowest point within this many bytes on each side. The radius is larger than any group of pixels,
 * because the bytes of such groups repeat too.
 */
const DIP_RADIUS = 14;

export interface StrideCandidates {
  /** The few strides that the content suggests. */
  likely: number[];
  /**
   * Returns whether rows match about as well at `stride` as at the best one. In a noisy or flat picture, many strides
   * do.
   */
  isPlausible(stride: number): boolean;
}

/**
 * Returns the offsets at which to compare bytes. A flat area matches at any lag, so every second offset is the most
 * detailed of several choices.
 */
function detailedOffsets(bytes: Uint8Array, length: number, count: number): number[] {
  const choices = 6;
  const detail = (offset: number) =>
    Math.min(...[4, 5, 6].map((lag) => distanceAtLag(bytes, lag, 1, offset, offset + 8) || 0));
  return Array.from({ length: count }, (_, i) => {
    const offsets = Array.from({ length: choices }, (_, j) => scatter(i * choices + j, length));
    return i % 2 ? offsets[0]! : topScoring(offsets, 1, detail)[0]!;
  });
}

/** Returns a rough distance for every lag from 0 to `lags` − 1. */
function coarseDistances(bytes: Uint8Array, lags: number): Float32Array {
  const sums = new Float32Array(lags);
  for (const offset of detailedOffsets(bytes, bytes.length - lags - 8, 160)) {
    const a = bytes[offset]!;
    const b = bytes[offset + 3]!;
    const c = bytes[offset + 6]!;
    for (let lag = 0, other = offset; lag < lags; lag++, other++) {
      sums[lag]! +=
        BYTE_DISTANCE[Math.abs(a - bytes[other]!)]! +
        BYTE_DISTANCE[Math.abs(b - bytes[other + 3]!)]! +
        BYTE_DISTANCE[Math.abs(c - bytes[other + 6]!)]!;
    }
  }
  return sums;
}

const lagsAround = (lag: number) => Array.from({ length: 2 * DIP_RADIUS + 1 }, (_, i) => lag - DIP_RADIUS + i);

function isDip(distanceAt: (lag: number) => number, lag: number): boolean {
  const distance = distanceAt(lag);
  for (let step = 1; step <= DIP_RADIUS; step++) {
    if (distanceAt(lag - step) <= distance || distanceAt(lag + step) < distance) return false;
  }
  return true;
}

export function findStrideCandidates({ bytes, size }: Dump): StrideCandidates {
  // Only a very large file can have rows that need the longer half of the lags, and measuring those takes time.
  const lags = Math.min(MAX_LAG, bytes.length >> 3, Math.max(MAX_LAG / 2, size >> 10)) + DIP_RADIUS + 1;
  if (bytes.length < 8 * MIN_STRIDE) return { likely: [], isPlausible: () => true };
  const coarse = coarseDistances(bytes, lags);
  const fine = memoize((lag: number) => distanceAtLag(bytes, lag, 1200, 0, bytes.length - lags));

  const dips: number[] = [];
  for (let lag = MIN_STRIDE; lag < lags - DIP_RADIUS; lag++) if (isDip((i) => coarse[i]!, lag)) dips.push(lag);
  // Every multiple of a stride has a dip too, so a small penalty makes the shortest of equal lags win.
  const depth = (lag: number) => -fine(lag) - 0.01 * Math.log2(lag);
  const fractions = (lag: number) => [lag, lag / 2, lag / 3].filter((part) => part >= MIN_STRIDE && part % 1 === 0);
  const shortlist = topScoring(dips, 24, (lag) => -coarse[lag]!).flatMap(fractions);
  const refined = topScoring(new Set(shortlist), 8, depth).map((lag) => topScoring(lagsAround(lag), 1, depth)[0]!);
  const deepest = topScoring(new Set(refined.filter((lag) => isDip(fine, lag))), 3, depth);

  const minDistance = Math.min(...deepest.map(fine));
  const isLow = (lag: number) => fine(lag) <= 1.04 * minDistance + 0.02;
  // Diagonal detail moves a dip by about a pixel from the true stride, and a smooth slope in a depth map moves it
  // further. Round numbers near the deepest dip are therefore tried too.
  const isAcceptable = (lag: number) => isLow(lag) || (size % lag === 0 && lag % 16 === 0);
  const rounder = lagsAround(deepest[0] ?? 0).filter(
    (lag) => lag >= MIN_STRIDE && (size % lag === 0 || lag % 32 === 0),
  );
  const found = [...deepest, ...topScoring(rounder.filter(isAcceptable), 2, depth)];
  // A Bayer row resembles the row two below it, so the dip may be at twice the stride.
  const likely = found.flatMap((lag) => (lag % 2 ? [lag] : [lag, lag / 2]));
  return { likely: [...new Set(likely)], isPlausible: (stride) => isLow(stride) || isLow(2 * stride) };
}
