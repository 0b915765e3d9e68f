import type { Socket } from 'node:net';
import type { WebSocket } from 'ws';
import { sum } from '../../util/bytes.js';
import { encodeHeader } from '../frame-message.js';
import {
  ADAPTIVE_PROTOCOL,
  type FrameRequest,
  HEARTBEAT_MS,
  LARGE_BYTES,
  MAX_PADDING,
  NEXT,
  type SourceStatus,
  STOP,
} from '../protocol.js';
import { frameStartToJson } from '../wire-names.js';
import { pack } from './compress.js';
import type { Hub, PublishedFrame } from './hub.js';
import type { Lanes, Send } from './lanes.js';
import { parseRequest } from './parse-request.js';

/** The longest message that a viewer may send, in versions 1 and 2. */
export const MAX_MESSAGE = { plain: 128, adaptive: 2048 };

/** A frame is sent to one viewer again no sooner than this, so that asking cannot outrun the source by much. */
const REPEAT_MS = 30;

const PADDING = new Uint8Array(MAX_PADDING);
const lengthOf = (parts: readonly Uint8Array[]) => sum(parts.map((part) => part.length));

/**
 * Sends a frame only when the viewer has room for one, and nothing while an earlier message is still unsent. So no frame grows
 * old in a socket's buffers, and a viewer that has stopped reading costs one frame of memory and no time.
 */
export function serveViewer(hub: Hub, lanes: Lanes, viewer: WebSocket, socket: Socket): void {
  const adapts = viewer.protocol === ADAPTIVE_PROTOCOL;
  let ask: (FrameRequest & { receivedAt: number }) | undefined;
  let last = { count: 0, sequence: -1, at: 0, isLarge: false, restsUntil: 0 };
  let sentStatus: SourceStatus | undefined;
  let sending = false;
  let rest: NodeJS.Timeout | undefined;

  function sent(error?: Error | null): void {
    sending = false;
    if (!error) pump();
  }

  /** As fragments of one message, so that the frame is not copied to join it to its header. */
  const sendOnSocket: Send = (parts, done) => {
    if (adapts) viewer.send(frameStartToJson({ frameBytes: lengthOf(parts) }));
    for (const [i, part] of parts.entries()) {
      const fin = i === parts.length - 1;
      viewer.send(part, { fin }, fin ? done : undefined);
    }
  };

  async function sendFrame(frame: PublishedFrame, asked: NonNullable<typeof ask>): Promise<void> {
    const { view, maxFullBytes: whole, targetBytes: bytes, probeBytes: pad, lane, clientTime: at, receivedAt } = asked;
    const began = performance.now();
    sending = true;
    const cut = view && lengthOf(frame.buffers) > whole ? hub.reduce(frame, view, bytes) : undefined;
    const { format, buffers } = cut ?? frame;
    const packing = asked.compress ? pack(cut ?? frame) : undefined;
    // Work that was done for this viewer alone leaves as much time to each of the others.
    const pause = cut || packing ? (performance.now() - began) * (hub.viewers - 1) : 0;
    const packed = packing && (await packing);
    const body = packed ? [packed.bytes] : buffers;
    const now = performance.now();
    const padding = Math.max(pad - lengthOf(body), 0);
    const header = encodeHeader({
      sequence: frame.sequence,
      age: now - frame.receivedAt,
      held: now - receivedAt,
      format,
      sizes: buffers.map((buffer) => buffer.length),
      lossy: frame.lossy || undefined,
      ...(adapts && { requestTime: at, reduction: cut?.reduction, padding }),
      compression: packed && { length: packed.bytes.length, step: packed.step, ms: packed.ms },
    });
    const parts = [header, ...body, ...(padding ? [PADDING.subarray(0, padding)] : [])];
    const isLarge = lengthOf(parts) >= LARGE_BYTES;
    last = { count: last.count + 1, sequence: frame.sequence, at: now, isLarge, restsUntil: now + pause };
    (((isLarge || !adapts) && lanes.claim(lane, viewer)) || sendOnSocket)(parts, sent);
  }

  function pump(): void {
    if (sending) return;
    const { status, latest } = hub;
    if (status !== sentStatus) {
      sending = true;
      sentStatus = status;
      viewer.send(JSON.stringify(status), sent);
      return;
    }
    if (!ask || !latest || last.count - ask.acknowledged >= (last.isLarge ? Math.min(ask.window, 1) : ask.window))
      return;
    const isNew = latest.sequence > last.sequence;
    if (!isNew && !ask.resend) return;
    clearTimeout(rest);
    const wait = Math.max(last.restsUntil, isNew ? 0 : last.at + REPEAT_MS) - performance.now();
    if (wait > 1) rest = setTimeout(pump, wait);
    else {
      ask.resend = false;
      sendFrame(latest, ask).catch(() => viewer.terminate());
    }
  }

  /** Closing would leave the system to deliver what it has been handed. */
  function stop(): void {
    if (!('encrypted' in socket) && socket.remotePort) socket.resetAndDestroy();
    viewer.terminate();
  }

  function hear(text: string): void {
    const receivedAt = performance.now();
    if (adapts) {
      const asked = parseRequest(text);
      if (asked) ask = { ...asked, acknowledged: Math.min(asked.acknowledged, last.count), receivedAt };
      else if (text === STOP) stop();
      return;
    }
    const [word, lane] = text.split(' ');
    // Requests do not add up, and the first of them is the one that has been held.
    if (word === NEXT && ask?.acknowledged !== last.count)
      ask = {
        acknowledged: last.count,
        window: 1,
        clientTime: 0,
        lane,
        maxFullBytes: 0,
        targetBytes: 0,
        probeBytes: 0,
        receivedAt,
      };
  }

  const unsubscribe = hub.subscribe(pump);
  const heartbeat = setInterval(() => {
    sentStatus = undefined;
    pump();
  }, HEARTBEAT_MS);
  viewer.on('message', (message: Buffer) => {
    if (!adapts && message.length > MAX_MESSAGE.plain) return viewer.close(1009);
    hear(String(message));
    pump();
  });
  viewer.on('error', () => viewer.terminate());
  // Answered only between messages, so that pings cannot pile up pongs for a viewer that does not read.
  viewer.on('ping', (data) => viewer.bufferedAmount === 0 && viewer.pong(data));
  viewer.on('close', () => {
    unsubscribe();
    clearInterval(heartbeat);
    clearTimeout(rest);
    ask = undefined;
  });
  pump();
}
