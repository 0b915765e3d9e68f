// The constants and message types of the stream protocol, which carries live frames from a server (the bridge) to a
// page (the viewer). docs/stream.md is the specification, and wire-names.ts maps these field names to its JSON keys.

import type { Rect } from '../geometry.js';
import type { DrawOptions, FrameFormat } from '../types.js';
import type { ViewRequest } from './view-request.js';

/** The version that a plain GET reports. A bridge shows that it supports version 2 by accepting that subprotocol. */
export const STREAM_VERSION = 1;

/** The WebSocket subprotocols of versions 1 and 2. */
export const PROTOCOL = 'v4l2-canvas.1';
export const ADAPTIVE_PROTOCOL = 'v4l2-canvas.2';

/** The content type of the response to a plain GET, which distinguishes a stream from a file. */
export const STREAM_TYPE = 'application/vnd.v4l2-canvas.stream+json';

/** The only request of version 1: the viewer is ready for one more frame. A space and a lane's id may follow. */
export const NEXT = 'next';

/** The content type of a lane, which is an endless HTTP response that carries one viewer's large frames. */
export const LANE_TYPE = 'application/vnd.v4l2-canvas.lane';

/** Each message on a lane is prefixed with its length, as a little-endian 32-bit integer. */
export const LANE_PREFIX_BYTES = 4;

/** A browser's tabs share six HTTP/1.1 connections to a host. Four lanes leave two for loading pages. */
export const MAX_LANES = 4;

/** The bridge repeats its status at this interval, so that a viewer can tell an idle source from a dead link. */
export const HEARTBEAT_MS = 5000;

/** The state of the bridge's frame source. */
export interface SourceStatus {
  state: 'waiting' | 'live' | 'stalled' | 'ended' | 'error';
  /** A sentence for the user. It is empty while the state is `'live'`. */
  message: string;
}

/**
 * In version 2, a message of at least this length uses the lane if there is one, and no frame follows it until it has
 * been acknowledged. Smaller messages gain too little from a lane.
 */
export const LARGE_BYTES = 2 ** 19;

/** The maximum number of unacknowledged frames in flight to one viewer. */
export const MAX_WINDOW = 4;

/** The upper limit of `probeBytes`. */
export const MAX_PADDING = 2 ** 18;

/** A viewer's request in version 2. Each request replaces the previous one. */
export interface FrameRequest {
  /** The number of frames that the viewer has finished with on this connection. */
  acknowledged: number;
  /** The number of frames that may be in flight beyond the acknowledged ones. */
  window: number;
  /** The time on the viewer's clock, in milliseconds. The bridge echoes it in the frame's header. */
  clientTime: number;
  /** Whether to send the newest frame even if the viewer has already received it. */
  resend?: boolean | undefined;
  /** The id of the lane on which to send large frames. */
  lane?: string | undefined;
  /** Without a view request, the bridge sends full frames. */
  view?: ViewRequest | undefined;
  /** A frame of up to this length is sent in full. */
  maxFullBytes: number;
  /** A frame that is longer than `maxFullBytes` is reduced to about this length. */
  targetBytes: number;
  /** A shorter frame is padded to this length, so that the viewer can probe the link's bandwidth. */
  probeBytes: number;
  /** Whether to compress the frame losslessly. `maxFullBytes` and `targetBytes` count uncompressed bytes. */
  compress?: boolean | undefined;
}

/** In version 2, this message makes the bridge reset the connection, which discards any frame in flight. */
export const STOP = 'stop';

/** In version 2, this notice precedes each frame on the WebSocket, so that the viewer can time the transfer. */
export interface FrameStart {
  /** The length of the whole message that follows. */
  frameBytes: number;
}

/**
 * Describes how a reduced (cropped or downscaled) frame relates to the source's frame. The reduced frame's own format
 * already includes the settings of the view request.
 */
export interface Reduction {
  /** The format of the source's full frame. */
  source: FrameFormat;
  /** The region of the source's frame that the reduced frame shows. The default is the entire frame. */
  crop?: Rect | undefined;
  /** The approximate downscaling factor along each axis. At 1, the samples are exactly the source's. */
  factor: number;
  /** The values that `'auto'` levels and white balance resolved to, measured on the source's frame. */
  measured?: Pick<DrawOptions, 'levels' | 'whiteBalance'> | undefined;
}

export interface FrameHeader {
  /** The frame's number in the source. A gap shows that this viewer missed frames. */
  sequence: number;
  /** The time from the bridge receiving the frame to sending it, in milliseconds. */
  age: number;
  /**
   * The time from the bridge receiving the request to sending the frame, in milliseconds. With `age`, it gives the
   * viewer the latency without synchronised clocks.
   */
  held: number;
  format: FrameFormat;
  /** The length of each buffer that follows. */
  sizes: number[];
  /** Whether the frame reached the bridge through a lossy codec. */
  lossy?: boolean | undefined;
  // The remaining fields exist only in version 2.
  /** The `clientTime` of the request from which `held` is measured. */
  requestTime?: number | undefined;
  reduction?: Reduction | undefined;
  /**
   * Present if `length` bytes of zlib data replace the buffers. The compressed data holds each byte's difference from
   * the byte `step` positions earlier, and took the bridge `ms` milliseconds to make.
   */
  compression?: { length: number; step: number; ms: number } | undefined;
  /** The number of padding bytes at the end of the message. */
  padding?: number | undefined;
}
