// A row looks like the next, so the distance between bytes dips where they are one stride apart.

import { best, DISTANCE, type Dump, distance, memoize, scatter } from './dump.js';

const MIN_STRIDE = 16;
/** A 4K row of eight bytes a pixel, or two Bayer rows. */
const MAX_LAG = 32768;
/** A dip is the lowest point this far each way: further than any group of pixels, whose bytes also repeat. */
const REACH = 14;

export interface Strides {
  /** The few that the content suggests. */
  likely: number[];
  /** Whether rows of this length are about as alike as any. Noisy or flat pictures leave many such. */
  allows(stride: number): boolean;
}

/** Places to compare from: the busiest of each few, since a flat area matches at any lag. */
function busyPlaces(bytes: Uint8Array, length: number, count: number): number[] {
  const choices = 6;
  const busyness = (at: number) => Math.min(...[4, 5, 6].map((lag) => distance(bytes, lag, 1, at, at + 8) || 0));
  return Array.from({ length: count }, (_, i) => {
    const places = Array.from({ length: choices }, (_, j) => scatter(i * choices + j, length));
    return i % 2 ? places[0]! : best(places, 1, busyness)[0]!;
  });
}

/** A coarse distance at every lag. */
function fieldLayout(bytes: Uint8Array, lags: number): Float32Array {
  const sums = new Float32Array(lags);
  for (const at of busyPlaces(bytes, bytes.length - lags - 8, 160)) {
    const a = bytes[at]!;
    const b = bytes[at + 3]!;
    const c = bytes[at + 6]!;
    for (let lag = 0, to = at; lag < lags; lag++, to++) {
      sums[lag]! +=
        DISTANCE[Math.abs(a - bytes[to]!)]! +
        DISTANCE[Math.abs(b - bytes[to + 3]!)]! +
        DISTANCE[Math.abs(c - bytes[to + 6]!)]!;
    }
  }
  return sums;
}

const around = (lag: number) => Array.from({ length: 2 * REACH + 1 }, (_, i) => lag - REACH + i);

function isDip(at: (lag: number) => number, lag: number): boolean {
  const depth = at(lag);
  for (let by = 1; by <= REACH; by++) if (at(lag - by) <= depth || at(lag + by) < depth) return false;
  return true;
}

export function findStrides({ bytes, size }: Dump): Strides {
  const lags = Math.min(MAX_LAG, bytes.length >> 3) + REACH + 1;
  if (bytes.length < 8 * MIN_STRIDE) return { likely: [], allows: () => true };
  const coarse = fieldLayout(bytes, lags);
  const fine = memoize((lag: number) => distance(bytes, lag, 1200, 0, bytes.length - lags));

  const dips: number[] = [];
  for (let lag = MIN_STRIDE; lag < lags - REACH; lag++) if (isDip((at) => coarse[at]!, lag)) dips.push(lag);
  // Every multiple of a stride dips too, so of equals the shortest wins.
  const depth = (lag: number) => -fine(lag) - 0.01 * Math.log2(lag);
  const fractions = (lag: number) => [lag, lag / 2, lag / 3].filter((part) => part >= MIN_STRIDE && part % 1 === 0);
  const shortlist = best(dips, 24, (lag) => -coarse[lag]!).flatMap(fractions);
  const settled = best(new Set(shortlist), 8, depth).map((lag) => best(around(lag), 1, depth)[0]!);
  const deepest = best(new Set(settled.filter((lag) => isDip(fine, lag))), 3, depth);

  const floor = Math.min(...deepest.map(fine));
  const isLow = (lag: number) => fine(lag) <= 1.04 * floor + 0.02;
  // Slanted detail moves a dip by a pixel or so, away from a rounder number; a smooth slope of depths, further.
  const isNear = (lag: number) => isLow(lag) || (size % lag === 0 && lag % 16 === 0);
  const rounder = around(deepest[0] ?? 0).filter((lag) => lag >= MIN_STRIDE && (size % lag === 0 || lag % 32 === 0));
  const found = [...deepest, ...best(rounder.filter(isNear), 2, depth)];
  // Bayer rows are like the next but one.
  const likely = found.flatMap((lag) => (lag % 2 ? [lag] : [lag, lag / 2]));
  return { likely: [...new Set(likely)], allows: (stride) => isLow(stride) || isLow(2 * stride) };
}
