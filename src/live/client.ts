import type { Frame } from '../types.js';
import { Lane } from './lane.js';
import {
  decodeFrame,
  HEARTBEAT_MS,
  NEXT,
  PROTOCOL,
  type SourceStatus,
  STREAM_TYPE,
  STREAM_VERSION,
} from './protocol.js';

/** How a stream is doing: its source's state, unless the bridge itself is out of reach. */
export type StreamState = SourceStatus['state'] | 'connecting' | 'disconnected';

export interface StreamStatus {
  state: StreamState;
  message: string;
}

export interface LiveFrame {
  /** Its bytes last while the next frame arrives, and until the one after that is asked for. */
  frame: Frame;
  /** The source's frames since the one before that this viewer did not get. */
  dropped: number;
  /** When the bridge received it, on this page's `performance.now()` clock. It errs early, by the request's time in transit. */
  time: number;
}

export interface StreamEvents {
  /** The next frame is asked for once the result settles, so none waits in a queue, however slow the receiver. */
  onFrame(frame: LiveFrame): unknown;
  onStatus(status: StreamStatus): void;
  /** The URL answered, but not as a stream. Nothing more will be tried. */
  onOther?(): void;
}

const RETRY_MS = { first: 250, longest: 2000 };
const GONE = 'The bridge has gone. Reconnecting…';

/** Smaller frames gain too little from a lane to take up one of the few. */
const LANE_WORTHY_BYTES = 2 ** 19;

/** Plays a bridge's stream, and reconnects for as long as it is open. */
export class StreamClient {
  private readonly life = new AbortController();
  private status: StreamStatus | undefined;
  private socket: WebSocket | undefined;
  private lane: Lane | undefined;
  private laneTriedAt = Number.NEGATIVE_INFINITY;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private retryMs = RETRY_MS.first;
  private patienceMs = 3 * HEARTBEAT_MS;
  private confirmed = false;
  private paused = false;
  private busy = false;
  /** When the frame that is due was asked for. */
  private askedAt: number | undefined;
  private sequence: number | undefined;

  private readonly url: string;

  /** `url` may be the WebSocket's. */
  constructor(
    url: string,
    private readonly events: StreamEvents,
  ) {
    this.url = url.replace(/^\s*ws(s?):/i, 'http$1:');
    queueMicrotask(() => this.report({ state: 'connecting', message: 'Connecting…' }));
    this.connect();
  }

  /** While paused it asks for no frames, but still hears how the source is doing. */
  setPaused(paused: boolean): void {
    // Frames that nobody asked for were not dropped.
    if (this.paused && !paused) this.sequence = undefined;
    this.paused = paused;
    this.ask();
  }

  close(): void {
    this.life.abort();
    this.hangUp();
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
    this.dropLane();
    this.socket = this.askedAt = this.sequence = undefined;
  }

  private retry(message: string): void {
    this.hangUp();
    if (this.life.signal.aborted) return;
    this.timer = setTimeout(() => this.connect(), this.retryMs);
    this.retryMs = Math.min(2 * this.retryMs, RETRY_MS.longest);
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
    try {
      this.socket = new WebSocket(
        new URL(this.url, location.href).href.replace(/^http/, 'ws').replace(/#.*/, ''),
        PROTOCOL,
      );
    } catch (error) {
      return this.retry(`Cannot open the stream: ${error}`);
    }
    this.socket.binaryType = 'arraybuffer';
    this.socket.onopen = () => this.ask();
    this.socket.onclose = () => this.retry(GONE);
    this.socket.onmessage = ({ data }: MessageEvent<string | ArrayBuffer>) =>
      this.receive(typeof data === 'string' ? data : new Uint8Array(data));
    this.watchForSilence();
  }

  private receive(message: string | Uint8Array): void {
    this.retryMs = RETRY_MS.first;
    this.watchForSilence();
    try {
      if (typeof message === 'string') {
        this.report(JSON.parse(message));
      } else {
        if (message.length >= LANE_WORTHY_BYTES) this.wantLane();
        this.deliver(decodeFrame(message));
      }
    } catch (error) {
      this.retry(error instanceof Error ? error.message : String(error));
    }
  }

  /** There may be none free, so it is tried again now and then. */
  private wantLane(): void {
    if (this.lane?.ready || performance.now() < this.laneTriedAt + HEARTBEAT_MS) return;
    this.dropLane();
    this.lane = new Lane(new URL(this.url, location.href));
    this.laneTriedAt = performance.now();
  }

  private dropLane(): void {
    this.lane?.close();
    this.lane = undefined;
  }

  /** A pulled cable closes nothing. But one frame on a slow link looks the same, so patience grows each time. */
  private watchForSilence(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      this.patienceMs = Math.min(2 * this.patienceMs, 60 * HEARTBEAT_MS);
      this.retry('The bridge has gone silent. Reconnecting…');
    }, this.patienceMs);
  }

  private ask(): void {
    if (this.busy || this.askedAt !== undefined || this.socket?.readyState !== WebSocket.OPEN) return;
    if (this.paused) {
      this.dropLane();
      return;
    }
    this.askedAt = performance.now();
    const lane = this.lane?.ready ? this.lane : undefined;
    this.socket.send(lane ? `${NEXT} ${lane.id}` : NEXT);
    lane?.read().then(
      (message) => lane === this.lane && this.receive(message),
      () => lane === this.lane && this.retry(GONE),
    );
  }

  private async deliver({ header, frame }: ReturnType<typeof decodeFrame>): Promise<void> {
    const time = (this.askedAt ?? performance.now()) + header.held - header.age;
    const dropped = header.sequence - (this.sequence ?? header.sequence - 1) - 1;
    this.sequence = header.sequence;
    this.askedAt = undefined;
    this.busy = true;
    try {
      await this.events.onFrame({ frame, dropped, time });
    } finally {
      this.busy = false;
      this.ask();
    }
  }
}
