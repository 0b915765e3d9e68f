import { sum } from '../sources/bytes.js';
import { type Ask, MAX_PADDING, MAX_WINDOW } from './protocol.js';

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
/**
 * Packing is not tried on a link that is faster than `rate`. It must save `margin` times what it costs the bridge, since the page
 * has to undo it too. Where it has lost, it is tried again now and then.
 */
const PACKING = { rate: 20_000, margin: 2.5, retryMs: 5000 };
/** What is asked for before anything is known. */
const OPENING = { whole: 2 ** 20, bytes: 2 ** 18, pad: 0, pack: false, window: 1 };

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

const median = (values: number[]) => values.toSorted((a, b) => a - b)[(values.length - 1) >> 1];
const rateOf = (passages: readonly Passage[]) =>
  sum(passages.map(({ bytes }) => bytes)) / sum(passages.map(({ began, ended }) => Math.max(ended - began, 0.1)));

/** Learns a link's rate from the frames that cross it, and says what to ask for. */
export class Link {
  private recent: Passage[] = [];
  private periods: number[] = [];
  private drawing = 0;
  private isLocal = false;
  private packing: { ratio: number; cost: number; at: number } | undefined;
  private quickest = Number.POSITIVE_INFINITY;

  add(passage: Passage): void {
    const last = this.recent.at(-1);
    if (last && passage.sequence > last.sequence) {
      this.periods = [...this.periods.slice(-14), (passage.time - last.time) / (passage.sequence - last.sequence)];
    }
    this.quickest = Math.min(this.quickest, passage.roundTrip);
    this.recent = [...this.recent.filter(({ ended }) => passage.ended - ended < MEMORY_MS), passage];
    // A busy page slows frames down, so a link that has been that quick counts as local while any whole frame is nearly so.
    const wholes = this.recent.filter((each) => each.frameBytes === each.wholeBytes);
    const best = Math.max(...wholes.map((each) => rateOf([each])));
    this.isLocal = rateOf(this.recent) >= LOCAL_RATE || best >= LOCAL_RATE / (this.isLocal ? 3 : 1);
  }

  /** The viewer took so long over a frame. A link that is as quick as that keeps up. */
  addDrawing(ms: number): void {
    this.drawing += (Math.min(ms, 250) - this.drawing) / 4;
  }

  /** A frame was packed by this `ratio`, for `cost` of the bridge's milliseconds a byte. */
  addPacking(ratio: number, cost: number, at: number): void {
    const before = this.packing && at - this.packing.at < MEMORY_MS ? this.packing : { ratio, cost };
    this.packing = { ratio: (before.ratio + ratio) / 2, cost: (3 * before.cost + cost) / 4, at };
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
  terms(pixels = Number.POSITIVE_INFINITY): Pick<Ask, 'whole' | 'bytes' | 'pad' | 'pack' | 'window'> {
    const { recent, period, rate } = this;
    const last = recent.at(-1);
    if (!last || !rate) return OPENING;
    const longest = Math.max(...recent.map(({ bytes }) => bytes));
    const vouched = longest < TELLING_BYTES ? 4 * longest : Number.MAX_SAFE_INTEGER;

    const isWhole = last.frameBytes === last.wholeBytes;
    const lateness = GRACE_MS * (isWhole ? 2 : 1);
    const whole = this.isLocal ? Number.MAX_SAFE_INTEGER : rate * (Math.max(period, this.drawing) + lateness);

    const wire = rate * Math.min(period, PERIOD_MS.most);
    const pack = FILL * wire < Math.min(1.5 * pixels, last.wholeBytes) && this.packingWins(rate, last.ended);
    const room = wire * ((pack && this.packing?.ratio) || 1);
    // A size stays for as long as it fits, or the picture would flicker between two. If frames queue, it does not.
    const stays = last.frameBytes <= room && this.roundTrip < this.quickest + period / 2;
    const bytes = Math.max(FILL * room, stays ? last.frameBytes : 0);
    return {
      whole: Math.min(whole, vouched),
      bytes: Math.min(bytes, (vouched * room) / wire),
      pack,
      pad: vouched < last.wholeBytes && last.wholeBytes <= whole ? Math.min(vouched, MAX_PADDING) : 0,
      // Behind a frame that is slow by itself, another would only wait.
      window: last.bytes > 2 * wire ? 1 : Math.min(Math.ceil((this.crossing + SLACK_MS) / period), MAX_WINDOW),
    };
  }

  /** Whether it clearly saves more time on the link than it takes. A slow board, or a noisy picture, can make it lose. */
  private packingWins(rate: number, now: number): boolean {
    const { packing } = this;
    if (rate > PACKING.rate) return false;
    return (
      !packing || now - packing.at > PACKING.retryMs || (1 - 1 / packing.ratio) / rate > PACKING.margin * packing.cost
    );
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
