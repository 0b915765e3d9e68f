import { sum } from '../../util/bytes.js';
import { type FrameRequest, MAX_PADDING, MAX_WINDOW } from '../protocol.js';
import { PackingRecord } from './compression-stats.js';

/** How far back the rate looks. The picture follows a change of the link in about this long. */
const MEMORY_MS = 700;
/** A frame that is cut down is sized to pass in the source's own period, within these. */
const PERIOD_MS = { least: 1000 / 30, most: 80 };
/** The share of the link that a new size may take. */
const FILL = 0.88;
/** A whole frame is worth arriving this much late, and twice as much before it is given up. */
const GRACE_MS = 17;
/** Bytes a millisecond beyond gigabit Ethernet. There the limit is the page, and cutting frames down would not help it. */
const LOCAL_RATE = 130_000;
/** A shorter message may pass in a burst, whatever the link's rate, so it vouches only for one four times as long. */
const TELLING_BYTES = 200_000;
/** Allowed for the page to be busy when a frame comes. */
const SLACK_MS = 8;
/** Short frames understate a fast link. One that seems to be within `reach` of enough is tried with a whole frame, ever less often. */
const TRIAL = { reach: 2.5, firstMs: 500, lastMs: 30_000 };
/** What is asked for before anything is known. */
const OPENING = { maxFullBytes: 2 ** 20, targetBytes: 2 ** 18, probeBytes: 0, compress: false, window: 1 };

/** One frame's passage. Times are in milliseconds, on the page's clock. */
export interface Passage {
  began: number;
  ended: number;
  /** Of the message, of the frame in it, and of the source's frame. */
  bytes: number;
  frameBytes: number;
  wholeBytes: number;
  /** From the request to the first byte, less any wait for the source. */
  roundTrip: number;
  /** The source's count of its frames, and when the bridge had this one. */
  sequence: number;
  time: number;
}

const isWhole = ({ frameBytes, wholeBytes }: Passage) => frameBytes === wholeBytes;
const median = (values: number[]) => values.toSorted((a, b) => a - b)[(values.length - 1) >> 1];
const rateOf = (passages: readonly Passage[]) =>
  sum(passages.map(({ bytes }) => bytes)) / sum(passages.map(({ began, ended }) => Math.max(ended - began, 0.1)));

/** Learns a link's rate from the frames that cross it, and says what to ask for. */
export class BandwidthEstimator {
  readonly packing = new PackingRecord();
  private recent: Passage[] = [];
  private periods: number[] = [];
  private drawing = 0;
  private isLocal = false;
  private trial = { at: 0, pauseMs: TRIAL.firstMs };
  private quickest = Number.POSITIVE_INFINITY;

  add(passage: Passage): void {
    const last = this.recent.at(-1);
    if (last && passage.sequence > last.sequence) {
      this.periods = [...this.periods.slice(-14), (passage.time - last.time) / (passage.sequence - last.sequence)];
    }
    this.quickest = Math.min(this.quickest, passage.roundTrip);
    this.recent = [...this.recent.filter(({ ended }) => passage.ended - ended < MEMORY_MS), passage];
    // A busy page slows frames down, so a link that has been that quick counts as local while any whole frame is nearly so.
    const best = Math.max(...this.recent.filter(isWhole).map((each) => rateOf([each])));
    this.isLocal = rateOf(this.recent) >= LOCAL_RATE || best >= LOCAL_RATE / (this.isLocal ? 3 : 1);

    const { pauseMs } = this.trial;
    if (passage.wholeBytes > TRIAL.reach * this.affordable)
      this.trial = { at: passage.ended + TRIAL.firstMs, pauseMs: TRIAL.firstMs };
    else if (last && isWhole(last) && !isWhole(passage))
      this.trial = { at: passage.ended + pauseMs, pauseMs: Math.min(2 * pauseMs, TRIAL.lastMs) };
  }

  /** The viewer took so long over a frame. A link that is as quick as that keeps up. */
  addDrawing(ms: number): void {
    this.drawing += (Math.min(ms, 250) - this.drawing) / 4;
  }

  /** In bytes a millisecond. */
  get rate(): number | undefined {
    return this.recent.length > 0 ? rateOf(this.recent) : undefined;
  }

  /** From one of the source's frames to the next. */
  get period(): number {
    return Math.max(median(this.periods) ?? 0, PERIOD_MS.least);
  }

  /** Whether the link would stand idle for long if the next frame were asked for only when the last has been drawn. */
  get isSlow(): boolean {
    return this.crossing > 8;
  }

  /** For a view of so many `pixels`, or of the whole frame. */
  terms(
    pixels = Number.POSITIVE_INFINITY,
  ): Pick<FrameRequest, 'maxFullBytes' | 'targetBytes' | 'probeBytes' | 'compress' | 'window'> {
    const { recent, period, rate } = this;
    const last = recent.at(-1);
    if (!last || !rate) return OPENING;
    const longest = Math.max(...recent.map(({ bytes }) => bytes));
    const vouched = longest < TELLING_BYTES ? 4 * longest : Number.MAX_SAFE_INTEGER;

    const isTrial = !isWhole(last) && last.ended >= this.trial.at;
    const whole = this.isLocal || isTrial ? Number.MAX_SAFE_INTEGER : this.affordable;

    const wire = rate * Math.min(period, PERIOD_MS.most);
    const isTight = FILL * wire < Math.min(1.5 * pixels, last.wholeBytes);
    const { pack, ratio } = isTight ? this.packing.advise(rate, last.ended) : { pack: false, ratio: 1 };
    const room = wire * ratio;
    // A size stays for as long as it fits, or the picture would flicker between two. If frames queue, it does not.
    const stays = last.frameBytes <= room && this.roundTrip < this.quickest + period / 2;
    const bytes = Math.max(FILL * room, stays ? last.frameBytes : 0);
    return {
      maxFullBytes: Math.min(whole, vouched),
      targetBytes: Math.min(bytes, vouched * ratio),
      compress: pack,
      probeBytes: vouched < last.wholeBytes && last.wholeBytes <= whole ? Math.min(vouched, MAX_PADDING) : 0,
      // Behind a frame that is slow by itself, another would only wait.
      window: last.bytes > 2 * wire ? 1 : Math.min(Math.ceil((this.crossing + SLACK_MS) / period), MAX_WINDOW),
    };
  }

  /** The longest frame that the link keeps up with. */
  private get affordable(): number {
    const last = this.recent.at(-1);
    const lateness = GRACE_MS * (last && isWhole(last) ? 2 : 1);
    return rateOf(this.recent) * (Math.max(this.period, this.drawing) + lateness);
  }

  /** From a request to the end of its frame. */
  private get crossing(): number {
    const last = this.recent.at(-1);
    return last ? this.roundTrip + last.bytes / rateOf(this.recent) : 0;
  }

  private get roundTrip(): number {
    return Math.max(Math.min(...this.recent.map((each) => each.roundTrip)), 0);
  }
}
