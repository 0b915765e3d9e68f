import type { Socket } from 'node:net';
import { WebSocketServer } from 'ws';
import type { Route } from '../../http/respond.js';
import { jsonRoute } from '../../http/routes.js';
import { ADAPTIVE_PROTOCOL, HEARTBEAT_MS, PROTOCOL, STREAM_TYPE, STREAM_VERSION } from '../protocol.js';
import { MAX_REQUEST_BYTES, serveViewer } from './connection.js';
import type { Hub } from './hub.js';
import { Lanes } from './lanes.js';

/**
 * Creates the HTTP route of a stream. A WebSocket upgrade connects a viewer, a GET with `?lane=ID` opens a lane, and
 * any other GET returns the protocol version.
 */
export function streamRoute(hub: Hub, lanes = new Lanes()): Route {
  const sockets = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    autoPong: false,
    maxPayload: MAX_REQUEST_BYTES.version2,
    handleProtocols: (offered) => [ADAPTIVE_PROTOCOL, PROTOCOL].find((protocol) => offered.has(protocol)) ?? false,
  });
  const versionRoute = jsonRoute({ version: STREAM_VERSION, protocol: PROTOCOL }, STREAM_TYPE);
  const route: Route = (request, response) => {
    const [, lane] = /[?&]lane=(\w{1,32})$/.exec(request.url ?? '') ?? [];
    return lane && request.method === 'GET' ? lanes.add(lane, response) : versionRoute(request, response);
  };
  route.upgrade = (request, socket, head) => {
    (socket as Socket).setKeepAlive(true, HEARTBEAT_MS);
    sockets.handleUpgrade(request, socket, head, (viewer) => serveViewer(hub, lanes, viewer, socket as Socket));
  };
  return route;
}
