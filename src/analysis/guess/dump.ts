// A dump is a file of raw frames with no header. This file has the basic tools with which the guesser and the findings
// measure one. They read a sparse sample of the bytes, so that their cost does not grow with the size of the file.

import type { ByteSource } from '../../readers/byte-source.js';
import { detectContainer } from '../../readers/clip.js';
import { firstHdrBuffer } from '../../readers/containers/hdr.js';

/** The most bytes that the guesser reads. This covers a 4K frame of four bytes a pixel, and the start of the next. */
export const MAX_GUESS_BYTES = 40 * 2 ** 20;

export interface Dump {
  /** The first bytes of the dump, which are the only ones that are analysed. */
  bytes: Uint8Array;
  /** The length of the whole dump, in bytes. */
  size: number;
}

/**
 * Returns a file's raw frames and the offset at which they start. Of a `--stream-to-hdr` file, that is only the first
 * buffer. The result is undefined for a file whose header states its layout.
 */
export async function rawFramesOf(file: ByteSource, skip = 0) {
  const container = await detectContainer(file, skip);
  if (container === 'raw') return { source: file, start: skip, isWholeFile: true };
  if (container !== 'stream-to-hdr') return undefined;
  return { source: await firstHdrBuffer(file, skip), start: 0, isWholeFile: false };
}

/**
 * The distance between two bytes, indexed by their absolute difference. It is logarithmic so that many close matches
 * outweigh a few edges or noisy low bytes.
 */
export const BYTE_DISTANCE = Float32Array.from({ length: 256 }, (_, difference) => Math.log2(1 + difference));

/**
 * Returns element `i` of a low-discrepancy sequence of integers from 0 to `length` − 1. Any number of elements covers
 * the range evenly. The step is irrational (the golden ratio by default), so the sequence never aliases with a stride.
 */
export function scatter(i: number, length: number, step = 0.6180339887498949): number {
  const position = (i + 0.5) * step;
  return Math.floor((position - Math.floor(position)) * length);
}

/**
 * Returns the mean {@link BYTE_DISTANCE} between bytes that are `lag` bytes apart, measured on `runs` short runs
 * between the offsets `start` and `end`. The result is 0 if the bytes are identical, and `NaN` if no run fits.
 */
export function distanceAtLag(bytes: Uint8Array, lag: number, runs: number, start = 0, end = bytes.length): number {
  const runBytes = 8;
  const length = Math.min(end, bytes.length - lag) - start - runBytes + 1;
  if (length < 1 || start < 0) return Number.NaN;
  let sum = 0;
  for (let run = 0; run < runs; run++) {
    const first = start + scatter(run, length);
    for (let i = first; i < first + runBytes; i++) sum += BYTE_DISTANCE[Math.abs(bytes[i]! - bytes[i + lag]!)]!;
  }
  return sum / (runs * runBytes);
}

/** Returns a function that calls `compute` only once for each key. */
export function memoize<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const values = new Map<Key, Value>();
  return (key) => {
    if (!values.has(key)) values.set(key, compute(key));
    return values.get(key)!;
  };
}

/** Returns the `count` items with the highest `score`, best first. Items with equal scores keep their order. */
export function topScoring<T>(items: Iterable<T>, count: number, score: (item: T) => number): T[] {
  return Array.from(items, (item) => ({ item, score: score(item) }))
    .sort((a, b) => b.score - a.score)
    .slice(0, count)
    .map(({ item }) => item);
}
