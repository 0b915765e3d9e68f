// Reverses the bridge's lossless compression (../server/compress.ts), which is delta coding followed by zlib.

import { isIntegerAtLeast } from '../../errors.js';
import { checkFrameBytes } from '../../readers/errors.js';
import { malformedFrame } from '../frame-message.js';

function deltaDecode(bytes: Uint8Array, step: number): void {
  for (let i = step; i < bytes.length; i++) bytes[i] = (bytes[i] ?? 0) + (bytes[i - step] ?? 0);
}

/** Returns the `length` original bytes. `step` is the distance of the delta coding, in bytes. */
export async function decompress(compressed: Uint8Array, step: number, length: number): Promise<Uint8Array> {
  checkFrameBytes(length, "The stream's next frame");
  const { readable, writable } = new DecompressionStream('deflate');
  const reader = readable.getReader();
  const writer = writable.getWriter();
  // A write error is ignored here, because it also makes the read below fail.
  Promise.all([writer.write(compressed as Uint8Array<ArrayBuffer>), writer.close()]).catch(() => {});
  const bytes = new Uint8Array(length);
  let offset = 0;
  try {
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      bytes.set(chunk.value, offset);
      offset += chunk.value.length;
    }
  } catch {
    reader.cancel().catch(() => {});
    throw malformedFrame();
  }
  if (offset < length || !isIntegerAtLeast(step, 1)) throw malformedFrame();
  deltaDecode(bytes, step);
  return bytes;
}
