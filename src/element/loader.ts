import { FRAME_SPACING, keysOf, SIZING_KEYS } from '../settings/table.js';
import type { Reduction, StreamStatus, ViewRequest } from '../stream/client/client.js';
import type { Frame } from '../types.js';
import type { Feed, Order } from './feed.js';
import { openFeed } from './open-feed.js';
import { readSettings } from './reflect.js';
import { nextRefresh } from './refresh.js';

/** The settings that decide where a file's frames are. The element lays the others over each frame. */
export const SOURCE_KEYS = [...SIZING_KEYS, ...keysOf(FRAME_SPACING)];

export interface LoaderEvents {
  /** The frame's bytes last only for the call. `undefined`: there is no `src`. */
  onFrame(frame: Frame | undefined, reduction?: Reduction): void;
  onError(error: unknown): void;
  onStatus(status: StreamStatus | undefined): void;
  /** What the element shows of a live frame. */
  wish(): ViewRequest | undefined;
}

export const troubleOf = (status: StreamStatus | undefined) =>
  status?.state === 'error' || status?.state === 'disconnected' ? new Error(status.message) : undefined;

/** Follows an element's `src` and `frame-index`, and knows whether they have been answered. */
export class Loader {
  feed: Feed | undefined;
  status: StreamStatus | undefined;
  /** Whether `src` is in force. A frame from `draw` takes its place until it is set again. */
  private inUse = false;
  private order: Order = { index: 0, ticket: 0 };
  /** The tickets of the newest change, and of the newest one that has a frame or has failed. */
  private asked = 0;
  private answered = 0;
  private waiters: { ticket: number; resolve(): void; reject(error: Error): void }[] = [];
  private displayed = false;
  private visible = false;

  constructor(
    private readonly host: Element,
    private readonly events: LoaderEvents,
  ) {}

  get pending(): boolean {
    return this.answered < this.asked;
  }

  /** Notes a change, which `sync` acts on, and says whether it bears on what is loaded. */
  change(what: 'src' | 'layout' | 'index'): boolean {
    this.inUse ||= what === 'src';
    if (!this.inUse || (what === 'index' && this.status)) return false;
    if (what !== 'index') this.close();
    this.asked++;
    return true;
  }

  /** Gives up `src`. */
  abandon(): void {
    this.inUse = false;
    this.answer(this.asked);
    this.close();
  }

  /**
   * Resolves once the present attributes, or later ones, have been answered, and rejects if a stream is in trouble before that.
   * They are loaded even if nobody can see them.
   */
  wait(): Promise<void> {
    if (!this.pending) return Promise.resolve();
    const trouble = troubleOf(this.status);
    if (trouble) return Promise.reject(trouble);
    queueMicrotask(() => this.sync());
    return new Promise((resolve, reject) => this.waiters.push({ ticket: this.asked, resolve, reject }));
  }

  /** For a live frame that has been cut down. Resolves once a whole one has been delivered. */
  fetchWhole(): Promise<void> {
    return (
      this.feed?.client?.fetchFullFrame() ??
      Promise.reject(new Error('The stream is closed, and its last frame came reduced.'))
    );
  }

  setVisible(visible: boolean): void {
    this.visible = visible;
    this.pace();
  }

  /** Opens or seeks, if the element is `displayed` in a page or somebody is waiting. */
  sync(displayed = this.displayed): void {
    this.displayed = displayed;
    if (this.inUse && (displayed || this.waiters.length > 0)) {
      try {
        this.load();
      } catch (error) {
        this.close();
        this.fail(error);
      }
    }
    this.pace();
  }

  private load(): void {
    if (this.order.ticket !== this.asked || !this.feed) {
      this.order = { index: readSettings(this.host, ['frameIndex']).frameIndex ?? 0, ticket: this.asked };
      this.feed?.seek?.();
    }
    if (this.feed) return;
    const url = this.host.getAttribute('src');
    if (!url) {
      this.abandon();
      this.events.onFrame(undefined);
      return;
    }
    this.feed = openFeed(url, readSettings(this.host, SOURCE_KEYS), this.host.hasAttribute('adaptive'), {
      order: () => this.order,
      onFrame: (frame, { ticket }, reduction) => {
        this.answer(ticket);
        this.events.onFrame(frame, reduction);
        this.pace();
      },
      onError: (error) => this.fail(error),
      onStatus: (status) => {
        this.status = status;
        const trouble = troubleOf(status);
        if (trouble) for (const { reject } of this.waiters.splice(0)) reject(trouble);
        this.events.onStatus(status);
        this.pace();
      },
      ready: () => nextRefresh(this.host),
    });
  }

  /** Tells a stream what is wanted of it now. */
  pace(): void {
    const awaited = this.waiters.length > 0;
    if (this.host.hasAttribute('adaptive')) this.feed?.client?.setView(this.events.wish());
    this.feed?.client?.setPaused(!this.visible && !awaited);
    // A file that has been read holds no connection, so it can stay open for the element's return.
    if (!this.displayed && !awaited && (this.pending || !this.feed?.file)) this.close();
  }

  private fail(error: unknown): void {
    this.answer(this.feed ? this.order.ticket : this.asked);
    this.events.onError(error);
    this.pace();
  }

  private answer(ticket: number): void {
    this.answered = ticket;
    for (const waiter of this.waiters) if (waiter.ticket <= ticket) waiter.resolve();
    this.waiters = this.waiters.filter((waiter) => waiter.ticket > ticket);
  }

  private close(): void {
    this.feed?.close();
    // Not at once, since the caller has yet to finish its own change.
    if (this.status) queueMicrotask(() => this.events.onStatus(this.status));
    this.feed = this.status = undefined;
  }
}
