// A server for the transports that the bridge is compared with. Each is shown at its best: it always sends the newest
// frame, and sends none while the socket is full.

import { once } from 'node:events';
import { createServer } from 'node:http';
import { WebSocketServer } from 'ws';

export async function startAlternatives() {
  const waiting = new Set();
  let latest;

  /** Calls `send(bytes, done)` with each new frame, unless the previous one is still being sent. */
  function push(closable, send) {
    let sending = false;
    const offer = (bytes) => {
      if (sending) return;
      sending = true;
      send(bytes, () => {
        sending = false;
      });
    };
    waiting.add(offer);
    closable.on('close', () => waiting.delete(offer));
  }

  const server = createServer((request, response) => {
    response.writeHead(200, {
      'access-control-allow-origin': '*',
      'cache-control': 'no-store',
      'content-type': 'application/octet-stream',
    });
    if (request.url === '/push') return push(response, (bytes, done) => response.write(bytes, done));
    if (latest && latest.number !== Number(/\?(-?\d+)/.exec(request.url)?.[1])) return response.end(latest.bytes);
    push(response, (bytes) => response.end(bytes));
  });
  const sockets = new WebSocketServer({ server });
  sockets.on('connection', (socket) =>
    push(
      socket.on('error', () => {}),
      (bytes, done) => socket.send(bytes, done),
    ),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');

  return {
    url: `http://127.0.0.1:${server.address().port}/`,
    send(bytes, number) {
      latest = { bytes, number };
      for (const offer of waiting) offer(bytes);
    },
    close() {
      for (const socket of sockets.clients) socket.terminate();
      server.close();
      server.closeAllConnections();
    },
  };
}
