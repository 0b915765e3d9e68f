import { once } from 'node:events';
import { createServer } from 'node:http';
import { type AddressInfo, isIPv6 } from 'node:net';
import { networkInterfaces } from 'node:os';
import type { Duplex } from 'node:stream';
import { causeOf, errorCode } from '../util/system-error.js';
import { answer, answerUpgrade, type Route } from './answer.js';
import { createGuard, MAX_CONNECTIONS, type OriginCheck } from './guards.js';

export interface ServerOptions {
  host: string;
  port: number;
  checkOrigin: OriginCheck;
  /** By exact path. Nothing else is served. */
  routes: ReadonlyMap<string, Route>;
}

export interface RunningServer {
  url: string;
  /** For a server on every interface: its URLs for other machines. */
  remoteUrls: string[];
  close(): void;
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

export async function startServer({ host, port, checkOrigin, routes }: ServerOptions): Promise<RunningServer> {
  // A connection that never finishes its request must not keep its place.
  const server = createServer({ headersTimeout: 10_000, requestTimeout: 10_000, connectionsCheckingInterval: 2000 });
  server.maxConnections = MAX_CONNECTIONS;
  await once(server.listen(port, host), 'listening').catch((error) => Promise.reject(cannotListen(error, host, port)));
  const bound = server.address() as AddressInfo;
  const guard = createGuard(host, bound.address, checkOrigin);
  server.on('request', (request, response) => {
    const { path = '', ...verdict } = guard.judge(request);
    answer(verdict, routes.get(path), request, response).catch(() => response.destroy());
  });
  // The server forgets a connection once it is upgraded, and would wait for it to end.
  const upgraded = new Set<Duplex>();
  server.on('upgrade', (request, socket, head) => {
    upgraded.add(socket.once('close', () => upgraded.delete(socket)));
    socket.on('error', () => socket.destroy());
    const { path = '', ...verdict } = guard.judge(request);
    answerUpgrade(verdict, routes.get(path), request, socket, head);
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
