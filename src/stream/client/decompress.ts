import { isIntegerAtLeast } from '../../errors.js';
import { checkFrameBytes } from '../../readers/errors.js';
import { malformedFrame } from '../frame-message.js';

function addUp(bytes: Uint8Array, step: number): void {
  for (let i = step; i < bytes.length; i++) bytes[i] = (bytes[i] ?? 0) + (bytes[i - step] ?? 0);
}

/** The `length` bytes that a bridge has packed. */
export async function unpack(packed: Uint8Array, step: number, length: number): Promise<Uint8Array> {
  checkFrameBytes(length, "The stream's next frame");
  const { readable, writable } = new DecompressionStream('deflate');
  const reader = readable.getReader();
  const writer = writable.getWriter();
  // Reading fails if this does.
  Promise.all([writer.write(packed as Uint8Array<ArrayBuffer>), writer.close()]).catch(() => {});
  const bytes = new Uint8Array(length);
  let at = 0;
  try {
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      bytes.set(chunk.value, at);
      at += chunk.value.length;
    }
  } catch {
    reader.cancel().catch(() => {});
    throw malformedFrame();
  }
  if (at < length || !isIntegerAtLeast(step, 1)) throw malformedFrame();
  addUp(bytes, step);
  return bytes;
}
