import type { Socket } from 'node:net';
import { type WebSocket, WebSocketServer } from 'ws';
import {
  encodeHeader,
  HEARTBEAT_MS,
  NEXT,
  PROTOCOL,
  type SourceStatus,
  STREAM_TYPE,
  STREAM_VERSION,
} from '../../live/protocol.js';
import { jsonRoute } from '../server/routes.js';
import type { Route } from '../server/server.js';
import type { Hub } from './hub.js';

/**
 * Sends a frame only when the viewer asks, and nothing while an earlier message is still unsent. So no frame grows old in
 * a socket's buffers, and a viewer that has stopped reading costs one frame of memory and no time.
 */
function serveViewer(hub: Hub, viewer: WebSocket): void {
  let askedAt: number | undefined;
  let sentSequence = -1;
  let sentStatus: SourceStatus | undefined;
  let sending = false;

  function send(parts: (string | Uint8Array)[]): void {
    sending = true;
    const sent = (error?: Error) => {
      sending = false;
      if (!error) pump();
    };
    // As fragments of one message, so that the frame is not copied to join it to its header.
    parts.forEach((part, i) => {
      const fin = i === parts.length - 1;
      viewer.send(part, { fin }, fin ? sent : undefined);
    });
  }

  function pump(): void {
    if (sending) return;
    const { status, latest } = hub;
    if (status !== sentStatus) {
      sentStatus = status;
      send([JSON.stringify(status)]);
    } else if (askedAt !== undefined && latest && latest.sequence > sentSequence) {
      const { sequence, receivedAt, format, buffers } = latest;
      const now = performance.now();
      const sizes = buffers.map((buffer) => buffer.length);
      const header = encodeHeader({ sequence, age: now - receivedAt, held: now - askedAt, format, sizes });
      [askedAt, sentSequence] = [undefined, sequence];
      send([header, ...buffers]);
    }
  }

  const unsubscribe = hub.subscribe(pump);
  const heartbeat = setInterval(() => {
    sentStatus = undefined;
    pump();
  }, HEARTBEAT_MS);
  viewer.on('message', (message) => {
    if (String(message) !== NEXT) return;
    askedAt ??= performance.now();
    pump();
  });
  viewer.on('error', () => viewer.terminate());
  // Answered only between messages, so that pings cannot pile up pongs for a viewer that does not read.
  viewer.on('ping', (data) => viewer.bufferedAmount === 0 && viewer.pong(data));
  viewer.on('close', () => {
    unsubscribe();
    clearInterval(heartbeat);
  });
  pump();
}

/** `/stream`: a WebSocket of frames. A plain GET says which version it speaks. */
export function streamRoute(hub: Hub): Route {
  const sockets = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    autoPong: false,
    maxPayload: 128,
    handleProtocols: (offered) => offered.has(PROTOCOL) && PROTOCOL,
  });
  const route = jsonRoute({ version: STREAM_VERSION, protocol: PROTOCOL }, STREAM_TYPE);
  route.upgrade = (request, socket, head) => {
    (socket as Socket).setKeepAlive(true, HEARTBEAT_MS);
    sockets.handleUpgrade(request, socket, head, (viewer) => serveViewer(hub, viewer));
  };
  return route;
}
