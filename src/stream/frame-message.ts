// The binary message that carries one frame: the header's length, the header as JSON, and then the buffers.

import { isIntegerAtLeast } from '../errors.js';
import { SourceError } from '../readers/errors.js';
import type { Frame } from '../types.js';
import { dataViewOf, sum } from '../util/bytes.js';
import type { FrameHeader } from './protocol.js';
import { headerFromJson, headerToJson } from './wire-names.js';

/** Buffers start on a multiple of this, so that 16- and 32-bit formats upload without a copy. */
const ALIGNMENT = 8;

/** Encodes the part of a message that precedes the buffers. The JSON is padded with spaces. */
export function encodeHeader(header: FrameHeader): Uint8Array {
  const text = new TextEncoder().encode(headerToJson(header));
  const bytes = new Uint8Array(Math.ceil((4 + text.length) / ALIGNMENT) * ALIGNMENT).fill(0x20);
  dataViewOf(bytes).setUint32(0, bytes.length - 4, true);
  bytes.set(text, 4);
  return bytes;
}

export const malformedFrame = () =>
  new SourceError('malformed', 'The stream sent a frame whose header does not match its bytes.');

/** Returns a message's header and a view of its body, which is the frame's buffers or their compressed form. */
export function splitMessage(message: Uint8Array): { header: FrameHeader; body: Uint8Array } {
  try {
    const bodyStart = 4 + dataViewOf(message).getUint32(0, true);
    const header = headerFromJson(new TextDecoder().decode(message.subarray(4, bodyStart)));
    const { sizes, compression, padding = 0 } = header;
    const length = compression?.length ?? sum(sizes);
    if (
      [...sizes, length, padding].every((size) => isIntegerAtLeast(size, 0)) &&
      bodyStart + length + padding === message.length
    )
      return { header, body: message.subarray(bodyStart, bodyStart + length) };
  } catch {
    // Every parsing failure is reported as the same error, below.
  }
  throw malformedFrame();
}

/** Returns a frame whose buffers are views of the uncompressed `body`. The renderer validates the format later. */
export function frameFromBody(body: Uint8Array, { format, sizes }: FrameHeader): Frame {
  let end = 0;
  const data = sizes.map((size) => {
    end += size;
    return body.subarray(end - size, end);
  });
  return { ...format, data };
}
