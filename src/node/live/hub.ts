import { asBytes } from '../../formats/buffers.js';
import type { SourceStatus } from '../../live/protocol.js';
import { prepare } from '../../plan/job.js';
import { applySettings } from '../../settings/merge.js';
import type { Settings } from '../../settings/table.js';
import type { Frame, FrameFormat } from '../../types.js';

/** A frame as the bridge holds it. */
export interface HeldFrame {
  sequence: number;
  /** By `performance.now()`. */
  receivedAt: number;
  format: FrameFormat;
  buffers: Uint8Array[];
}

/** Something that feeds a hub. */
export interface LiveSource {
  /** For the viewer's title. */
  name: string;
  /** Ends all that it started. */
  close(): void;
}

const STALL_MS = 3000;

/** Stands between one source and any number of viewers. It holds the newest frame alone, so the source never waits. */
export class Hub {
  latest: HeldFrame | undefined;
  status: SourceStatus = { state: 'waiting', message: 'Waiting for the first frame…' };
  private readonly listeners = new Set<() => void>();
  private readonly stall = setTimeout(() => {
    if (this.status.state === 'live') this.setStatus('stalled', 'The source has stopped sending frames.');
  }, STALL_MS).unref();

  /** `overrides` are what the user says that the frames mean. */
  constructor(private readonly overrides: Settings = {}) {}

  /**
   * Takes over a frame's bytes, which must not be written again.
   *
   * @throws {FrameError} if no viewer could draw it.
   */
  publish(given: Frame): void {
    const frame = applySettings(given, this.overrides);
    prepare(frame);
    const { data, ...format } = frame;
    const buffers = [data].flat().flatMap((buffer) => asBytes(buffer) ?? []);
    this.latest = { sequence: (this.latest?.sequence ?? -1) + 1, receivedAt: performance.now(), format, buffers };
    this.stall.refresh();
    if (this.status.state !== 'live') this.status = { state: 'live', message: '' };
    this.notify();
  }

  /** The last frame stays. The next frame makes the state `'live'` again. */
  setStatus(state: Exclude<SourceStatus['state'], 'live'>, message: string): void {
    if (state === this.status.state && message === this.status.message) return;
    this.status = { state, message };
    this.notify();
  }

  /** Calls `listener` when the frame or the status changes, until the result is called. */
  subscribe(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  private notify(): void {
    for (const listener of this.listeners) listener();
  }
}
