// The hub connects one frame source to any number of viewers. It stores only the newest frame, so the source never
// waits for a viewer.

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

/** A frame as the hub stores it. */
export interface PublishedFrame {
  sequence: number;
  /** When the hub received the frame, on the `performance.now()` clock. */
  receivedAt: number;
  format: FrameFormat;
  buffers: Uint8Array[];
  /** Whether the frame reached the bridge through a lossy codec. */
  lossy: boolean;
}

/** A running source that publishes frames to a hub: a device, a pipe or a listening port. */
export interface LiveSource {
  /** The name that the viewer shows in its title. */
  name: string;
  /** Stops the source, including any process or connection that it started. */
  close(): void;
}

/** The state becomes `'stalled'` after this long without a frame. */
const STALL_MS = 3000;

export class Hub {
  latest: PublishedFrame | undefined;
  status: SourceStatus = { state: 'waiting', message: 'Waiting for the first frame…' };
  private readonly listeners = new Set<() => void>();
  private readonly reducer = new FrameReducer();
  private stallTimer: NodeJS.Timeout | undefined;

  /**
   * `overrides` holds the user's settings for interpreting frames, which replace the source's. `note` receives warnings
   * for the user, and may be called repeatedly with the same text.
   */
  constructor(
    private readonly overrides: Settings = {},
    readonly layoutOverride: LayoutOverride = {},
    readonly note: (line: string) => void = () => {},
  ) {}

  /**
   * Returns the function with which one run of a source publishes its frames. The function takes ownership of a frame's
   * bytes, which must not be written again. It skips a buffer that is too short and returns `false`. It throws if too
   * many buffers in a row are short, or if no viewer could draw the frame for another reason.
   */
  publisher(): (frame: Frame, lossy?: boolean) => boolean {
    let shortBuffers = 0;
    return (frame, lossy = false) => {
      try {
        this.publish(frame, lossy);
        shortBuffers = 0;
      } catch (error) {
        const isShort = error instanceof FrameError && error.code === 'buffer-too-small';
        if (!isShort || ++shortBuffers > MAX_SHORT_BUFFERS) throw error;
        this.note('Skipping buffers that are too short for the format.');
      }
      return shortBuffers === 0;
    };
  }

  private publish(input: Frame, lossy: boolean): void {
    const { format: relabeled, notes } = relabel(input, this.layoutOverride);
    notes.forEach(this.note);
    const frame = applySettings(relabeled, this.overrides);
    prepareJob(frame);
    clearTimeout(this.stallTimer);
    this.stallTimer = setTimeout(() => {
      if (this.status.state === 'live') this.setStatus('stalled', 'The source has stopped sending frames.');
    }, STALL_MS).unref();
    this.setLatest(frame, lossy);
  }

  /** Stores a validated frame as the newest, and takes ownership of its bytes. This does not start the stall timer. */
  setLatest({ data, ...format }: Frame, lossy = false): void {
    const sequence = (this.latest?.sequence ?? -1) + 1;
    this.latest = { sequence, receivedAt: performance.now(), format, buffers: listBuffers({ data }), lossy };
    if (this.status.state !== 'live') this.status = { state: 'live', message: '' };
    this.notify();
  }

  /** Returns the reduced frame for a view request, or `undefined` if the full frame should be sent. */
  reduce(frame: PublishedFrame, view: ViewRequest, maxBytes: number): ReducedFrame | undefined {
    try {
      return this.reducer.reduce(frame, view, maxBytes);
    } catch (error) {
      // A `FrameError` needs no warning: the viewer gets the same error when it draws the full frame.
      if (!(error instanceof FrameError)) this.note(`A frame could not be reduced, so it is sent in full: ${error}`);
      return undefined;
    }
  }

  get viewerCount(): number {
    return this.listeners.size;
  }

  /** Reports that the source is not live. The last frame is kept, and the next one restores the state `'live'`. */
  setStatus(state: Exclude<SourceStatus['state'], 'live'>, message: string): void {
    if (state === this.status.state && message === this.status.message) return;
    this.status = { state, message };
    this.notify();
  }

  /** Calls `listener` whenever the frame or the status changes. Returns a function that unsubscribes. */
  subscribe(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  private notify(): void {
    for (const listener of this.listeners) listener();
  }
}
