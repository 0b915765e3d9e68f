import { frameLayout } from '../../formats/layout.js';
import type { Frame } from '../../types.js';
import { sum } from '../../util/bytes.js';
import { frameIn, splitMessage } from '../frame-message.js';
import { ADAPTIVE_PROTOCOL, type FrameHeader, HEARTBEAT_MS, LARGE_BYTES, NEXT, type Reduction } from '../protocol.js';
import type { ViewRequest } from '../view-request.js';
import { requestToJson } from '../wire-names.js';
import { BandwidthEstimator } from './bandwidth-estimator.js';
import { unpack } from './decompress.js';
import { Lane } from './lane.js';

export interface LiveFrame {
  /** Its bytes last while the next frame arrives, and until the one after that is asked for. */
  frame: Frame;
  /** Set if it is less than the source's frame. */
  reduction: Reduction | undefined;
  lossy: boolean;
  /** The source's frames since the one before that this viewer did not get. */
  dropped: number;
  /** When the bridge received it, on this page's `performance.now()` clock. It errs early, by the request's time in transit. */
  time: number;
}

/** What a viewer wants. It outlasts a connection. */
export interface Demand {
  paused: boolean;
  view: ViewRequest | undefined;
  /** Whether somebody is waiting for a whole frame. */
  whole: boolean;
}

export interface ReceiverEvents {
  onFrame(frame: LiveFrame): unknown;
  /** A frame has come by the lane, or the lane has ended. */
  onLane(message: Uint8Array | undefined): void;
  /** A large frame is taking far longer than the link's rate had promised. */
  onOverdue(): void;
}

/** The least that a large frame is given to arrive in, and that a source must pause for before its last frame is fetched whole. */
const PATIENCE_MS = { frame: 400, pause: 600 };

interface Arrival {
  header: FrameHeader;
  frame: Frame;
  time: number;
  isLarge: boolean;
}

/** Asks for frames on one open socket, and hands them on. It never has more under way than the link needs to stay busy. */
export class Receiver {
  readonly link = new BandwidthEstimator();
  private readonly adapts: boolean;
  private lane: Lane | undefined;
  private laneTriedAt = Number.NEGATIVE_INFINITY;
  private reading = false;
  /** Frames that have arrived, and how many of those the bridge may count as dealt with. */
  private received = 0;
  private got = 0;
  /** In version 1: when the frame that is due was asked for. */
  private askedAt: number | undefined;
  /** When the frame that is under way began to arrive. */
  private began = 0;
  /** Since when the last frame has not been what is wanted, if it is not; and whether what is wanted is the whole of it. */
  private stale: { since: number; whole: boolean } | undefined;
  private isExcerpt = false;
  private queue = Promise.resolve();
  /** The frame that is with the viewer, and the newest that has come since. */
  private busy: Arrival | undefined;
  private waiting: Arrival | undefined;
  private sequence: number | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly socket: WebSocket,
    private readonly url: URL,
    private readonly demand: Readonly<Demand>,
    private readonly events: ReceiverEvents,
  ) {
    this.adapts = socket.protocol === ADAPTIVE_PROTOCOL;
    this.ask();
  }

  /** Call when the demand has changed, saying which part of it. */
  update(what: keyof Demand): void {
    // Frames that nobody asked for were not dropped.
    if (what === 'paused') this.sequence = undefined;
    if (this.isExcerpt) this.stale = { since: performance.now(), whole: false };
    // The viewer may be waiting for a refresh that a hidden tab never has.
    if (this.demand.whole) this.take(this.waiting);
    if (this.demand.whole) this.got = this.received;
    this.ask();
  }

  close(): void {
    clearTimeout(this.timer);
    this.dropLane();
    this.waiting = undefined;
  }

  /** A frame of so many bytes has begun to arrive. */
  onFrameStart(bytes: number): void {
    this.began = performance.now();
    clearTimeout(this.timer);
    if (!this.adapts || bytes < LARGE_BYTES || !this.wish) return;
    this.expectWithin(Math.max(PATIENCE_MS.frame, (3 * bytes) / (this.link.rate ?? Number.POSITIVE_INFINITY)));
  }

  /** Rejects if the message is no frame. */
  async receive(message: Uint8Array): Promise<void> {
    const { began } = this;
    const ended = performance.now();
    clearTimeout(this.timer);
    const { header, body } = splitMessage(message);
    const { sequence, reduction, held, compression: packed } = header;
    const frameBytes = sum(header.sizes);
    const unpacked = packed ? unpack(body, packed.step, frameBytes) : body;
    // Each waits for the one before, so that they keep their order.
    const inTurn = Promise.all([unpacked, this.queue]);
    this.queue = Promise.allSettled([inTurn]).then(() => {});
    const frame = frameIn((await inTurn)[0], header);
    if (this.socket.readyState !== WebSocket.OPEN) return;

    const asked = header.requestTime ?? this.askedAt ?? ended;
    const time = asked + held - header.age;
    const isLarge = message.length >= LARGE_BYTES;
    this.received++;
    this.askedAt = undefined;
    this.isExcerpt = reduction !== undefined;
    if (!reduction || (this.stale && asked >= this.stale.since)) this.stale = undefined;
    if (isLarge) this.wantLane();
    if (this.adapts) {
      const wholeBytes = reduction ? frameLayout(reduction.source).size : frameBytes;
      // What the request and the frame both waited for is the bridge's own work.
      const roundTrip = began - asked - held + Math.min(held, header.age);
      if (packed) this.link.packing.add(frameBytes / packed.length, packed.ms / frameBytes, ended);
      this.link.add({ began, ended, bytes: message.length, frameBytes, wholeBytes, roundTrip, sequence, time });
      if (reduction && began === this.began)
        this.timer = setTimeout(() => this.complete(), Math.max(PATIENCE_MS.pause, 4 * this.link.period));
    }
    const arrival = { header, frame, time, isLarge };
    if (this.busy && !this.demand.whole) this.waiting = arrival;
    else this.take(arrival);
  }

  private get wish(): ViewRequest | undefined {
    return this.demand.whole || this.stale?.whole ? undefined : this.demand.view;
  }

  /** The source has paused, so there is time for all of its last frame. */
  private complete(): void {
    this.stale = { since: performance.now(), whole: true };
    this.ask();
  }

  private expectWithin(ms: number): void {
    const due = performance.now() + ms;
    this.timer = setTimeout(() => {
      // A timer that is late means that the page was busy, and not the link.
      if (performance.now() > due + 50) this.expectWithin(PATIENCE_MS.frame);
      else if (this.wish) this.events.onOverdue();
    }, ms);
  }

  private async take(arrival: Arrival | undefined): Promise<void> {
    if (!arrival) return;
    const { header, frame, time, isLarge } = arrival;
    const dropped = Math.max(header.sequence - (this.sequence ?? header.sequence) - 1, 0);
    this.busy = arrival;
    this.waiting = undefined;
    this.sequence = header.sequence;
    const began = performance.now();
    try {
      const drawn = this.events.onFrame({
        frame,
        reduction: header.reduction,
        lossy: header.lossy === true,
        dropped,
        time,
      });
      if (this.demand.whole || (this.link.isSlow && !isLarge)) this.acknowledge();
      await drawn;
    } finally {
      if (this.busy === arrival) {
        this.link.addDrawing(performance.now() - began);
        this.busy = undefined;
        if (this.waiting) this.take(this.waiting);
        else this.acknowledge();
      }
    }
  }

  private acknowledge(): void {
    if (this.got === this.received) return;
    this.got = this.received;
    this.ask();
  }

  private ask(): void {
    const { socket, demand, got } = this;
    if (socket.readyState !== WebSocket.OPEN) return;
    const isIdle = demand.paused && !demand.whole;
    const lane = this.lane?.ready ? this.lane : undefined;
    const at = performance.now();
    if (this.adapts) {
      const { wish: view, link } = this;
      const shown = view?.size ?? view?.settings.crop;
      const terms = { ...link.terms(shown && shown.width * shown.height), ...(!view && { window: 1, probeBytes: 0 }) };
      const again = this.stale !== undefined || demand.whole;
      socket.send(
        requestToJson({
          ...terms,
          ...(isIdle && { window: 0 }),
          acknowledged: got,
          clientTime: at,
          resend: again,
          lane: lane?.id,
          view,
        }),
      );
    } else if (got < this.received || this.askedAt !== undefined) return;
    else if (isIdle) this.dropLane();
    else {
      this.askedAt = at;
      socket.send(lane ? `${NEXT} ${lane.id}` : NEXT);
    }
    if (lane && !isIdle && got === this.received) this.read(lane);
  }

  private async read(lane: Lane): Promise<void> {
    if (this.reading) return;
    this.reading = true;
    const message = await lane.read((bytes) => this.onFrameStart(bytes)).catch(() => undefined);
    this.reading = false;
    if (lane === this.lane) this.events.onLane(message);
  }

  /** There may be none free, so it is tried again now and then. */
  private wantLane(): void {
    if (this.lane?.ready || performance.now() < this.laneTriedAt + HEARTBEAT_MS) return;
    this.dropLane();
    this.lane = new Lane(this.url);
    this.laneTriedAt = performance.now();
  }

  private dropLane(): void {
    this.lane?.close();
    this.lane = undefined;
  }
}
