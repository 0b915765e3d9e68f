import { SourceError } from '../readers/errors.js';
import type { Hints } from '../readers/hints.js';
import { type LiveFrame, StreamClient } from '../stream/client/client.js';
import type { Feed, FeedEvents } from './feed.js';
import { openFile } from './file-feed.js';

/** A file or a bridge's stream. The URL suggests which, and the server's answer decides. */
export function openFeed(url: string, hints: Hints, adaptive: boolean, events: FeedEvents): Feed {
  function asStream(onOther?: () => void): Feed {
    const onFrame = ({ frame, reduction }: LiveFrame) => {
      events.onFrame(frame, events.order(), reduction);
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
