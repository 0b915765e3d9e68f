// The browser's client for a live stream, which the element and the viewer both use. This module manages connecting,
// reconnecting and status. `Receiver` handles the frames of each connection.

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

/** The state of a live stream. It is the state of the source, unless the bridge itself cannot be reached. */
export type StreamState = SourceStatus['state'] | 'connecting' | 'disconnected';

export interface StreamStatus {
  state: StreamState;
  message: string;
}

export interface StreamEvents {
  /** Receives a frame. If it returns a promise, the next call waits for that promise and gets only the newest frame. */
  onFrame(frame: LiveFrame): unknown;
  onStatus(status: StreamStatus): void;
  /** Called if the URL serves something other than a stream. The client has then closed, and does not retry. */
  onOther?(): void;
}

const RETRY_MS = { first: 250, max: 2000 };
const BRIDGE_GONE = 'The stream’s server has gone. Reconnecting…';

/** Plays a bridge's stream, and reconnects after any failure until `close` is called. */
export class StreamClient {
  private readonly url: string;
  private readonly abortController = new AbortController();
  private readonly demand: Demand = { paused: false, view: undefined, needsFullFrame: false };
  private status: StreamStatus | undefined;
  private socket: WebSocket | undefined;
  private receiver: Receiver | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private retryMs = RETRY_MS.first;
  private silenceTimeoutMs = 3 * HEARTBEAT_MS;
  private isKnownStream = false;
  private fullFrameWaiters: { resolve(): void; reject(error: Error): void }[] = [];

  /** `url` may be an HTTP or a WebSocket URL. Only an `adaptive` client can receive reduced frames. */
  constructor(
    url: string,
    private readonly events: StreamEvents,
    private readonly adaptive = false,
  ) {
    this.url = url.replace(/^\s*ws(s?):/i, 'http$1:');
    queueMicrotask(() => this.setStatus({ state: 'connecting', message: 'Connecting…' }));
    this.connect();
  }

  /** The estimated bandwidth in bits per second, or `undefined` until a frame's transfer has been timed. */
  get rate(): number | undefined {
    const rate = this.receiver?.bandwidth.rate;
    return rate && 8000 * rate;
  }

  /** A paused client requests no frames, but still receives status updates. */
  setPaused(paused: boolean): void {
    this.setDemand('paused', paused);
  }

  /** Tells the bridge what the viewer shows. With `undefined`, full frames arrive however slow the link is. */
  setView(view: ViewRequest | undefined): void {
    this.setDemand('view', view);
  }

  /** Fetches the newest frame in full, even while paused. Resolves after `onFrame` has been called with it. */
  fetchFullFrame(): Promise<void> {
    return new Promise((resolve, reject) => {
      this.fullFrameWaiters.push({ resolve, reject });
      if (this.abortController.signal.aborted || this.status?.state === 'disconnected')
        this.rejectFullFrameWaiters(BRIDGE_GONE);
      else this.setDemand('needsFullFrame', true);
    });
  }

  close(): void {
    this.abortController.abort();
    this.disconnect();
    this.rejectFullFrameWaiters('The stream has been closed.');
  }

  private setDemand<Key extends keyof Demand>(key: Key, value: Demand[Key]): void {
    if (JSON.stringify(this.demand[key]) === JSON.stringify(value)) return;
    this.demand[key] = value;
    this.receiver?.onDemandChange(key);
  }

  private rejectFullFrameWaiters(problem: string): void {
    this.demand.needsFullFrame = false;
    const error = new Error(`The whole frame could not be fetched. ${problem}`);
    for (const { reject } of this.fullFrameWaiters.splice(0)) reject(error);
  }

  private setStatus(status: StreamStatus): void {
    if (
      this.abortController.signal.aborted ||
      (status.state === this.status?.state && status.message === this.status.message)
    )
      return;
    this.status = status;
    this.events.onStatus(status);
  }

  private disconnect(): void {
    clearTimeout(this.timer);
    const { socket } = this;
    if (socket) socket.onopen = socket.onmessage = socket.onclose = null;
    socket?.close();
    this.receiver?.close();
    this.socket = this.receiver = undefined;
  }

  private retry(message: string): void {
    this.disconnect();
    if (this.abortController.signal.aborted) return;
    this.timer = setTimeout(() => this.connect(), this.retryMs);
    this.retryMs = Math.min(2 * this.retryMs, RETRY_MS.max);
    this.rejectFullFrameWaiters(message);
    this.setStatus({ state: 'disconnected', message });
  }

  /**
   * Checks the URL with a plain GET, because a failed WebSocket never reveals the cause. Resolves to a message for the
   * user if there is a problem.
   */
  private async probeUrl(): Promise<string | undefined> {
    const response = await fetch(this.url, { signal: this.abortController.signal, cache: 'no-store' }).catch(
      () => undefined,
    );
    if (response?.headers.get('content-type')?.startsWith(STREAM_TYPE)) {
      const version: unknown = (await response.json().catch(() => undefined))?.version;
      this.isKnownStream = true;
      return version === STREAM_VERSION
        ? undefined
        : `The stream has version ${version}; this page plays ${STREAM_VERSION}.`;
    }
    if (response?.status === 403) {
      const isText = response.headers.get('content-type')?.startsWith('text/plain');
      const reason = isText ? await response.text().catch(() => '') : '';
      return `The stream’s server refused this page. ${reason.trim().slice(0, 200)}`;
    }
    response?.body?.cancel().catch(() => {});
    if (response?.ok && !this.isKnownStream && this.events.onOther && !this.abortController.signal.aborted) {
      this.close();
      this.events.onOther();
    }
    if (response) return `The URL does not serve a stream (HTTP ${response.status}). Retrying…`;
    if (this.isKnownStream) return BRIDGE_GONE;
    const isCrossOrigin = new URL(this.url, location.href).origin !== location.origin;
    const originAdvice = `, with --allow-origin ${location.origin} (on a server of your own, allowOrigin)`;
    return `Cannot reach the stream’s server. Is v4l2-canvas view running${isCrossOrigin ? originAdvice : ''}?`;
  }

  private async connect(): Promise<void> {
    const problem = await this.probeUrl();
    if (this.abortController.signal.aborted) return;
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
          this.demand.needsFullFrame = false;
          const waiters = this.fullFrameWaiters.splice(0);
          const result = this.events.onFrame(frame);
          for (const { resolve } of waiters) resolve();
          return result;
        },
        onLaneMessage: (message) => (message ? this.receive(message) : this.retry(BRIDGE_GONE)),
        // The link has slowed down, and reconnecting is the only way to abandon the frame in flight.
        onOverdue: () => {
          socket.send(STOP);
          this.disconnect();
          this.connect();
        },
      });
    };
    socket.onclose = () => this.retry(BRIDGE_GONE);
    socket.onmessage = ({ data }: MessageEvent<string | ArrayBuffer>) =>
      this.receive(typeof data === 'string' ? data : new Uint8Array(data));
    this.watchForSilence();
  }

  private async receive(message: string | Uint8Array): Promise<void> {
    const { receiver } = this;
    this.retryMs = RETRY_MS.first;
    this.watchForSilence();
    try {
      const notice = typeof message === 'string' ? serverMessageFromJson(message) : undefined;
      if (!notice) await receiver?.receive(message as Uint8Array);
      else if ('frameBytes' in notice) receiver?.onFrameStart(notice.frameBytes);
      else this.setStatus(notice);
    } catch (error) {
      if (receiver === this.receiver) this.retry(error instanceof Error ? error.message : String(error));
    }
  }

  /**
   * Reconnects after a long silence, because a pulled cable does not close the socket. A large frame on a slow link
   * also looks like silence, so the timeout doubles each time it expires.
   */
  private watchForSilence(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      this.silenceTimeoutMs = Math.min(2 * this.silenceTimeoutMs, 60 * HEARTBEAT_MS);
      this.retry('The stream’s server has gone silent. Reconnecting…');
    }, this.silenceTimeoutMs);
  }
}
