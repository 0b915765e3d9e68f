// Converts the `data` of a ROS message to bytes. Depending on the client library, a ROS `uint8[]` arrives as a typed
// array, as base64 text or as an array of numbers.

import { FrameError, isIntegerAtLeast, mustBe } from '../errors.js';
import { asBytes } from '../formats/buffers.js';

function fromBase64(text: string): Uint8Array {
  const native = (Uint8Array as { fromBase64?(text: string): Uint8Array }).fromBase64;
  if (native) return native(text);
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes;
}

/** Returns a message's `data` as bytes. A buffer or a typed array is not copied. */
export function rosDataToBytes(data: unknown): Uint8Array {
  if (typeof data === 'string') {
    try {
      return fromBase64(data);
    } catch {
      throw new FrameError('buffer-too-small', `data is text of ${data.length} characters, but is not valid base64.`);
    }
  }
  if (Array.isArray(data)) {
    const badIndex = data.findIndex((value) => !isIntegerAtLeast(value, 0) || value > 255);
    if (badIndex >= 0) throw mustBe('buffer-too-small', `data[${badIndex}]`, 'a byte, from 0 to 255', data[badIndex]);
    return new Uint8Array(data);
  }
  const bytes = asBytes(data);
  if (!bytes) throw mustBe('buffer-too-small', 'data', 'bytes, base64 or a list of numbers', data);
  return bytes;
}
