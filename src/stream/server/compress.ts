// Lossless compression of a frame for a slow link: delta coding followed by zlib. It typically halves the length.
// ../client/decompress.ts reverses it.

import { promisify } from 'node:util';
import { constants, deflate } from 'node:zlib';
import { checkFormatAndSize } from '../../formats/layout.js';
import { joinBytes } from '../../util/bytes.js';
import type { PublishedFrame } from './hub.js';

type FrameBuffers = Pick<PublishedFrame, 'format' | 'buffers'>;

export interface CompressedFrame {
  bytes: Uint8Array;
  /** The distance of the delta coding, in bytes. */
  step: number;
  /** The time that compression took, in milliseconds. */
  ms: number;
}

/**
 * Returns the distance in bytes between corresponding bytes of neighbouring samples of one channel. The last plane's
 * distance is used for the whole frame, because it works well enough for the other planes.
 */
function deltaStep({ format }: FrameBuffers): number {
  const { planes, model, components } = checkFormatAndSize(format);
  const { group, packing } = planes.at(-1) ?? components[0].plane;
  const samples = group.columns * (model === 'bayer' ? 2 : 1);
  return Math.ceil(samples / packing.samples) * packing.words * packing.wordBytes;
}

function deltaEncode(bytes: Uint8Array, step: number): Uint8Array {
  const result = new Uint8Array(bytes);
  for (let i = step; i < bytes.length; i++) result[i] = (bytes[i] ?? 0) - (bytes[i - step] ?? 0);
  return result;
}

async function compressUncached(frame: FrameBuffers): Promise<CompressedFrame> {
  const startTime = performance.now();
  const step = deltaStep(frame);
  const deltas = deltaEncode(joinBytes(frame.buffers), step);
  // Huffman coding is used alone, because sensor noise leaves no repeated strings to find. One large chunk avoids round
  // trips to zlib's thread.
  const options = { strategy: constants.Z_HUFFMAN_ONLY, chunkSize: Math.max(deltas.length, constants.Z_MIN_CHUNK) };
  return { bytes: await promisify(deflate)(deltas, options), step, ms: performance.now() - startTime };
}

const cache = new WeakMap<FrameBuffers, Promise<CompressedFrame>>();

/** Compresses a frame. Viewers that request the same frame share one result. */
export function compress(frame: FrameBuffers): Promise<CompressedFrame> {
  const compressed = cache.get(frame) ?? compressUncached(frame);
  cache.set(frame, compressed);
  return compressed;
}
