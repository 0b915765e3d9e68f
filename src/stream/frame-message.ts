// The binary message that carries one frame: the header's length, the header as JSON, and then the buffers.

import { isIntegerAtLeast } from '../errors.js';
import { SourceError } from '../readers/errors.js';
import type { Frame } from '../types.js';
import { dataViewOf, sum } from '../util/bytes.js';
import type { FrameHeader } from './protocol.js';
import { headerFromJson, headerToJson } from './wire-names.js';

/** Buffers start on a multiple of this, so that 16- and 32-bit formats upload without a copy. */
const ALIGNMENT = 8;

/** What comes before a frame's buffers: the header's length, then the header as JSON. */
export function encodeHeader(header: FrameHeader): Uint8Array {
  const text = new TextEncoder().encode(headerToJson(header));
  const bytes = new Uint8Array(Math.ceil((4 + text.length) / ALIGNMENT) * ALIGNMENT).fill(0x20);
  dataViewOf(bytes).setUint32(0, bytes.length - 4, true);
  bytes.set(text, 4);
  return bytes;
}

export const malformedFrame = () =>
  new SourceError('malformed', 'The stream sent a frame whose header does not match its bytes.');

/** A message's header, and a view of its buffers or of what they are packed into. */
export function splitMessage(message: Uint8Array): { header: FrameHeader; body: Uint8Array } {
  try {
    const at = 4 + dataViewOf(message).getUint32(0, true);
    const header = headerFromJson(new TextDecoder().decode(message.subarray(4, at)));
    const { sizes, compression: packed, padding = 0 } = header;
    const length = packed?.length ?? sum(sizes);
    if (
      [...sizes, length, padding].every((size) => isIntegerAtLeast(size, 0)) &&
      at + length + padding === message.length
    )
      return { header, body: message.subarray(at, at + length) };
  } catch {
    // Whatever is wrong with it, the message below is all that there is to say.
  }
  throw malformedFrame();
}

/** The frame views `buffers`. Its format is checked where it is drawn. */
export function frameIn(buffers: Uint8Array, { format, sizes }: FrameHeader): Frame {
  let at = 0;
  const data = sizes.map((size) => {
    at += size;
    return buffers.subarray(at - size, at);
  });
  return { ...format, data };
}
