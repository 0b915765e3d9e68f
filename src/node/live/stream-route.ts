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
import type { Route } from '../server/answer.js';
import { jsonRoute } from '../server/routes.js';
import type { Hub } from './hub.js';
import { Lanes, type Send } from './lanes.js';

/**
 * Sends a frame only when the viewer asks, and nothing while an earlier message is still unsent. So no frame grows old in
 * a socket's buffers, and a viewer that has stopped reading costs one frame of memory and no time.
 */
function serveViewer(hub: Hub, lanes: Lanes, viewer: WebSocket): void {
  let request: { at: number; lane: string | undefined } | undefined;
  let sentSequence = -1;
  let sentStatus: SourceStatus | undefined;
  let sending = false;

  function sent(error?: Error | null): void {
    sending = false;
    if (!error) pump();
  }

  /** As fragments of one message, so that the frame is not copied to join it to its header. */
  const sendOnSocket: Send = (parts, done) => {
    for (const [i, part] of parts.entries()) {
      const fin = i === parts.length - 1;
      viewer.send(part, { fin }, fin ? done : undefined);
    }
  };

  function pump(): void {
    if (sending) return;
    const { status, latest } = hub;
    if (status !== sentStatus) {
      [sending, sentStatus] = [true, status];
      viewer.send(JSON.stringify(status), sent);
    } else if (request && latest && latest.sequence > sentSequence) {
      const { sequence, receivedAt, format, buffers } = latest;
      const now = performance.now();
      const sizes = buffers.map((buffer) => buffer.length);
      const header = encodeHeader({ sequence, age: now - receivedAt, held: now - request.at, format, sizes });
      const send = lanes.claim(request.lane, viewer) ?? sendOnSocket;
      [sending, request, sentSequence] = [true, undefined, sequence];
      send([header, ...buffers], sent);
    }
  }

  const unsubscribe = hub.subscribe(pump);
  const heartbeat = setInterval(() => {
    sentStatus = undefined;
    pump();
  }, HEARTBEAT_MS);
  viewer.on('message', (message) => {
    const [word, lane] = String(message).split(' ');
    if (word !== NEXT) return;
    request ??= { at: performance.now(), lane };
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

/** `/stream`: a WebSocket of frames. A plain GET says which version it speaks, or opens one of the server's lanes. */
export function streamRoute(hub: Hub, lanes = new Lanes()): Route {
  const sockets = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    autoPong: false,
    maxPayload: 128,
    handleProtocols: (offered) => offered.has(PROTOCOL) && PROTOCOL,
  });
  const about = jsonRoute({ version: STREAM_VERSION, protocol: PROTOCOL }, STREAM_TYPE);
  const route: Route = (request, response) => {
    const [, lane] = /[?&]lane=(\w{1,32})$/.exec(request.url ?? '') ?? [];
    return lane && request.method === 'GET' ? lanes.add(lane, response) : about(request, response);
  };
  route.upgrade = (request, socket, head) => {
    (socket as Socket).setKeepAlive(true, HEARTBEAT_MS);
    sockets.handleUpgrade(request, socket, head, (viewer) => serveViewer(hub, lanes, viewer));
  };
  return route;
}
