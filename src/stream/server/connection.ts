// The bridge's side of one viewer's WebSocket, for both protocol versions. It reads the viewer's requests, and sends
// status messages and frames.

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
import { compress } from './compress.js';
import type { Hub, PublishedFrame } from './hub.js';
import type { Lanes, Send } from './lanes.js';
import { parseRequest } from './parse-request.js';

/** A longer message from a viewer ends the connection. */
export const MAX_REQUEST_BYTES = { version1: 128, version2: 2048 };

/** The minimum time before a frame is resent, so that resends cannot come much faster than 30 fps. */
const MIN_RESEND_INTERVAL_MS = 30;

type ReceivedRequest = FrameRequest & { receivedAt: number };

const PADDING = new Uint8Array(MAX_PADDING);
const totalLength = (parts: readonly Uint8Array[]) => sum(parts.map((part) => part.length));

/**
 * Serves one viewer until it disconnects. A frame is sent only when the viewer's window has room and the previous
 * message has left this process. Frames therefore never age in socket buffers, and a viewer that stops reading costs
 * one frame of memory and no processor time.
 */
export function serveViewer(hub: Hub, lanes: Lanes, viewer: WebSocket, socket: Socket): void {
  const isAdaptive = viewer.protocol === ADAPTIVE_PROTOCOL;
  let latestRequest: ReceivedRequest | undefined;
  let lastSent = { count: 0, sequence: -1, time: 0, isLarge: false, throttledUntil: 0 };
  let sentStatus: SourceStatus | undefined;
  let sending = false;
  let throttleTimer: NodeJS.Timeout | undefined;

  function onSent(error?: Error | null): void {
    sending = false;
    if (!error) sendNext();
  }

  /** Sends the parts as fragments of one message, which avoids copying the frame to join it to its header. */
  const sendOnSocket: Send = (parts, done) => {
    if (isAdaptive) viewer.send(frameStartToJson({ frameBytes: totalLength(parts) }));
    for (const [i, part] of parts.entries()) {
      const fin = i === parts.length - 1;
      viewer.send(part, { fin }, fin ? done : undefined);
    }
  };

  async function sendFrame(frame: PublishedFrame, request: ReceivedRequest): Promise<void> {
    const { view, maxFullBytes, targetBytes, probeBytes, lane, clientTime, receivedAt } = request;
    const startTime = performance.now();
    sending = true;
    const reduced =
      view && totalLength(frame.buffers) > maxFullBytes ? hub.reduce(frame, view, targetBytes) : undefined;
    const { format, buffers } = reduced ?? frame;
    const compressing = request.compress ? compress(reduced ?? frame) : undefined;
    // For fairness, a viewer whose frame took T ms to prepare waits T ms for each other viewer before its next frame.
    const throttleMs = reduced || compressing ? (performance.now() - startTime) * (hub.viewerCount - 1) : 0;
    const compressed = compressing && (await compressing);
    const body = compressed ? [compressed.bytes] : buffers;
    const now = performance.now();
    const padding = Math.max(probeBytes - totalLength(body), 0);
    const header = encodeHeader({
      sequence: frame.sequence,
      age: now - frame.receivedAt,
      held: now - receivedAt,
      format,
      sizes: buffers.map((buffer) => buffer.length),
      lossy: frame.lossy || undefined,
      ...(isAdaptive && { requestTime: clientTime, reduction: reduced?.reduction, padding }),
      compression: compressed && { length: compressed.bytes.length, step: compressed.step, ms: compressed.ms },
    });
    const parts = [header, ...body, ...(padding ? [PADDING.subarray(0, padding)] : [])];
    const isLarge = totalLength(parts) >= LARGE_BYTES;
    lastSent = {
      count: lastSent.count + 1,
      sequence: frame.sequence,
      time: now,
      isLarge,
      throttledUntil: now + throttleMs,
    };
    const sendOnLane = isLarge || !isAdaptive ? lanes.claim(lane, viewer) : undefined;
    const send = sendOnLane ?? sendOnSocket;
    send(parts, onSent);
  }

  /** Sends the status if it has changed, or else the newest frame if the viewer is ready for it. */
  function sendNext(): void {
    if (sending) return;
    const { status, latest } = hub;
    if (status !== sentStatus) {
      sending = true;
      sentStatus = status;
      viewer.send(JSON.stringify(status), onSent);
      return;
    }
    if (!latestRequest || !latest) return;
    const framesInFlight = lastSent.count - latestRequest.acknowledged;
    if (framesInFlight >= (lastSent.isLarge ? Math.min(latestRequest.window, 1) : latestRequest.window)) return;
    const isNew = latest.sequence > lastSent.sequence;
    if (!isNew && !latestRequest.resend) return;
    clearTimeout(throttleTimer);
    const waitMs =
      Math.max(lastSent.throttledUntil, isNew ? 0 : lastSent.time + MIN_RESEND_INTERVAL_MS) - performance.now();
    if (waitMs > 1) throttleTimer = setTimeout(sendNext, waitMs);
    else {
      latestRequest.resend = false;
      sendFrame(latest, latestRequest).catch(() => viewer.terminate());
    }
  }

  /** Resets the TCP connection, because after a normal close the kernel would still deliver its buffered data. */
  function resetConnection(): void {
    if (!('encrypted' in socket) && socket.remotePort) socket.resetAndDestroy();
    viewer.terminate();
  }

  function onRequest(text: string): void {
    const receivedAt = performance.now();
    if (isAdaptive) {
      const request = parseRequest(text);
      if (request)
        latestRequest = { ...request, acknowledged: Math.min(request.acknowledged, lastSent.count), receivedAt };
      else if (text === STOP) resetConnection();
      return;
    }
    const [command, lane] = text.split(' ');
    // Repeated `next` messages count as one request, and `held` is measured from the first of them.
    if (command === NEXT && latestRequest?.acknowledged !== lastSent.count)
      latestRequest = {
        acknowledged: lastSent.count,
        window: 1,
        clientTime: 0,
        lane,
        maxFullBytes: 0,
        targetBytes: 0,
        probeBytes: 0,
        receivedAt,
      };
  }

  const unsubscribe = hub.subscribe(sendNext);
  const heartbeat = setInterval(() => {
    sentStatus = undefined;
    sendNext();
  }, HEARTBEAT_MS);
  viewer.on('message', (message: Buffer) => {
    if (!isAdaptive && message.length > MAX_REQUEST_BYTES.version1) return viewer.close(1009);
    onRequest(String(message));
    sendNext();
  });
  viewer.on('error', () => viewer.terminate());
  // A ping is answered only when nothing is queued, so that pongs cannot pile up for a viewer that does not read.
  viewer.on('ping', (data) => viewer.bufferedAmount === 0 && viewer.pong(data));
  viewer.on('close', () => {
    unsubscribe();
    clearInterval(heartbeat);
    clearTimeout(throttleTimer);
    latestRequest = undefined;
  });
  sendNext();
}
