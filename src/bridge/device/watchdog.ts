// Decides when a running capture must be restarted. `v4l2-ctl` itself waits indefinitely for a stalled device, and does
// not report a change of format.

/** A gap between frames that is shorter than this never counts as a stall. */
const MIN_STALL_TIMEOUT_MS = 5000;
/** The stall timeout is this multiple of the longest frame interval, and grows by it after each failed restart. */
const TIMEOUT_FACTOR = 4;
const POLL_INTERVAL_MS = 2000;
/** This many consecutive buffers of the same new length count as a lasting change. */
const PERSISTENT_BUFFERS = 3;
/** A driver that produces more distinct buffer lengths than this is assumed to vary them routinely. */
const MAX_LENGTHS = 8;

/** The state that can be queried without disturbing the stream. A field is absent if its query failed. */
export interface DeviceStatus {
  /** The pixel format, size and strides, joined into a string for comparison. */
  layout?: string;
  /** The size and scan type that an HDMI or SDI receiver detects. */
  signal?: string;
}

const FORMAT_CHANGED = 'The format has changed.';
const STALLED = 'The device has stopped sending frames.';

/**
 * Watches one device across all runs of `v4l2-ctl`. A restart ruins a long exposure and may miss a trigger, so the
 * stall timeout is several times the longest frame interval seen, and grows after each restart that did not help.
 */
export class DeviceWatchdog {
  private longestFrameInterval = 0;
  /**
   * The number of restarts for a stall since frames last arrived steadily. It is `undefined` until the first frame, for
   * which there is no timeout.
   */
  private failedRestarts: number | undefined;
  /** The layout for which `longestFrameInterval` and `failedRestarts` were measured. */
  private measuredLayout: string | undefined;
  /** The combinations of layout and buffer length that have already caused a restart. */
  private readonly restartedLengths = new Set<string>();

  private baseline: DeviceStatus = {};
  private runStartTime = 0;
  private lastFrameTime = 0;
  private seenLengths = new Set<string>();
  private streak = { length: '', count: 0 };
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly queryStatus: () => Promise<DeviceStatus>) {}

  /** Starts watching a run. Until `end` is called, `restart` is called with the reason if the run must be restarted. */
  begin(restart: (reason: string) => void): void {
    this.baseline = {};
    this.runStartTime = this.lastFrameTime = performance.now();
    this.seenLengths = new Set();
    const schedule = () => {
      const timer = setTimeout(async () => {
        const reason = await this.poll(() => this.timer === timer);
        if (this.timer !== timer) return;
        if (reason) restart(reason);
        else schedule();
      }, POLL_INTERVAL_MS).unref();
      this.timer = timer;
    };
    schedule();
  }

  end(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  /** Records the device's status at the run's first buffer, against which later changes are detected. */
  setBaseline(status: DeviceStatus): void {
    if (this.measuredLayout && status.layout !== this.measuredLayout) {
      this.longestFrameInterval = 0;
      if (this.failedRestarts !== undefined) this.failedRestarts = 0;
    }
    this.baseline = status;
    this.measuredLayout = status.layout;
  }

  /** Checks a buffer's length before the buffer is published. Resolves to a reason to restart, if there is one. */
  async checkLength(length: string, holdsFrame: boolean): Promise<string | undefined> {
    this.streak = { length, count: length === this.streak.length ? this.streak.count + 1 : 1 };
    const [firstLength] = this.seenLengths;
    if (holdsFrame && !this.seenLengths.has(length) && this.seenLengths.size < MAX_LENGTHS) {
      this.seenLengths.add(length);
      if (firstLength && this.hasChanged(await this.queryStatus())) return FORMAT_CHANGED;
    }
    const change = `${this.baseline.layout} ${length}`;
    if (!firstLength || length === firstLength || this.streak.count !== PERSISTENT_BUFFERS) return undefined;
    if (this.restartedLengths.has(change) || this.restartedLengths.size >= MAX_LENGTHS) return undefined;
    this.restartedLengths.add(change);
    return "The buffers' length has changed.";
  }

  /** Records that a frame has been published. */
  onFrame(): void {
    const now = performance.now();
    this.longestFrameInterval = Math.max(this.longestFrameInterval, now - this.lastFrameTime);
    this.lastFrameTime = now;
    // A slow camera may deliver a frame or two as it starts, so early frames do not show that a restart helped.
    if (this.failedRestarts === undefined || now - this.runStartTime > MIN_STALL_TIMEOUT_MS) this.failedRestarts = 0;
  }

  /** Whether the layout or the signal has changed. If either has no baseline, the first value seen becomes it. */
  private hasChanged({ layout, signal }: DeviceStatus): boolean {
    const { baseline } = this;
    baseline.layout ??= layout;
    baseline.signal ??= signal;
    const differs = (now?: string, before?: string) => Boolean(now && before && now !== before);
    return differs(layout, baseline.layout) || differs(signal, baseline.signal);
  }

  private async poll(isCurrent: () => boolean): Promise<string | undefined> {
    const silenceMs = () => performance.now() - this.lastFrameTime;
    // A receiver is polled even while frames arrive, because some keep the old buffer size after the signal changes.
    if (silenceMs() < POLL_INTERVAL_MS / 2 && !this.baseline.signal) return undefined;
    const status = await this.queryStatus();
    if (!isCurrent()) return undefined;
    if (this.hasChanged(status)) return FORMAT_CHANGED;
    if (this.failedRestarts === undefined) return undefined;
    // A receiver with a signal delivers frames at the signal's rate, so earlier long intervals are disregarded.
    const timeoutMs = Math.max(MIN_STALL_TIMEOUT_MS, status.signal ? 0 : TIMEOUT_FACTOR * this.longestFrameInterval);
    if (silenceMs() < timeoutMs * TIMEOUT_FACTOR ** this.failedRestarts) return undefined;
    this.failedRestarts++;
    return STALLED;
  }
}
