import { FrameError } from '../../errors.js';
import { listBuffers } from '../../formats/buffers.js';
import { MAX_SHORT_BUFFERS } from '../../readers/containers/container.js';
import { prepareJob } from '../../renderer/plan/job.js';
import { applySettings } from '../../settings/merge.js';
import type { Settings } from '../../settings/table.js';
import type { Frame, FrameFormat } from '../../types.js';
import type { SourceStatus } from '../protocol.js';
import { FrameReducer, type ReducedFrame } from '../reduce/index.js';
import type { ViewRequest } from '../view-request.js';
import { type LayoutOverride, relabel } from './read-as.js';

/** A frame as the bridge holds it. */
export interface PublishedFrame {
  sequence: number;
  /** By `performance.now()`. */
  receivedAt: number;
  format: FrameFormat;
  buffers: Uint8Array[];
  /** Whether it has been through a lossy codec on its way here. */
  lossy: boolean;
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
  latest: PublishedFrame | undefined;
  status: SourceStatus = { state: 'waiting', message: 'Waiting for the first frame…' };
  private readonly listeners = new Set<() => void>();
  private readonly excerpts = new FrameReducer();
  private stall: NodeJS.Timeout | undefined;

  /** `overrides` are what the user says that the frames mean. `note` takes remarks for the user, which may repeat. */
  constructor(
    private readonly overrides: Settings = {},
    readonly correction: LayoutOverride = {},
    readonly note: (line: string) => void = () => {},
  ) {}

  /**
   * For one run of a source: takes over a frame's bytes, which must not be written again, and says whether it was whole.
   * It throws if no viewer could draw the frame, but passes over a few short buffers in a row.
   */
  publisher(): (frame: Frame, lossy?: boolean) => boolean {
    let short = 0;
    return (frame, lossy = false) => {
      try {
        this.publish(frame, lossy);
        short = 0;
      } catch (error) {
        const isShort = error instanceof FrameError && error.code === 'buffer-too-small';
        if (!isShort || ++short > MAX_SHORT_BUFFERS) throw error;
        this.note('Skipping buffers that are too short for the format.');
      }
      return short === 0;
    };
  }

  private publish(given: Frame, lossy: boolean): void {
    const { format: relabelled, notes } = relabel(given, this.correction);
    notes.forEach(this.note);
    const frame = applySettings(relabelled, this.overrides);
    prepareJob(frame);
    clearTimeout(this.stall);
    this.stall = setTimeout(() => {
      if (this.status.state === 'live') this.setStatus('stalled', 'The source has stopped sending frames.');
    }, STALL_MS).unref();
    this.hold(frame, lossy);
  }

  /** Takes over a checked frame and its bytes, and expects no other: it stays live for as long as it is the newest. */
  hold({ data, ...format }: Frame, lossy = false): void {
    const sequence = (this.latest?.sequence ?? -1) + 1;
    this.latest = { sequence, receivedAt: performance.now(), format, buffers: listBuffers({ data }), lossy };
    if (this.status.state !== 'live') this.status = { state: 'live', message: '' };
    this.notify();
  }

  /** What is wished for of a frame, or `undefined` for the whole of it. */
  reduce(frame: PublishedFrame, view: ViewRequest, bytes: number): ReducedFrame | undefined {
    try {
      return this.excerpts.reduce(frame, view, bytes);
    } catch (error) {
      // With the whole frame, the viewer finds out what is wrong with its settings.
      if (!(error instanceof FrameError)) this.note(`A frame could not be cut down, and is sent whole: ${error}`);
      return undefined;
    }
  }

  get viewers(): number {
    return this.listeners.size;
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
