// When a run of v4l2-ctl has to be started again. By itself it waits for ever, and says nothing of a new format.

/** Silence that is never taken for a stall. */
const LEAST_PATIENCE_MS = 5000;
const PATIENCE_FACTOR = 4;
const LOOK_EVERY_MS = 2000;
/** So many buffers in a row of one new length are no accident. */
const LASTING_BUFFERS = 3;
/** A driver with more lengths than this just varies them. */
const MOST_LENGTHS = 8;

/** What can be asked of a device without disturbing its stream. What it did not answer is absent. */
export interface Look {
  layout?: string;
  /** The picture that an HDMI or SDI receiver detects. */
  signal?: string;
}

const CHANGED = 'The format has changed.';
const STALLED = 'The device has stopped sending frames.';

/**
 * Judges one device over all its runs. A restart spoils an exposure and may miss a trigger, so silence alone is borne for
 * several times as long as a frame has ever taken, and longer after each restart that did not help.
 */
export class DeviceWatchdog {
  private longestWait = 0;
  /** Restarts for silence since frames last kept coming; `undefined` before the first frame, which is awaited for ever. */
  private fruitless: number | undefined;
  /** What those two were learnt of. */
  private learnt: string | undefined;
  /** Lengths that have had their restart. */
  private readonly tried = new Set<string>();

  private expected: Look = {};
  private begunAt = 0;
  private heardAt = 0;
  private lengths = new Set<string>();
  private streak = { length: '', count: 0 };
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly look: () => Promise<Look>) {}

  /** A run begins. `restart` hears why it should end, until `end`. */
  begin(restart: (reason: string) => void): void {
    this.expected = {};
    this.begunAt = this.heardAt = performance.now();
    this.lengths = new Set();
    const schedule = () => {
      const timer = setTimeout(async () => {
        const reason = await this.judge(() => this.timer === timer);
        if (this.timer !== timer) return;
        if (reason) restart(reason);
        else schedule();
      }, LOOK_EVERY_MS).unref();
      this.timer = timer;
    };
    schedule();
  }

  end(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  /** What the device is like as its first buffer comes. */
  expect(look: Look): void {
    if (this.learnt && look.layout !== this.learnt) {
      this.longestWait = 0;
      this.fruitless = this.fruitless && 0;
    }
    this.expected = look;
    this.learnt = look.layout;
  }

  /** Before a buffer is shown: why to restart instead, if its length gives a reason. */
  async weigh(length: string, isWhole: boolean): Promise<string | undefined> {
    this.streak = { length, count: length === this.streak.length ? this.streak.count + 1 : 1 };
    const [usual] = this.lengths;
    if (isWhole && !this.lengths.has(length) && this.lengths.size < MOST_LENGTHS) {
      this.lengths.add(length);
      if (usual && this.differs(await this.look())) return CHANGED;
    }
    const change = `${this.expected.layout} ${length}`;
    if (!usual || length === usual || this.streak.count !== LASTING_BUFFERS) return undefined;
    if (this.tried.has(change) || this.tried.size >= MOST_LENGTHS) return undefined;
    this.tried.add(change);
    return "The buffers' length has changed.";
  }

  /** A frame has been shown. */
  hear(): void {
    const now = performance.now();
    this.longestWait = Math.max(this.longestWait, now - this.heardAt);
    this.heardAt = now;
    // A slow camera may well give a frame or two as it starts.
    if (this.fruitless === undefined || now - this.begunAt > LEAST_PATIENCE_MS) this.fruitless = 0;
  }

  /** Where nothing is expected yet, the first answer is. */
  private differs({ layout, signal }: Look): boolean {
    const { expected } = this;
    expected.layout ??= layout;
    expected.signal ??= signal;
    const isOther = (now?: string, before?: string) => Boolean(now && before && now !== before);
    return isOther(layout, expected.layout) || isOther(signal, expected.signal);
  }

  private async judge(isCurrent: () => boolean): Promise<string | undefined> {
    const silence = () => performance.now() - this.heardAt;
    // Some receivers go on filling buffers of the old size.
    if (silence() < LOOK_EVERY_MS / 2 && !this.expected.signal) return undefined;
    const look = await this.look();
    if (!isCurrent()) return undefined;
    if (this.differs(look)) return CHANGED;
    if (this.fruitless === undefined) return undefined;
    // A receiver that has a signal is not slow, whatever it waited for before.
    const usual = Math.max(LEAST_PATIENCE_MS, look.signal ? 0 : PATIENCE_FACTOR * this.longestWait);
    if (silence() < usual * PATIENCE_FACTOR ** this.fruitless) return undefined;
    this.fruitless++;
    return STALLED;
  }
}
