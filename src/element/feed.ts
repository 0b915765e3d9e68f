import type { Reduction, StreamClient, StreamStatus } from '../stream/client/client.js';
import type { Frame } from '../types.js';

/** A wish for a frame. Each has a higher `ticket` than the one before. */
export interface Order {
  index: number;
  ticket: number;
}

export interface FeedEvents {
  /** The newest. */
  order(): Order;
  onFrame(frame: Frame, order: Order, reduction?: Reduction): void;
  onError(error: unknown): void;
  /** For a live stream only. */
  onStatus(status: StreamStatus | undefined): void;
  /** Settles when a live stream may ask for more. */
  ready(): Promise<unknown>;
}

/** Frames from a URL. */
export interface Feed {
  /** Once it is open. */
  readonly file?: { frameCount: number | undefined; frameRate: number | undefined };
  readonly client?: StreamClient;
  /** There is a new order. */
  seek?(): void;
  close(): void;
}
