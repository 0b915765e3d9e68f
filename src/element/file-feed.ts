// The feed for a `src` that is a file.

import type { Clip } from '../readers/clip.js';
import { addAdvice } from '../readers/errors.js';
import { checkHints, type Hints } from '../readers/hints.js';
import { openNamed, pathOf } from '../readers/open-named.js';
import { type UrlSource, urlSource } from '../readers/url-source.js';
import type { Feed, FeedEvents } from './feed.js';

/** The time for which an idle HTTP connection stays open after a seek, in case the page steps to another frame. */
const IDLE_CONNECTION_MS = 2000;

/**
 * Opens a file and keeps it open for seeking. The feed reads one frame at a time, and delivers every frame that it
 * reads. Of the requests that arrive during a read, only the latest is served, so a slow server skips frames and does
 * not lag.
 */
export function openFileFeed(url: string, hints: Hints, events: FeedEvents): Feed {
  let abortController = new AbortController();
  let opened: { source: UrlSource; clip: Clip } | undefined;
  let busy = false;
  let closed = false;
  let idleTimer: ReturnType<typeof setTimeout> | undefined;

  async function open() {
    abortController.abort();
    abortController = new AbortController();
    opened = undefined;
    checkHints(hints);
    const source = await urlSource(url, abortController.signal);
    const { clip, notes } = await openNamed(source, pathOf(url), hints).catch((error: unknown) => {
      source.releaseConnection();
      return addAdvice('needs-format', 'Set the attributes pixel-format, frame-width and frame-height.')(error);
    });
    // These problems do not prevent a picture, so they are logged and do not fire `error`.
    for (const note of [...notes, ...clip.warnings]) console.warn(`<v4l2-canvas> ${pathOf(url)}: ${note}`);
    opened = { source, clip };
    return clip;
  }

  async function read(index: number) {
    const frame = await opened?.clip.frame(index).catch(() => undefined);
    if (frame || closed) return frame;
    // Either the file is not open yet or the read failed. A file that has grown or been replaced must be opened again.
    const clip = await open();
    return clip.frame(index);
  }

  async function seek(): Promise<void> {
    if (busy || closed) return;
    clearTimeout(idleTimer);
    const request = events.latestRequest();
    // Most elements show only one frame, so the connection is released at once after the first read.
    const idleMs = opened ? IDLE_CONNECTION_MS : 0;
    busy = true;
    const outcome = await read(request.index).catch((error: unknown) => ({ error }));
    busy = false;
    if (closed || !outcome) return;
    idleTimer = setTimeout(() => opened?.source.releaseConnection(), idleMs);
    if ('frame' in outcome) events.onFrame(outcome.frame, request);
    else if (events.latestRequest() === request) events.onError(outcome.error);
    if (events.latestRequest() !== request) seek();
  }

  seek();
  return {
    get file() {
      if (!opened) return undefined;
      const { frameCount, frameCountIsExact, frameRate } = opened.clip;
      return { frameRate, frameCount: frameCountIsExact || opened.source.size < Infinity ? frameCount : undefined };
    },
    seek,
    close() {
      closed = true;
      clearTimeout(idleTimer);
      abortController.abort();
    },
  };
}
