import { type Excerpt, type LiveFrame, StreamClient, type StreamStatus } from '../live/client.js';
import { SourceError } from '../sources/errors.js';
import type { Hints } from '../sources/hints.js';
import type { Frame } from '../types.js';
import { openFile } from './file-feed.js';

/** A wish for a frame. Each has a higher `ticket` than the one before. */
export interface Order {
  index: number;
  ticket: number;
}

export interface FeedEvents {
  /** The newest. */
  order(): Order;
  onFrame(frame: Frame, order: Order, excerpt?: Excerpt): void;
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

/** A file or a bridge's stream. The URL suggests which, and the server's answer decides. */
export function openFeed(url: string, hints: Hints, adaptive: boolean, events: FeedEvents): Feed {
  function asStream(onOther?: () => void): Feed {
    const onFrame = ({ frame, excerpt }: LiveFrame) => {
      events.onFrame(frame, events.order(), excerpt);
      return events.ready();
    };
    const client = new StreamClient(url, { onFrame, onStatus: events.onStatus, onOther }, adaptive);
    return { client, close: () => client.close() };
  }

  const asFile = (): Feed =>
    openFile(url, hints, {
      ...events,
      onError(error) {
        if (!(error instanceof SourceError && error.code === 'live')) return events.onError(error);
        feed.close();
        feed = asStream();
      },
    });

  function notStream(): void {
    feed = asFile();
    events.onStatus(undefined);
  }

  const isSocket = /^\s*wss?:/i.test(url);
  let feed = isSocket ? asStream() : /^([^?#]*\/)?stream([?#]|$)/.test(url.trim()) ? asStream(notStream) : asFile();
  return {
    get file() {
      return feed.file;
    },
    get client() {
      return feed.client;
    },
    seek: () => feed.seek?.(),
    close: () => feed.close(),
  };
}
