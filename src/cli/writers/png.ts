// Writes a frame as an RGBA PNG with 8 or 16 bits a sample.

import { promisify } from 'node:util';
import { constants, crc32, deflate } from 'node:zlib';
import type { Size } from '../../geometry.js';
import { convert } from '../../renderer/backends/cpu/convert.js';
import type { BitDepth, FrameWriter, WriterOptions } from './writer.js';

const SIGNATURE = Buffer.from('\x89PNG\r\n\x1a\n', 'latin1');
const COLOR_TYPE_RGBA = 6;
/** PNG's Up filter, which subtracts from each byte the byte above it. */
const FILTER_UP = 2;

function bigEndian(...numbers: number[]): Buffer {
  const bytes = Buffer.alloc(4 * numbers.length);
  for (const [i, number] of numbers.entries()) bytes.writeUInt32BE(number, 4 * i);
  return bytes;
}

function chunk(type: string, content: Uint8Array): Uint8Array[] {
  const name = Buffer.from(type);
  return [Buffer.concat([bigEndian(content.length), name]), content, bigEndian(crc32(Buffer.concat([name, content])))];
}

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

/**
 * The available PNG libraries deflate in JavaScript or filter one byte at a time, which takes many times longer than
 * the rest of a conversion. This encoder uses Node's zlib instead.
 */
async function encodePng({ width, height }: Size, depth: BitDepth, samples: ArrayBufferLike): Promise<Uint8Array[]> {
  const residuals = new Int32Array((width * depth) / 8);
  const rowAt = (y: number) => new Int32Array(samples, y * residuals.byteLength, residuals.length);
  const filtered = Buffer.allocUnsafe(height * (1 + residuals.byteLength));
  for (let y = 0, offset = 0; y < height; y++, offset += residuals.byteLength) {
    subtractBytes(residuals, rowAt(y), y > 0 ? rowAt(y - 1) : residuals);
    filtered[offset++] = FILTER_UP;
    filtered.set(new Uint8Array(residuals.buffer), offset);
  }
  const header = Buffer.concat([bigEndian(width, height), Uint8Array.of(depth, COLOR_TYPE_RGBA, 0, 0, 0)]);
  const content = await promisify(deflate)(filtered, { level: constants.Z_BEST_SPEED, chunkSize: 2 ** 20 });
  return [SIGNATURE, ...chunk('IHDR', header), ...chunk('IDAT', content), ...chunk('IEND', new Uint8Array())];
}

export const pngWriter =
  ({ options, depth = 8 }: WriterOptions): FrameWriter =>
  (frame) => {
    const { data, ...size } = convert(frame, { ...options, type: depth === 16 ? 'float32' : 'uint8' });
    if (depth === 8) return encodePng(size, depth, data.buffer);
    const words = new Uint16Array(data.length);
    for (let i = 0; i < words.length; i++) words[i] = 65535 * (data[i] ?? 0) + 0.5;
    return encodePng(size, depth, Buffer.from(words.buffer).swap16().buffer);
  };
