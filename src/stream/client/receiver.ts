// The client's side of one stream connection: it requests frames, decodes them and hands them to the viewer. It keeps
// only as many frames in flight as the link needs to stay busy. `StreamClient` makes a new receiver on each reconnect.

import { frameLayout } from '../../formats/layout.js';
import type { Frame } from '../../types.js';
import { sum } from '../../util/bytes.js';
import { frameFromBody, splitMessage } from '../frame-message.js';
import { ADAPTIVE_PROTOCOL, type FrameHeader, HEARTBEAT_MS, LARGE_BYTES, NEXT, type Reduction } from '../protocol.js';
import type { ViewRequest } from '../view-request.js';
import { requestToJson } from '../wire-names.js';
import { BandwidthEstimator } from './bandwidth-estimator.js';
import { decompress } from './decompress.js';
import { Lane } from './lane.js';

export interface LiveFrame {
  /** The frame's bytes stay valid while the next frame arrives, until the frame after that is requested. */
  frame: Frame;
  /** Present if the frame is a cropped or downscaled version of the source's frame. */
  reduction: Reduction | undefined;
  lossy: boolean;
  /** The number of source frames that this viewer missed since the previous frame. */
  dropped: number;
  /**
   * When the bridge received the frame, on this page's `performance.now()` clock. The estimate is too early by the time
   * that the request took to reach the bridge.
   */
  time: number;
}

/** What the viewer currently needs from the stream. This state persists across connections. */
export interface Demand {
  paused: boolean;
  view: ViewRequest | undefined;
  /** Whether a call to `fetchFullFrame` is waiting. */
  needsFullFrame: boolean;
}

export interface ReceiverEvents {
  onFrame(frame: LiveFrame): unknown;
  /** Called with each message that arrives on the lane, and with `undefined` if the lane ends. */
  onLaneMessage(message: Uint8Array | undefined): void;
  /** Called when a large frame takes far longer to arrive than the estimated bandwidth predicts. */
  onOverdue(): void;
}

/** A large frame always gets at least this long to arrive before it counts as overdue. */
const MIN_FRAME_TIMEOUT_MS = 400;
/** The source must pause for at least this long before its last frame is fetched again in full. */
const MIN_SOURCE_PAUSE_MS = 600;

interface ReceivedFrame {
  header: FrameHeader;
  frame: Frame;
  time: number;
  isLarge: boolean;
}

export class Receiver {
  readonly bandwidth = new BandwidthEstimator();
  private readonly isAdaptive: boolean;
  private lane: Lane | undefined;
  private laneTriedAt = Number.NEGATIVE_INFINITY;
  private isReadingLane = false;
  private receivedCount = 0;
  /** The number of received frames that no longer count against the window. */
  private acknowledgedCount = 0;
  /** When the outstanding request was sent. Only version 1 needs this, because its header does not echo the time. */
  private requestedAt: number | undefined;
  /** When the frame that is in flight began to arrive. */
  private frameStartTime = 0;
  /** Set while the last frame must be sent again, either for a changed view or as a full frame. */
  private pendingResend: { since: number; fullFrame: boolean } | undefined;
  private lastWasReduced = false;
  private decodeQueue = Promise.resolve();
  /** The frame that the viewer is drawing. */
  private drawing: ReceivedFrame | undefined;
  /** The newest frame that has arrived while the viewer was drawing. */
  private waiting: ReceivedFrame | undefined;
  private lastSequence: number | undefined;
  /** The timeout for a large frame while one is arriving, and for a pause of the source between frames. */
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly socket: WebSocket,
    private readonly url: URL,
    private readonly demand: Readonly<Demand>,
    private readonly events: ReceiverEvents,
  ) {
    this.isAdaptive = socket.protocol === ADAPTIVE_PROTOCOL;
    this.sendRequest();
  }

  onDemandChange(changed: keyof Demand): void {
    // Frames that pass during a pause do not count as dropped.
    if (changed === 'paused') this.lastSequence = undefined;
    if (this.lastWasReduced) this.pendingResend = { since: performance.now(), fullFrame: false };
    // A full frame must not wait for the viewer, which may need an animation frame that a hidden tab never gets.
    if (this.demand.needsFullFrame) this.deliver(this.waiting);
    // The demand is read again, because the frame that was just delivered may have met it.
    if (this.demand.needsFullFrame) this.acknowledgedCount = this.receivedCount;
    this.sendRequest();
  }

  close(): void {
    clearTimeout(this.timer);
    this.closeLane();
    this.waiting = undefined;
  }

  /** Starts timing a frame whose message has begun to arrive. */
  onFrameStart(messageBytes: number): void {
    this.frameStartTime = performance.now();
    clearTimeout(this.timer);
    if (!this.isAdaptive || messageBytes < LARGE_BYTES || !this.viewRequest) return;
    const rate = this.bandwidth.rate ?? Number.POSITIVE_INFINITY;
    this.startFrameTimeout(Math.max(MIN_FRAME_TIMEOUT_MS, (3 * messageBytes) / rate));
  }

  /** Decodes a binary message and delivers its frame. Rejects if the message is not a valid frame. */
  async receive(message: Uint8Array): Promise<void> {
    const startTime = this.frameStartTime;
    const endTime = performance.now();
    clearTimeout(this.timer);
    const { header, body } = splitMessage(message);
    const { sequence, reduction, held, compression } = header;
    const frameBytes = sum(header.sizes);
    const decompressed = compression ? decompress(body, compression.step, frameBytes) : body;
    // Decompression is asynchronous, so each frame waits for the previous one to keep the frames in order.
    const inOrder = Promise.all([decompressed, this.decodeQueue]);
    this.decodeQueue = Promise.allSettled([inOrder]).then(() => {});
    const frame = frameFromBody((await inOrder)[0], header);
    if (this.socket.readyState !== WebSocket.OPEN) return;

    const requestTime = header.requestTime ?? this.requestedAt ?? endTime;
    const time = requestTime + held - header.age;
    const isLarge = message.length >= LARGE_BYTES;
    this.receivedCount++;
    this.requestedAt = undefined;
    this.lastWasReduced = reduction !== undefined;
    if (!reduction || (this.pendingResend && requestTime >= this.pendingResend.since)) this.pendingResend = undefined;
    if (isLarge) this.tryOpenLane();
    if (this.isAdaptive) {
      const { bandwidth } = this;
      const fullFrameBytes = reduction ? frameLayout(reduction.source).size : frameBytes;
      // The time during which the bridge had both the request and the frame is processing time, so it is counted.
      const roundTrip = startTime - requestTime - held + Math.min(held, header.age);
      if (compression) bandwidth.compression.add(frameBytes / compression.length, compression.ms / frameBytes, endTime);
      bandwidth.add({
        startTime,
        endTime,
        messageBytes: message.length,
        frameBytes,
        fullFrameBytes,
        roundTrip,
        sequence,
        sourceTime: time,
      });
      const nextFrameHasStarted = startTime !== this.frameStartTime;
      if (reduction && !nextFrameHasStarted)
        this.timer = setTimeout(() => this.onSourcePause(), Math.max(MIN_SOURCE_PAUSE_MS, 4 * bandwidth.period));
    }
    const received = { header, frame, time, isLarge };
    if (this.drawing && !this.demand.needsFullFrame) this.waiting = received;
    else this.deliver(received);
  }

  /** The view request to send, or `undefined` while a full frame is needed. */
  private get viewRequest(): ViewRequest | undefined {
    return this.demand.needsFullFrame || this.pendingResend?.fullFrame ? undefined : this.demand.view;
  }

  /** The link is idle while the source pauses, so there is time to fetch the last frame in full. */
  private onSourcePause(): void {
    this.pendingResend = { since: performance.now(), fullFrame: true };
    this.sendRequest();
  }

  private startFrameTimeout(ms: number): void {
    const deadline = performance.now() + ms;
    this.timer = setTimeout(() => {
      // A timer that fires late shows that the page was busy, so the link may not be at fault.
      if (performance.now() > deadline + 50) this.startFrameTimeout(MIN_FRAME_TIMEOUT_MS);
      else if (this.viewRequest) this.events.onOverdue();
    }, ms);
  }

  private async deliver(received: ReceivedFrame | undefined): Promise<void> {
    if (!received) return;
    const { header, frame, time, isLarge } = received;
    const dropped = Math.max(header.sequence - (this.lastSequence ?? header.sequence) - 1, 0);
    this.drawing = received;
    this.waiting = undefined;
    this.lastSequence = header.sequence;
    const drawStartTime = performance.now();
    try {
      const drawn = this.events.onFrame({
        frame,
        reduction: header.reduction,
        lossy: header.lossy === true,
        dropped,
        time,
      });
      // On a slow link, acknowledging early lets the next frame travel while this one is drawn.
      if (this.demand.needsFullFrame || (this.bandwidth.isSlow && !isLarge)) this.acknowledge();
      await drawn;
    } finally {
      if (this.drawing === received) {
        this.bandwidth.addDrawTime(performance.now() - drawStartTime);
        this.drawing = undefined;
        if (this.waiting) this.deliver(this.waiting);
        else this.acknowledge();
      }
    }
  }

  private acknowledge(): void {
    if (this.acknowledgedCount === this.receivedCount) return;
    this.acknowledgedCount = this.receivedCount;
    this.sendRequest();
  }

  private sendRequest(): void {
    const { socket, demand, acknowledgedCount } = this;
    if (socket.readyState !== WebSocket.OPEN) return;
    const isIdle = demand.paused && !demand.needsFullFrame;
    const lane = this.lane?.ready ? this.lane : undefined;
    const now = performance.now();
    if (this.isAdaptive) {
      const view = this.viewRequest;
      const viewSize = view?.size ?? view?.settings.crop;
      socket.send(
        requestToJson({
          ...this.bandwidth.requestLimits(viewSize && viewSize.width * viewSize.height),
          ...(!view && { window: 1, probeBytes: 0 }),
          ...(isIdle && { window: 0 }),
          acknowledged: acknowledgedCount,
          clientTime: now,
          resend: this.pendingResend !== undefined || demand.needsFullFrame,
          lane: lane?.id,
          view,
        }),
      );
    } else if (acknowledgedCount < this.receivedCount || this.requestedAt !== undefined) return;
    else if (isIdle) this.closeLane();
    else {
      this.requestedAt = now;
      socket.send(lane ? `${NEXT} ${lane.id}` : NEXT);
    }
    if (lane && !isIdle && acknowledgedCount === this.receivedCount) this.readLane(lane);
  }

  private async readLane(lane: Lane): Promise<void> {
    if (this.isReadingLane) return;
    this.isReadingLane = true;
    const message = await lane.read((bytes) => this.onFrameStart(bytes)).catch(() => undefined);
    this.isReadingLane = false;
    if (lane === this.lane) this.events.onLaneMessage(message);
  }

  /** Opens a lane unless one is ready. All lanes may be taken, so a failed attempt is repeated every few seconds. */
  private tryOpenLane(): void {
    if (this.lane?.ready || performance.now() < this.laneTriedAt + HEARTBEAT_MS) return;
    this.closeLane();
    this.lane = new Lane(this.url);
    this.laneTriedAt = performance.now();
  }

  private closeLane(): void {
    this.lane?.close();
    this.lane = undefined;
  }
}
