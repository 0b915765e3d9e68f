// A feed delivers the frames at a URL to the element. These interfaces let the loader treat a file and a live stream
// alike.

import type { Reduction, StreamClient, StreamStatus } from '../stream/client/client.js';
import type { Frame } from '../types.js';

export interface FrameRequest {
  /** The index of the frame in the file, from 0. A live stream ignores it. */
  index: number;
  /** A later request has a higher id. */
  id: number;
}

export interface FeedEvents {
  latestRequest(): FrameRequest;
  /**
   * Delivers a frame with the request that it answers. A live frame that was cropped or downscaled has a `reduction`.
   */
  onFrame(frame: Frame, request: FrameRequest, reduction?: Reduction): void;
  onError(error: unknown): void;
  /** Reports the status of a live stream, or `undefined` if the URL has turned out to be a file. */
  onStatus(status: StreamStatus | undefined): void;
  /** Resolves when the element is ready for a live stream's next frame. */
  ready(): Promise<unknown>;
}

export interface Feed {
  /** The properties of the file, once it is open. A live stream has none. */
  readonly file?: { frameCount: number | undefined; frameRate: number | undefined };
  /** The client of a live stream. A file has none. */
  readonly client?: StreamClient;
  /** Tells a file feed that `latestRequest` has changed. */
  seek?(): void;
  close(): void;
}
