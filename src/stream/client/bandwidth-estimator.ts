// The rate controller of an adaptive stream. It measures the network link from the frames that cross it, and chooses
// the frame size, window and compression of the next request. Times are in milliseconds, and rates are in bytes per
// millisecond.

import { sum } from '../../util/bytes.js';
import { type FrameRequest, MAX_PADDING, MAX_WINDOW } from '../protocol.js';
import { CompressionStats } from './compression-stats.js';

/** The rate is averaged over this time, so the picture takes about as long to follow a change of bandwidth. */
const HISTORY_MS = 700;
/** A reduced frame is sized to cross the link in one frame period of the source, clamped to this range. */
const PERIOD_MS = { min: 1000 / 30, max: 80 };
/** The share of the bandwidth that a newly chosen frame size may use. */
const TARGET_UTILIZATION = 0.88;
/**
 * Full frames are requested if one takes at most this much longer than a frame period to arrive. Once full frames are
 * arriving, twice as much is tolerated, so that the choice does not oscillate.
 */
const FULL_FRAME_LATENESS_MS = 17;
/** A link this fast exceeds gigabit Ethernet. The page is then the bottleneck, and reducing frames would not help. */
const LOCAL_RATE = 130_000;
/**
 * A message shorter than this may pass in one burst, which overestimates the bandwidth. Until a longer one has been
 * timed, a request is capped at four times the largest recent message.
 */
const RELIABLE_MESSAGE_BYTES = 200_000;
/** The time that the window allows for the page being busy when a frame arrives. */
const SLACK_MS = 8;
/**
 * Small frames underestimate a fast link. If a full frame is at most `maxOvershoot` times the size that the link seems
 * to sustain, one is requested as a trial. The delay between trials doubles after each one that fails.
 */
const FULL_FRAME_TRIAL = { maxOvershoot: 2.5, firstDelayMs: 500, maxDelayMs: 30_000 };

type RequestLimits = Pick<FrameRequest, 'maxFullBytes' | 'targetBytes' | 'probeBytes' | 'compress' | 'window'>;

/** The limits that apply until the first transfer has been timed. */
const INITIAL_LIMITS: RequestLimits = {
  maxFullBytes: 2 ** 20,
  targetBytes: 2 ** 18,
  probeBytes: 0,
  compress: false,
  window: 1,
};

/** The measurements of one frame's transfer. Times are on the page's clock. */
export interface Transfer {
  startTime: number;
  endTime: number;
  /** The length of the message on the wire, after compression and padding. */
  messageBytes: number;
  /** The uncompressed length of the frame in the message. */
  frameBytes: number;
  /** The length of the source's frame, before any reduction. */
  fullFrameBytes: number;
  /** The time from the request to the frame's first byte, excluding any wait for the source. */
  roundTrip: number;
  /** The frame's number in the source. */
  sequence: number;
  /** When the bridge received the frame from the source. */
  sourceTime: number;
}

const isFullFrame = ({ frameBytes, fullFrameBytes }: Transfer) => frameBytes === fullFrameBytes;
const median = (values: number[]) => values.toSorted((a, b) => a - b)[(values.length - 1) >> 1];
const averageRate = (transfers: readonly Transfer[]) =>
  sum(transfers.map(({ messageBytes }) => messageBytes)) /
  sum(transfers.map(({ startTime, endTime }) => Math.max(endTime - startTime, 0.1)));

export class BandwidthEstimator {
  readonly compression = new CompressionStats();
  private recent: Transfer[] = [];
  /** The last 15 measurements of the source's frame period. */
  private periods: number[] = [];
  /** A moving average of the time that the viewer takes to draw a frame. */
  private drawTime = 0;
  private isLocal = false;
  private nextTrial = { time: 0, delayMs: FULL_FRAME_TRIAL.firstDelayMs };
  /** The shortest round trip on this connection, which is the one with no queueing delay. */
  private baseRoundTrip = Number.POSITIVE_INFINITY;

  add(transfer: Transfer): void {
    const last = this.recent.at(-1);
    if (last && transfer.sequence > last.sequence) {
      const period = (transfer.sourceTime - last.sourceTime) / (transfer.sequence - last.sequence);
      this.periods = [...this.periods.slice(-14), period];
    }
    this.baseRoundTrip = Math.min(this.baseRoundTrip, transfer.roundTrip);
    this.recent = [...this.recent.filter(({ endTime }) => transfer.endTime - endTime < HISTORY_MS), transfer];
    // A busy page slows transfers down, so a local link stays local while any full frame reaches a third of the rate.
    const bestRate = Math.max(...this.recent.filter(isFullFrame).map((fullFrame) => averageRate([fullFrame])));
    this.isLocal = averageRate(this.recent) >= LOCAL_RATE || bestRate >= LOCAL_RATE / (this.isLocal ? 3 : 1);

    const { maxOvershoot, firstDelayMs, maxDelayMs } = FULL_FRAME_TRIAL;
    const { delayMs } = this.nextTrial;
    if (transfer.fullFrameBytes > maxOvershoot * this.sustainableBytes)
      this.nextTrial = { time: transfer.endTime + firstDelayMs, delayMs: firstDelayMs };
    else if (last && isFullFrame(last) && !isFullFrame(transfer))
      this.nextTrial = { time: transfer.endTime + delayMs, delayMs: Math.min(2 * delayMs, maxDelayMs) };
  }

  /** Records how long the viewer took to draw a frame. The link need not deliver frames faster than they are drawn. */
  addDrawTime(ms: number): void {
    this.drawTime += (Math.min(ms, 250) - this.drawTime) / 4;
  }

  /** The link's estimated bandwidth, in bytes per millisecond. */
  get rate(): number | undefined {
    return this.recent.length > 0 ? averageRate(this.recent) : undefined;
  }

  /** The source's frame period. A source faster than 30 fps counts as 30 fps. */
  get period(): number {
    return Math.max(median(this.periods) ?? 0, PERIOD_MS.min);
  }

  /** Whether the link would be idle for long if each frame were requested only after the previous one was drawn. */
  get isSlow(): boolean {
    return this.deliveryTime > 8;
  }

  /** Chooses the limits of the next request. Omit `viewPixels` if the view shows the frame at its full size. */
  requestLimits(viewPixels = Number.POSITIVE_INFINITY): RequestLimits {
    const { recent, period, rate } = this;
    const last = recent.at(-1);
    if (!last || !rate) return INITIAL_LIMITS;
    const largestMessage = Math.max(...recent.map(({ messageBytes }) => messageBytes));
    const probeCap = largestMessage < RELIABLE_MESSAGE_BYTES ? 4 * largestMessage : Number.MAX_SAFE_INTEGER;

    const isTrial = !isFullFrame(last) && last.endTime >= this.nextTrial.time;
    const fullFrameLimit = this.isLocal || isTrial ? Number.MAX_SAFE_INTEGER : this.sustainableBytes;
    // If only the cap rules out full frames, padded messages test whether the link really is that fast.
    const needsProbe = probeCap < last.fullFrameBytes && last.fullFrameBytes <= fullFrameLimit;

    const bytesPerPeriod = rate * Math.min(period, PERIOD_MS.max);
    // Compression is considered only if the link cannot carry the view at 1.5 bytes per pixel, as in 8-bit 4:2:0.
    const isLinkLimited = TARGET_UTILIZATION * bytesPerPeriod < Math.min(1.5 * viewPixels, last.fullFrameBytes);
    const { compress, ratio } = isLinkLimited
      ? this.compression.recommend(rate, last.endTime)
      : { compress: false, ratio: 1 };
    const frameBudget = bytesPerPeriod * ratio;
    // The current size is kept while it fits and no queue builds up. Otherwise the picture would flicker between sizes.
    const keepsSize = last.frameBytes <= frameBudget && this.roundTrip < this.baseRoundTrip + period / 2;
    const targetBytes = Math.max(TARGET_UTILIZATION * frameBudget, keepsSize ? last.frameBytes : 0);
    const framesInFlight = Math.min(Math.ceil((this.deliveryTime + SLACK_MS) / period), MAX_WINDOW);
    return {
      maxFullBytes: Math.min(fullFrameLimit, probeCap),
      targetBytes: Math.min(targetBytes, probeCap * ratio),
      compress,
      probeBytes: needsProbe ? Math.min(probeCap, MAX_PADDING) : 0,
      // If one frame occupies the link for over two periods, a second frame would only wait behind it.
      window: last.messageBytes > 2 * bytesPerPeriod ? 1 : framesInFlight,
    };
  }

  /** The length of the largest full frame that the link can keep up with. */
  private get sustainableBytes(): number {
    const last = this.recent.at(-1);
    const lateness = FULL_FRAME_LATENESS_MS * (last && isFullFrame(last) ? 2 : 1);
    return averageRate(this.recent) * (Math.max(this.period, this.drawTime) + lateness);
  }

  /** The expected time from a request to the last byte of its frame. */
  private get deliveryTime(): number {
    const last = this.recent.at(-1);
    return last ? this.roundTrip + last.messageBytes / averageRate(this.recent) : 0;
  }

  private get roundTrip(): number {
    return Math.max(Math.min(...this.recent.map((transfer) => transfer.roundTrip)), 0);
  }
}
