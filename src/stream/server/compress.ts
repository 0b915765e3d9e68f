import { promisify } from 'node:util';
import { constants, deflate } from 'node:zlib';
import { checkFormatAndSize } from '../../formats/layout.js';
import { joinBytes } from '../../util/bytes.js';
import type { PublishedFrame } from './hub.js';

type Sendable = Pick<PublishedFrame, 'format' | 'buffers'>;

export interface Packed {
  bytes: Uint8Array;
  step: number;
  ms: number;
}

/** From a byte to the next one that means the same. The last plane's suits the others well enough. */
function stepOf({ format }: Sendable): number {
  const { planes, model, components } = checkFormatAndSize(format);
  const { group, packing } = planes.at(-1) ?? components[0].plane;
  const samples = group.columns * (model === 'bayer' ? 2 : 1);
  return Math.ceil(samples / packing.samples) * packing.words * packing.wordBytes;
}

function differences(bytes: Uint8Array, step: number): Uint8Array {
  const result = new Uint8Array(bytes);
  for (let i = step; i < bytes.length; i++) result[i] = (bytes[i] ?? 0) - (bytes[i - step] ?? 0);
  return result;
}

async function packOnce(frame: Sendable): Promise<Packed> {
  const began = performance.now();
  const step = stepOf(frame);
  const rest = differences(joinBytes(frame.buffers), step);
  // A search for repeats finds nothing in a sensor's noise. One large chunk saves trips to zlib's thread.
  const options = { strategy: constants.Z_HUFFMAN_ONLY, chunkSize: Math.max(rest.length, constants.Z_MIN_CHUNK) };
  return { bytes: await promisify(deflate)(rest, options), step, ms: performance.now() - began };
}

const made = new WeakMap<Sendable, Promise<Packed>>();

/** A frame's bytes with no loss, in about half the room. It is done once for all who ask. */
export function pack(frame: Sendable): Promise<Packed> {
  const packed = made.get(frame) ?? packOnce(frame);
  made.set(frame, packed);
  return packed;
}
