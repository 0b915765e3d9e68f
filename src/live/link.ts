import { sum } from '../sources/bytes.js';
import { type Ask, MAX_PADDING, MAX_WINDOW } from './protocol.js';

/** How far back the rate looks. The picture follows a change of the link in about this long. */
const MEMORY_MS = 700;
/** A frame that is cut down is sized to pass in the source's own period, within these. */
const PERIOD_MS = { least: 1000 / 30, most: 80 };
/** A whole frame is worth arriving this much late, and twice as much before it is given up. */
const GRACE_MS = 17;
/** Bytes a millisecond beyond gigabit Ethernet. There the limit is the page, and cutting frames down would not help it. */
const LOCAL_RATE = 130_000;
/** A shorter message may pass in a burst, whatever the link's rate, so it vouches only for one four times as long. */
const TELLING_BYTES = 200_000;
/** Allowed for the page to be busy when a frame comes. */
const SLACK_MS = 8;
/** What is asked for before anything is known. */
const OPENING = { whole: 2 ** 20, bytes: 2 ** 18, pad: 0, window: 1 };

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

  add(passage: Passage): void {
    const last = this.recent.at(-1);
    if (last && passage.sequence > last.sequence) {
      this.periods = [...this.periods.slice(-14), (passage.time - last.time) / (passage.sequence - last.sequence)];
    }
    this.recent = [...this.recent.filter(({ ended }) => passage.ended - ended < MEMORY_MS), passage];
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

  get terms(): Pick<Ask, 'whole' | 'bytes' | 'pad' | 'window'> {
    const { recent, period, rate } = this;
    const last = recent.at(-1);
    if (!last || !rate) return OPENING;
    const longest = Math.max(...recent.map(({ bytes }) => bytes));
    const vouched = longest < TELLING_BYTES ? 4 * longest : Number.MAX_SAFE_INTEGER;

    const isWhole = last.frameBytes === last.wholeBytes;
    // A busy page slows some frames down, so whole ones go on while any of them is quick.
    const best = isWhole
      ? Math.max(...recent.map((each) => (each.frameBytes === each.wholeBytes ? rateOf([each]) : 0)))
      : rate;
    const whole =
      best >= LOCAL_RATE
        ? Number.POSITIVE_INFINITY
        : rate * (Math.max(period, this.drawing) + GRACE_MS * (isWhole ? 2 : 1));

    const room = rate * Math.min(period, PERIOD_MS.most);
    // A size stays for as long as it fits, or the picture would flicker between two.
    const bytes = Math.max(0.88 * room, last.frameBytes <= room ? last.frameBytes : 0);
    return {
      whole: Math.min(whole, vouched),
      bytes: Math.min(bytes, vouched),
      pad: vouched < last.wholeBytes && last.wholeBytes <= whole ? Math.min(vouched, MAX_PADDING) : 0,
      // Behind a frame that is slow by itself, another would only wait.
      window: last.bytes > 2 * room ? 1 : Math.min(Math.ceil((this.crossing + SLACK_MS) / period), MAX_WINDOW),
    };
  }

  /** From a request to the end of its frame. */
  private get crossing(): number {
    const last = this.recent.at(-1);
    if (!last) return 0;
    const roundTrip = Math.max(Math.min(...this.recent.map((each) => each.roundTrip)), 0);
    return roundTrip + last.bytes / rateOf(this.recent);
  }
}
