import type { Socket } from 'node:net';
import { WebSocketServer } from 'ws';
import type { Route } from '../../http/answer.js';
import { jsonRoute } from '../../http/routes.js';
import { ADAPTIVE_PROTOCOL, HEARTBEAT_MS, PROTOCOL, STREAM_TYPE, STREAM_VERSION } from '../protocol.js';
import { MAX_MESSAGE, serveViewer } from './connection.js';
import type { Hub } from './hub.js';
import { Lanes } from './lanes.js';

/** `/stream`: a WebSocket of frames. A plain GET says which version it speaks, or opens one of the server's lanes. */
export function streamRoute(hub: Hub, lanes = new Lanes()): Route {
  const sockets = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    autoPong: false,
    maxPayload: MAX_MESSAGE.adaptive,
    handleProtocols: (offered) => [ADAPTIVE_PROTOCOL, PROTOCOL].find((each) => offered.has(each)) ?? false,
  });
  const about = jsonRoute({ version: STREAM_VERSION, protocol: PROTOCOL }, STREAM_TYPE);
  const route: Route = (request, response) => {
    const [, lane] = /[?&]lane=(\w{1,32})$/.exec(request.url ?? '') ?? [];
    return lane && request.method === 'GET' ? lanes.add(lane, response) : about(request, response);
  };
  route.upgrade = (request, socket, head) => {
    (socket as Socket).setKeepAlive(true, HEARTBEAT_MS);
    sockets.handleUpgrade(request, socket, head, (viewer) => serveViewer(hub, lanes, viewer, socket as Socket));
  };
  return route;
}
