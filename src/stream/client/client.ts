import {
  ADAPTIVE_PROTOCOL,
  HEARTBEAT_MS,
  PROTOCOL,
  type SourceStatus,
  STOP,
  STREAM_TYPE,
  STREAM_VERSION,
} from '../protocol.js';
import type { ViewRequest } from '../view-request.js';
import { serverMessageFromJson } from '../wire-names.js';
import { type Demand, type LiveFrame, Receiver } from './receiver.js';

export type { Reduction } from '../protocol.js';
export { createViewRequest, type ViewRequest } from '../view-request.js';
export type { LiveFrame };

/** How a stream is doing: its source's state, unless the bridge itself is out of reach. */
export type StreamState = SourceStatus['state'] | 'connecting' | 'disconnected';

export interface StreamStatus {
  state: StreamState;
  message: string;
}

export interface StreamEvents {
  /** No other is delivered until the result settles, and then only the newest, however slow the receiver. */
  onFrame(frame: LiveFrame): unknown;
  onStatus(status: StreamStatus): void;
  /** The URL answered, but not as a stream. Nothing more will be tried. */
  onOther?(): void;
}

const RETRY_MS = { first: 250, longest: 2000 };
const GONE = 'The bridge has gone. Reconnecting…';

/** Plays a bridge's stream, and reconnects for as long as it is open. */
export class StreamClient {
  private readonly url: string;
  private readonly life = new AbortController();
  private readonly demand: Demand = { paused: false, view: undefined, whole: false };
  private status: StreamStatus | undefined;
  private socket: WebSocket | undefined;
  private receiver: Receiver | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private retryMs = RETRY_MS.first;
  private patienceMs = 3 * HEARTBEAT_MS;
  private confirmed = false;
  private wholeWaiters: { resolve(): void; reject(error: Error): void }[] = [];

  /** `url` may be the WebSocket's. Only an `adaptive` client can be sent less than whole frames. */
  constructor(
    url: string,
    private readonly events: StreamEvents,
    private readonly adaptive = false,
  ) {
    this.url = url.replace(/^\s*ws(s?):/i, 'http$1:');
    queueMicrotask(() => this.report({ state: 'connecting', message: 'Connecting…' }));
    this.connect();
  }

  /** The link's, in bits a second, once a frame has shown it. */
  get rate(): number | undefined {
    const rate = this.receiver?.link.rate;
    return rate && 8000 * rate;
  }

  /** While paused it asks for no frames, but still hears how the source is doing. */
  setPaused(paused: boolean): void {
    this.want('paused', paused);
  }

  /** Says what is shown of each frame. With no wish they come whole, however slow the link. */
  setView(view: ViewRequest | undefined): void {
    this.want('view', view);
  }

  /** Fetches the source's newest frame whole, even while paused. It resolves once `onFrame` has been given that. */
  fetchFullFrame(): Promise<void> {
    return new Promise((resolve, reject) => {
      this.wholeWaiters.push({ resolve, reject });
      if (this.life.signal.aborted || this.status?.state === 'disconnected') this.refuseWhole(GONE);
      else this.want('whole', true);
    });
  }

  close(): void {
    this.life.abort();
    this.hangUp();
    this.refuseWhole('The stream has been closed.');
  }

  private want<Key extends keyof Demand>(key: Key, value: Demand[Key]): void {
    if (JSON.stringify(this.demand[key]) === JSON.stringify(value)) return;
    this.demand[key] = value;
    this.receiver?.update(key);
  }

  private refuseWhole(problem: string): void {
    this.demand.whole = false;
    const error = new Error(`The whole frame could not be fetched. ${problem}`);
    for (const { reject } of this.wholeWaiters.splice(0)) reject(error);
  }

  private report(status: StreamStatus): void {
    if (this.life.signal.aborted || (status.state === this.status?.state && status.message === this.status.message))
      return;
    this.status = status;
    this.events.onStatus(status);
  }

  private hangUp(): void {
    clearTimeout(this.timer);
    const { socket } = this;
    if (socket) socket.onopen = socket.onmessage = socket.onclose = null;
    socket?.close();
    this.receiver?.close();
    this.socket = this.receiver = undefined;
  }

  private retry(message: string): void {
    this.hangUp();
    if (this.life.signal.aborted) return;
    this.timer = setTimeout(() => this.connect(), this.retryMs);
    this.retryMs = Math.min(2 * this.retryMs, RETRY_MS.longest);
    this.refuseWhole(message);
    this.report({ state: 'disconnected', message });
  }

  /** A WebSocket that fails never says why, so a plain request goes first. Resolves to what is wrong, if anything. */
  private async inquire(): Promise<string | undefined> {
    const response = await fetch(this.url, { signal: this.life.signal, cache: 'no-store' }).catch(() => undefined);
    if (response?.headers.get('content-type')?.startsWith(STREAM_TYPE)) {
      const version: unknown = (await response.json().catch(() => undefined))?.version;
      this.confirmed = true;
      return version === STREAM_VERSION
        ? undefined
        : `The stream has version ${version}; this page plays ${STREAM_VERSION}.`;
    }
    if (response?.status === 403) {
      const isText = response.headers.get('content-type')?.startsWith('text/plain');
      const reason = isText ? await response.text().catch(() => '') : '';
      return `The bridge refused this page. ${reason.trim().slice(0, 200)}`;
    }
    response?.body?.cancel().catch(() => {});
    if (response?.ok && !this.confirmed && this.events.onOther && !this.life.signal.aborted) {
      this.close();
      this.events.onOther();
    }
    if (response) return `The URL gives no stream (HTTP ${response.status}). Retrying…`;
    if (this.confirmed) return GONE;
    const foreign = new URL(this.url, location.href).origin !== location.origin;
    const allowed = `, with --allow-origin ${location.origin} (on a server of your own, allowOrigin)`;
    return `Cannot reach the bridge. Is v4l2-canvas view running${foreign ? allowed : ''}?`;
  }

  private async connect(): Promise<void> {
    const problem = await this.inquire();
    if (this.life.signal.aborted) return;
    if (problem) return this.retry(problem);
    const url = new URL(this.url, location.href);
    try {
      const protocols = this.adaptive ? [ADAPTIVE_PROTOCOL, PROTOCOL] : PROTOCOL;
      this.socket = new WebSocket(url.href.replace(/^http/, 'ws').replace(/#.*/, ''), protocols);
    } catch (error) {
      return this.retry(`Cannot open the stream: ${error}`);
    }
    const { socket } = this;
    socket.binaryType = 'arraybuffer';
    socket.onopen = () => {
      this.receiver = new Receiver(socket, url, this.demand, {
        onFrame: (frame) => {
          if (frame.reduction) return this.events.onFrame(frame);
          this.demand.whole = false;
          const waiters = this.wholeWaiters.splice(0);
          const result = this.events.onFrame(frame);
          for (const { resolve } of waiters) resolve();
          return result;
        },
        onLane: (message) => (message ? this.receive(message) : this.retry(GONE)),
        // The link has slowed down. Starting afresh is the only way to be rid of the frame.
        onOverdue: () => {
          socket.send(STOP);
          this.hangUp();
          this.connect();
        },
      });
    };
    socket.onclose = () => this.retry(GONE);
    socket.onmessage = ({ data }: MessageEvent<string | ArrayBuffer>) =>
      this.receive(typeof data === 'string' ? data : new Uint8Array(data));
    this.watchForSilence();
  }

  private async receive(message: string | Uint8Array): Promise<void> {
    const { receiver } = this;
    this.retryMs = RETRY_MS.first;
    this.watchForSilence();
    try {
      const said = typeof message === 'string' ? serverMessageFromJson(message) : undefined;
      if (!said) await receiver?.receive(message as Uint8Array);
      else if ('frameBytes' in said) receiver?.onFrameStart(said.frameBytes);
      else this.report(said);
    } catch (error) {
      if (receiver === this.receiver) this.retry(error instanceof Error ? error.message : String(error));
    }
  }

  /** A pulled cable closes nothing. But one frame on a slow link looks the same, so patience grows each time. */
  private watchForSilence(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      this.patienceMs = Math.min(2 * this.patienceMs, 60 * HEARTBEAT_MS);
      this.retry('The bridge has gone silent. Reconnecting…');
    }, this.patienceMs);
  }
}
