// What the bridge and a page say to each other. docs/stream.md is the specification.

import { isWhole } from '../errors.js';
import { sum, viewOf } from '../sources/bytes.js';
import { SourceError } from '../sources/errors.js';
import type { Frame, FrameFormat } from '../types.js';

export const STREAM_VERSION = 1;

/** The WebSocket subprotocol. */
export const PROTOCOL = `v4l2-canvas.${STREAM_VERSION}`;

/** The type of the answer to a plain GET, which tells a stream from a file. */
export const STREAM_TYPE = 'application/vnd.v4l2-canvas.stream+json';

/** All that a viewer ever says: it is ready for one more frame. A lane's id may follow, after a space. */
export const NEXT = 'next';

export const LANE_TYPE = 'application/vnd.v4l2-canvas.lane';

/** On a lane, each message follows its length, a little-endian 32-bit number. */
export const LANE_PREFIX_BYTES = 4;

/** A browser has six HTTP/1.1 connections to a host, for all its tabs. This leaves two for loading pages. */
export const MAX_LANES = 4;

/** The bridge repeats its status this often, so that a viewer can tell a quiet source from a dead link. */
export const HEARTBEAT_MS = 5000;

/** How the bridge's source is doing. */
export interface SourceStatus {
  state: 'waiting' | 'live' | 'stalled' | 'ended' | 'error';
  /** A sentence for the user; empty while live. */
  message: string;
}

export interface FrameHeader {
  /** Counts the source's frames, so a gap is frames that this viewer did not get. */
  sequence: number;
  /** Milliseconds since the bridge received the frame. */
  age: number;
  /** Milliseconds for which the bridge held the request. With `age`, it gives the delay with no common clock. */
  held: number;
  format: FrameFormat;
  /** The length of each buffer that follows. */
  sizes: number[];
}

/** Buffers start on a multiple of this, so that 16- and 32-bit formats upload without a copy. */
const ALIGNMENT = 8;

/** What comes before a frame's buffers: the header's length, then the header as JSON. */
export function encodeHeader(header: FrameHeader): Uint8Array {
  const text = new TextEncoder().encode(JSON.stringify(header));
  const bytes = new Uint8Array(Math.ceil((4 + text.length) / ALIGNMENT) * ALIGNMENT).fill(0x20);
  viewOf(bytes).setUint32(0, bytes.length - 4, true);
  bytes.set(text, 4);
  return bytes;
}

/** The frame views the message's bytes. Its format is checked where it is drawn. */
export function decodeFrame(message: Uint8Array): { header: FrameHeader; frame: Frame } {
  try {
    let at = 4 + viewOf(message).getUint32(0, true);
    const header: FrameHeader = JSON.parse(new TextDecoder().decode(message.subarray(4, at)));
    if (header.sizes.every((size) => isWhole(size, 0)) && at + sum(header.sizes) === message.length) {
      const data = header.sizes.map((size) => {
        at += size;
        return message.subarray(at - size, at);
      });
      return { header, frame: { ...header.format, data } };
    }
  } catch {
    // Whatever is wrong with it, the message below is all that there is to say.
  }
  throw new SourceError('malformed', 'The stream sent a frame whose header does not match its bytes.');
}
