import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { type AddressInfo, isIPv6 } from 'node:net';
import { networkInterfaces } from 'node:os';
import type { Duplex } from 'node:stream';
import { causeOf, errorCode } from '../system-error.js';
import { createGuard, type Guard, MAX_CONNECTIONS } from './guards.js';

/** Answers a GET or HEAD that the guards have let through. */
export interface Route {
  (request: IncomingMessage, response: ServerResponse): unknown;
  /** Takes over the connection of a request for a WebSocket. */
  upgrade?: (request: IncomingMessage, socket: Duplex, head: Buffer) => void;
}

export interface ServerOptions {
  host: string;
  port: number;
  allowedOrigins: readonly string[];
  /** By exact path. Nothing else is served. */
  routes: ReadonlyMap<string, Route>;
}

export interface RunningServer {
  url: string;
  /** For a server on every interface: its URLs for other machines. */
  remoteUrls: string[];
  close(): void;
}

export const sendText = (response: ServerResponse, status: number, text: string) =>
  response.writeHead(status, { 'content-type': 'text/plain; charset=utf-8' }).end(`${text}\n`);

async function answer(
  guard: Guard,
  routes: ServerOptions['routes'],
  request: IncomingMessage,
  response: ServerResponse,
) {
  const verdict = guard.judge(request);
  for (const [name, value] of Object.entries(verdict.headers)) response.setHeader(name, value ?? '');
  if ('refusal' in verdict) return sendText(response, 403, verdict.refusal);
  const route = routes.get(verdict.path);
  if (!route) return sendText(response, 404, 'Not found.');
  if (request.method === 'GET' || request.method === 'HEAD') return route(request, response);
  response.setHeader('allow', 'GET, HEAD, OPTIONS');
  return request.method === 'OPTIONS' ? response.writeHead(204).end() : sendText(response, 405, 'Use GET.');
}

/** Browsers let any page open a WebSocket to any server, so the guards matter most here. */
function upgrade(
  guard: Guard,
  routes: ServerOptions['routes'],
  request: IncomingMessage,
  socket: Duplex,
  head: Buffer,
) {
  socket.on('error', () => socket.destroy());
  const verdict = guard.judge(request);
  const accept = 'path' in verdict && routes.get(verdict.path)?.upgrade;
  if (accept) return accept(request, socket, head);
  const status = 'refusal' in verdict ? '403 Forbidden' : '404 Not Found';
  socket.end(`HTTP/1.1 ${status}\r\nconnection: close\r\ncontent-length: 0\r\n\r\n`, () => socket.destroy());
}

/** `flag` is the one that chooses the port. */
export function cannotListen(error: unknown, host: string, port: number, flag = '--port'): Error {
  if (errorCode(error) === 'EADDRINUSE') {
    return new Error(`Port ${port} is in use. Stop what has it, or give another with ${flag} (0 picks a free one).`);
  }
  const cause = errorCode(error) === 'EADDRNOTAVAIL' ? 'that is not an address of this machine' : causeOf(error);
  return new Error(`Cannot listen on ${host}, port ${port}: ${cause}.`);
}

function outwardAddresses(): string[] {
  try {
    const all = Object.values(networkInterfaces()).flatMap((addresses) => addresses ?? []);
    return all.filter(({ internal, family }) => !internal && family === 'IPv4').map(({ address }) => address);
  } catch {
    // Some sandboxes forbid asking.
    return [];
  }
}

export async function startServer({ host, port, allowedOrigins, routes }: ServerOptions): Promise<RunningServer> {
  // A connection that never finishes its request must not keep its place.
  const server = createServer({ headersTimeout: 10_000, requestTimeout: 10_000, connectionsCheckingInterval: 2000 });
  server.maxConnections = MAX_CONNECTIONS;
  await once(server.listen(port, host), 'listening').catch((error) => Promise.reject(cannotListen(error, host, port)));
  const bound = server.address() as AddressInfo;
  const guard = createGuard(host, bound.address, allowedOrigins);
  server.on('request', (request, response) => answer(guard, routes, request, response).catch(() => response.destroy()));
  // The server forgets a connection once it is upgraded, and would wait for it to end.
  const upgraded = new Set<Duplex>();
  server.on('upgrade', (request, socket, head) => {
    upgraded.add(socket.once('close', () => upgraded.delete(socket)));
    upgrade(guard, routes, request, socket, head);
  });

  const urlAt = (address: string) => `http://${isIPv6(address) ? `[${address}]` : address}:${bound.port}${guard.root}`;
  const everywhere = bound.address === '0.0.0.0' || bound.address === '::';
  return {
    url: urlAt(everywhere ? '127.0.0.1' : host),
    remoteUrls: everywhere ? outwardAddresses().map(urlAt) : [],
    close() {
      server.close();
      server.closeAllConnections();
      for (const socket of upgraded) socket.destroy();
    },
  };
}
