// Writes a frame as an RGBA PNG with 8 or 16 bits a sample.

import { pipeline, Readable } from 'node:stream';
import { constants, createDeflate } from 'node:zlib';
import { streamReader } from '../../bridge/packets.js';
import { copyJob, prepareJob } from '../../renderer/plan/job.js';
import type { Pixels, PixelType } from '../../types.js';
import { convertInBands } from './bands.js';
import { chunk, pngHeader } from './png-chunks.js';
import type { BitDepth, FrameWriter, WriterOptions } from './writer.js';

/** PNG's Up filter, which subtracts from each byte the byte above it. */
const FILTER_UP = 2;
const IDAT_BYTES = 2 ** 20;
/** How far compression may run ahead of writing. In a series, it runs while the files before this one are written. */
const MAX_BUFFERED_BYTES = 2 ** 25;

/**
 * Subtracts four bytes at a time. The top bit of each byte is handled separately, so that no byte borrows from the
 * next.
 */
function subtractBytes(out: Int32Array, row: Int32Array, above: Int32Array): void {
  for (let i = 0; i < out.length; i++) {
    const a = row[i] ?? 0;
    const b = above[i] ?? 0;
    out[i] = ((a | 0x80808080) - (b & 0x7f7f7f7f)) ^ ((a ^ ~b) & 0x80808080);
  }
}

/** Converts samples from 0..1 to big-endian 16-bit words. */
function toWords(out: Uint16Array, samples: Pixels<PixelType>['data']): void {
  for (let i = 0; i < out.length; i++) out[i] = 65535 * (samples[i] ?? 0) + 0.5;
  Buffer.from(out.buffer).swap16();
}

/** Yields each band's rows as PNG stores them before compression: a filter type, and then the filtered bytes. */
function* filterBands(bands: Iterable<Pixels<PixelType>['data']>, width: number, depth: BitDepth) {
  const residuals = new Int32Array((width * depth) / 8);
  const residualBytes = new Uint8Array(residuals.buffer);
  const above = new Int32Array(residuals.length);
  const words = new Uint16Array(4 * width);
  for (const band of bands) {
    const filtered = Buffer.allocUnsafe((band.length / words.length) * (1 + residualBytes.length));
    for (let start = 0, offset = 0; start < band.length; start += words.length, offset += residualBytes.length) {
      const samples = band.subarray(start, start + words.length);
      if (depth === 16) toWords(words, samples);
      const { buffer, byteOffset } = depth === 16 ? words : samples;
      const row = new Int32Array(buffer, byteOffset, residuals.length);
      subtractBytes(residuals, row, above);
      above.set(row);
      filtered[offset++] = FILTER_UP;
      filtered.set(residualBytes, offset);
    }
    yield filtered;
  }
}

/** Every IDAT chunk but the last has the same length, so the file does not depend on the timing of the compressor. */
async function* pngFile(header: Uint8Array, compressed: Readable): AsyncGenerator<Uint8Array> {
  yield header;
  const reader = streamReader(compressed);
  for (let bytes = await reader.read(IDAT_BYTES); bytes.length > 0; bytes = await reader.read(IDAT_BYTES))
    yield chunk('IDAT', bytes);
  yield chunk('IEND');
}

/**
 * The available PNG libraries deflate in JavaScript or filter one byte at a time, which takes many times longer than
 * the rest of a conversion. This encoder uses Node's zlib instead.
 */
export const pngWriter =
  ({ options, depth = 8 }: WriterOptions): FrameWriter =>
  (frame) => {
    // The bands are converted after this function has returned, when the frame's own bytes may have been reused.
    const job = copyJob(prepareJob(frame, options));
    const bands = convertInBands(job, frame, options, depth === 16 ? 'float32' : 'uint8');
    const filtered = Readable.from(filterBands(bands, job.plan.size.width, depth), { highWaterMark: 1 });
    const zlibOptions = {
      level: constants.Z_BEST_SPEED,
      chunkSize: IDAT_BYTES,
      readableHighWaterMark: MAX_BUFFERED_BYTES,
    };
    // The callback can ignore an error, because reading the compressed stream throws it too.
    const compressed = pipeline(filtered, createDeflate(zlibOptions), () => {});
    return pngFile(pngHeader(job.plan, depth), compressed);
  };
