// Loads the frame that an element's `src` and `frame-index` attributes select, and lets `decode` and `readPixels` wait
// for it.

import { FRAME_SPACING, keysOf, SIZING_KEYS } from '../settings/table.js';
import type { Reduction, StreamStatus, ViewRequest } from '../stream/client/client.js';
import type { Frame } from '../types.js';
import type { Feed, FrameRequest } from './feed.js';
import { openFeed } from './open-feed.js';
import { readSettings } from './reflect.js';
import { nextRefresh } from './refresh.js';

/**
 * The settings that determine where the frames are in a file, so that changing one reopens the file. The element
 * applies all other settings to a frame after it has been read.
 */
export const SOURCE_KEYS = [...SIZING_KEYS, ...keysOf(FRAME_SPACING)];

/** The kinds of attribute change: a new URL, a new way to read the same URL, or another frame of the same file. */
export type SourceChange = 'src' | 'layout' | 'index';

export interface LoaderEvents {
  /** Delivers a frame, or `undefined` if there is no `src`. The frame's bytes are valid only during the call. */
  onFrame(frame: Frame | undefined, reduction?: Reduction): void;
  onError(error: unknown): void;
  onStatus(status: StreamStatus | undefined): void;
  /** Returns the part of a live frame that the element displays, and at what size. */
  viewRequest(): ViewRequest | undefined;
}

/** Returns an error if the status says that the stream has failed or disconnected. */
export const streamErrorOf = (status: StreamStatus | undefined) =>
  status?.state === 'error' || status?.state === 'disconnected' ? new Error(status.message) : undefined;

/**
 * Opens, seeks and closes an element's feed as its attributes change. Each change gets a request id, and the request is
 * complete once a frame or an error has arrived for it.
 */
export class Loader {
  feed: Feed | undefined;
  /** The status of the live stream, or `undefined` if the feed is not a stream. */
  status: StreamStatus | undefined;
  /** Whether the element is using `src`. A call to `draw` overrides `src` until the attribute is set again. */
  private usesSrc = false;
  /** The request that the feed was last given. */
  private request: FrameRequest = { index: 0, id: 0 };
  private latestId = 0;
  private completedId = 0;
  private waiters: { requestId: number; resolve(): void; reject(error: Error): void }[] = [];
  /** Whether the element is in a page that can display it. */
  private displayed = false;
  /** Whether the element is on or near the screen, in a tab that is not hidden. */
  private visible = false;

  constructor(
    private readonly host: Element,
    private readonly events: LoaderEvents,
  ) {}

  /** Whether the latest request is still incomplete. */
  get pending(): boolean {
    return this.completedId < this.latestId;
  }

  /**
   * Records an attribute change for the next `sync`. Returns whether the change requires another frame to be loaded.
   */
  invalidate(change: SourceChange): boolean {
    this.usesSrc ||= change === 'src';
    // A frame index means nothing to a live stream.
    if (!this.usesSrc || (change === 'index' && this.status)) return false;
    if (change !== 'index') this.close();
    this.latestId++;
    return true;
  }

  /** Stops using `src` until it is set again, and resolves the promises from `wait`. */
  abandonSrc(): void {
    this.usesSrc = false;
    this.complete(this.latestId);
    this.close();
  }

  /**
   * Resolves when the latest request, or a later one, is complete. Rejects if a live stream fails or disconnects first.
   * While a caller is waiting, the frame is loaded even if the element is not visible.
   */
  wait(): Promise<void> {
    if (!this.pending) return Promise.resolve();
    const error = streamErrorOf(this.status);
    if (error) return Promise.reject(error);
    queueMicrotask(() => this.sync());
    return new Promise((resolve, reject) => this.waiters.push({ requestId: this.latestId, resolve, reject }));
  }

  /** Asks a live stream for a frame that is not reduced, and resolves after `onFrame` has delivered it. */
  fetchFullFrame(): Promise<void> {
    return (
      this.feed?.client?.fetchFullFrame() ??
      Promise.reject(new Error('The stream is closed, and its last frame was cropped or downscaled.'))
    );
  }

  setVisible(visible: boolean): void {
    this.visible = visible;
    this.updateDemand();
  }

  /** Opens or seeks the feed to match the attributes, provided that the element is displayed or a caller is waiting. */
  sync(displayed = this.displayed): void {
    this.displayed = displayed;
    if (this.usesSrc && (displayed || this.waiters.length > 0)) {
      try {
        this.load();
      } catch (error) {
        this.close();
        this.fail(error);
      }
    }
    this.updateDemand();
  }

  private load(): void {
    if (this.request.id !== this.latestId || !this.feed) {
      this.request = { index: readSettings(this.host, ['frameIndex']).frameIndex ?? 0, id: this.latestId };
      this.feed?.seek?.();
    }
    if (this.feed) return;
    const url = this.host.getAttribute('src');
    if (!url) {
      this.abandonSrc();
      this.events.onFrame(undefined);
      return;
    }
    this.feed = openFeed(url, readSettings(this.host, SOURCE_KEYS), this.host.hasAttribute('adaptive'), {
      latestRequest: () => this.request,
      onFrame: (frame, { id }, reduction) => {
        this.complete(id);
        this.events.onFrame(frame, reduction);
        this.updateDemand();
      },
      onError: (error) => this.fail(error),
      onStatus: (status) => {
        this.status = status;
        const error = streamErrorOf(status);
        if (error) for (const { reject } of this.waiters.splice(0)) reject(error);
        this.events.onStatus(status);
        this.updateDemand();
      },
      ready: () => nextRefresh(this.host),
    });
  }

  /** Tells a live stream whether to send frames and at what size, and closes a feed that is no longer needed. */
  updateDemand(): void {
    const hasWaiters = this.waiters.length > 0;
    if (this.host.hasAttribute('adaptive')) this.feed?.client?.setView(this.events.viewRequest());
    this.feed?.client?.setPaused(!this.visible && !hasWaiters);
    // A file whose frame has been read holds no connection, so it stays open in case the element returns to the page.
    if (!this.displayed && !hasWaiters && (this.pending || !this.feed?.file)) this.close();
  }

  private fail(error: unknown): void {
    this.complete(this.feed ? this.request.id : this.latestId);
    this.events.onError(error);
    this.updateDemand();
  }

  /** Marks a request and all earlier ones as complete. */
  private complete(requestId: number): void {
    this.completedId = requestId;
    for (const waiter of this.waiters) if (waiter.requestId <= requestId) waiter.resolve();
    this.waiters = this.waiters.filter((waiter) => waiter.requestId > requestId);
  }

  private close(): void {
    this.feed?.close();
    // The status event is deferred, so that its listeners do not run while the caller is still changing state.
    if (this.status) queueMicrotask(() => this.events.onStatus(this.status));
    this.feed = this.status = undefined;
  }
}
