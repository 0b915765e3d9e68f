import type { Clip } from '../readers/clip.js';
import { addAdvice } from '../readers/errors.js';
import { checkHints, type Hints } from '../readers/hints.js';
import { openNamed, pathOf } from '../readers/open-named.js';
import { type UrlSource, urlSource } from '../readers/url-source.js';
import type { Feed, FeedEvents } from './feed.js';

/** How long a file that is being stepped through may tie up a connection between steps. */
const LINGER_MS = 2000;

/** A file that stays open. It reads one frame at a time, always the newest that is wanted, and delivers each that it reads. */
export function openFile(url: string, hints: Hints, events: FeedEvents): Feed {
  let abortController = new AbortController();
  let opened: { source: UrlSource; clip: Clip } | undefined;
  let busy = false;
  let closed = false;
  let timer: ReturnType<typeof setTimeout> | undefined;

  async function open() {
    abortController.abort();
    abortController = new AbortController();
    opened = undefined;
    checkHints(hints);
    const source = await urlSource(url, abortController.signal);
    const { clip, notes } = await openNamed(source, pathOf(url), hints).catch((error: unknown) => {
      source.rest();
      return addAdvice('needs-format', 'Set the attributes pixel-format, frame-width and frame-height.')(error);
    });
    // There may still be a picture, so these are no errors.
    for (const note of [...notes, ...clip.warnings]) console.warn(`<v4l2-canvas> ${pathOf(url)}: ${note}`);
    opened = { source, clip };
    return clip;
  }

  async function read(index: number) {
    // If this fails, the file may have been replaced or have grown.
    const found = await opened?.clip.frame(index).catch(() => undefined);
    return found ?? (closed ? undefined : (await open()).frame(index));
  }

  async function seek(): Promise<void> {
    if (busy || closed) return;
    clearTimeout(timer);
    const order = events.order();
    const linger = opened ? LINGER_MS : 0;
    busy = true;
    const outcome = await read(order.index).catch((error: unknown) => ({ error }));
    busy = false;
    if (closed || !outcome) return;
    timer = setTimeout(() => opened?.source.rest(), linger);
    if ('frame' in outcome) events.onFrame(outcome.frame, order);
    else if (events.order() === order) events.onError(outcome.error);
    if (events.order() !== order) seek();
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
      clearTimeout(timer);
      abortController.abort();
    },
  };
}
