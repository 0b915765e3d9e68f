/** Enough to see a 4K frame of four bytes a pixel begin again. */
export const MAX_GUESS_BYTES = 40 * 2 ** 20;

/** The part of a file that is looked at. */
export interface Dump {
  /** The first bytes, up to {@link MAX_GUESS_BYTES}. */
  bytes: Uint8Array;
  /** The length of the whole. */
  size: number;
}

/** By the difference of two bytes. A logarithm, so that many small likenesses outweigh a few edges or noisy low bytes. */
export const DISTANCE = Float32Array.from({ length: 256 }, (_, difference) => Math.log2(1 + difference));

/** The `i`th of a sequence that covers 0 to `length` evenly, wherever it is cut, and never falls in step with rows. */
export function scatter(i: number, length: number, step = 0.6180339887498949): number {
  const turns = (i + 0.5) * step;
  return Math.floor((turns - Math.floor(turns)) * length);
}

/** How unlike bytes are that lie `lag` apart, from `runs` short runs in `start` to `end`. 0 is identical. */
export function distance(bytes: Uint8Array, lag: number, runs: number, start = 0, end = bytes.length): number {
  const run = 8;
  const length = Math.min(end, bytes.length - lag) - start - run + 1;
  if (length < 1 || start < 0) return Number.NaN;
  let sum = 0;
  for (let i = 0; i < runs; i++) {
    const first = start + scatter(i, length);
    for (let at = first; at < first + run; at++) sum += DISTANCE[Math.abs(bytes[at]! - bytes[at + lag]!)]!;
  }
  return sum / (runs * run);
}

/** Calls `compute` once for each key. */
export function memoize<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const values = new Map<Key, Value>();
  return (key) => {
    if (!values.has(key)) values.set(key, compute(key));
    return values.get(key)!;
  };
}

/** The `count` items of highest `score`, best first. Ties keep their order. */
export function best<T>(items: Iterable<T>, count: number, score: (item: T) => number): T[] {
  return Array.from(items, (item) => ({ item, score: score(item) }))
    .sort((a, b) => b.score - a.score)
    .slice(0, count)
    .map(({ item }) => item);
}
