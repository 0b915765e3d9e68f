// Decides whether the URL in `src` is a file or a live stream, and opens the matching feed.

import { SourceError } from '../readers/errors.js';
import type { Hints } from '../readers/hints.js';
import { type LiveFrame, StreamClient } from '../stream/client/client.js';
import type { Feed, FeedEvents } from './feed.js';
import { openFileFeed } from './file-feed.js';

const WEBSOCKET_URL = /^\s*wss?:/i;
/** Matches a URL whose last path segment is `stream`, which is where the bridge serves its stream. */
const STREAM_PATH = /^([^?#]*\/)?stream([?#]|$)/;

/**
 * The form of the URL decides which kind of feed is tried first. If the server's response shows that an HTTP URL is of
 * the other kind, the returned feed switches over.
 */
export function openFeed(url: string, hints: Hints, adaptive: boolean, events: FeedEvents): Feed {
  function openAsStream(onNotStream?: () => void): Feed {
    const onFrame = ({ frame, reduction }: LiveFrame) => {
      events.onFrame(frame, events.latestRequest(), reduction);
      return events.ready();
    };
    const client = new StreamClient(url, { onFrame, onStatus: events.onStatus, onOther: onNotStream }, adaptive);
    return { client, close: () => client.close() };
  }

  const openAsFile = (): Feed =>
    openFileFeed(url, hints, {
      ...events,
      onError(error) {
        if (!(error instanceof SourceError && error.code === 'live')) return events.onError(error);
        feed.close();
        feed = openAsStream();
      },
    });

  function switchToFile(): void {
    feed = openAsFile();
    events.onStatus(undefined);
  }

  let feed: Feed;
  if (WEBSOCKET_URL.test(url)) feed = openAsStream();
  else if (STREAM_PATH.test(url.trim())) feed = openAsStream(switchToFile);
  else feed = openAsFile();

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
