// What the bridge and a page say to each other. docs/stream.md is the specification.

import type { Rect } from '../geometry.js';
import type { DrawOptions, FrameFormat } from '../types.js';
import type { ViewRequest } from './view-request.js';

/** What a plain GET reports. A bridge that also speaks version 2 says so by taking its subprotocol. */
export const STREAM_VERSION = 1;

/** The WebSocket subprotocols of versions 1 and 2. */
export const PROTOCOL = 'v4l2-canvas.1';
export const ADAPTIVE_PROTOCOL = 'v4l2-canvas.2';

/** The type of the answer to a plain GET, which tells a stream from a file. */
export const STREAM_TYPE = 'application/vnd.v4l2-canvas.stream+json';

/** All that a viewer says in version 1: it is ready for one more frame. A lane's id may follow, after a space. */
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

/** In version 2, a message of so many bytes travels alone, and on a lane if there is one. Smaller ones gain too little from that. */
export const LARGE_BYTES = 2 ** 19;

/** The most frames that may be under way to a viewer. */
export const MAX_WINDOW = 4;

export const MAX_PADDING = 2 ** 18;

/** All that a viewer says in version 2. Each replaces the one before. */
export interface FrameRequest {
  /** How many frames it has dealt with on this connection, and how many more it is ready for. */
  acknowledged: number;
  window: number;
  /** Its own clock, which comes back in the header. */
  clientTime: number;
  /** Whether it wants a frame at once, even one that it has had. */
  resend?: boolean | undefined;
  lane?: string | undefined;
  /** With none, frames come whole. */
  view?: ViewRequest | undefined;
  /** A frame of up to `maxFullBytes` bytes comes whole, and any other is cut down to `targetBytes`. */
  maxFullBytes: number;
  targetBytes: number;
  /** A shorter message is padded to this length, which tests the link. */
  probeBytes: number;
  /** Whether to pack the frame's bytes. `maxFullBytes` and `targetBytes` count them before that. */
  compress?: boolean | undefined;
}

/** In version 2, this ends the connection at once, and with it whatever is on its way. */
export const STOP = 'stop';

/** In version 2, this comes just before a frame, so that a viewer can time the frame's passage. */
export interface FrameStart {
  /** The length of the whole message that follows. */
  frameBytes: number;
}

/** How a frame that is less than the source's relates to that. Its own format has the wish's settings in it. */
export interface Reduction {
  source: FrameFormat;
  /** The part of the source's frame that it draws. Default: all. */
  crop?: Rect | undefined;
  /** About how many of the source's pixels each way make one. At 1, the samples are the source's own. */
  factor: number;
  /** What `'auto'` found in the source's frame. */
  measured?: Pick<DrawOptions, 'levels' | 'whiteBalance'> | undefined;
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
  /** Whether it came to the bridge through a lossy codec. */
  lossy?: boolean | undefined;
  // The rest is version 2's.
  /** The `clientTime` of the request that `held` counts from. */
  requestTime?: number | undefined;
  reduction?: Reduction | undefined;
  /** In place of the buffers come `length` bytes of zlib. They hold each byte less the one `step` before it, and took `ms` to make. */
  compression?: { length: number; step: number; ms: number } | undefined;
  /** Bytes after the buffers. */
  padding?: number | undefined;
}
