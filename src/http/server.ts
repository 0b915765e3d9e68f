// The HTTP server of the `view` command. It serves a fixed set of routes behind the access checks in guards.ts.

import { once } from 'node:events';
import { createServer } from 'node:http';
import { type AddressInfo, isIPv6 } from 'node:net';
import { networkInterfaces } from 'node:os';
import type { Duplex } from 'node:stream';
import { describeError, errorCode } from '../util/system-error.js';
import { createGuard, MAX_CONNECTIONS, type OriginCheck } from './guards.js';
import { type Route, respond, respondToUpgrade } from './respond.js';

export interface ServerOptions {
  host: string;
  port: number;
  checkOrigin: OriginCheck;
  /** The routes by their exact paths. Nothing else is served. */
  routes: ReadonlyMap<string, Route>;
}

export interface RunningServer {
  url: string;
  /** The URLs that other machines can use. The list is empty unless the server listens on every interface. */
  remoteUrls: string[];
  close(): void;
}

/** Turns a failure to listen into an error for the user. `flag` is the command-line flag that sets the port. */
export function cannotListen(error: unknown, host: string, port: number, flag = '--port'): Error {
  if (errorCode(error) === 'EADDRINUSE') {
    return new Error(
      `Port ${port} is in use. Stop the program that uses it, or choose another with ${flag} (0 picks a free one).`,
    );
  }
  const cause = errorCode(error) === 'EADDRNOTAVAIL' ? 'that is not an address of this machine' : describeError(error);
  return new Error(`Cannot listen on ${host}, port ${port}: ${cause}.`);
}

function externalAddresses(): string[] {
  try {
    const all = Object.values(networkInterfaces()).flatMap((addresses) => addresses ?? []);
    return all.filter(({ internal, family }) => !internal && family === 'IPv4').map(({ address }) => address);
  } catch {
    // Some sandboxes forbid listing the network interfaces.
    return [];
  }
}

export async function startServer({ host, port, checkOrigin, routes }: ServerOptions): Promise<RunningServer> {
  // The timeouts stop a client that never finishes its request from occupying one of the limited connections.
  const server = createServer({ headersTimeout: 10_000, requestTimeout: 10_000, connectionsCheckingInterval: 2000 });
  server.maxConnections = MAX_CONNECTIONS;
  await once(server.listen(port, host), 'listening').catch((error) => Promise.reject(cannotListen(error, host, port)));
  const bound = server.address() as AddressInfo;
  const guard = createGuard(host, bound.address, checkOrigin);
  server.on('request', (request, response) => {
    const { path = '', ...decision } = guard.checkAccess(request);
    respond(decision, routes.get(path), request, response).catch(() => response.destroy());
  });
  // `closeAllConnections` skips upgraded connections, so they are tracked here to be closed with the server.
  const upgraded = new Set<Duplex>();
  server.on('upgrade', (request, socket, head) => {
    upgraded.add(socket.once('close', () => upgraded.delete(socket)));
    socket.on('error', () => socket.destroy());
    const { path = '', ...decision } = guard.checkAccess(request);
    respondToUpgrade(decision, routes.get(path), request, socket, head);
  });

  const urlAt = (address: string) => `http://${isIPv6(address) ? `[${address}]` : address}:${bound.port}${guard.root}`;
  const onAllInterfaces = bound.address === '0.0.0.0' || bound.address === '::';
  return {
    url: urlAt(onAllInterfaces ? '127.0.0.1' : host),
    remoteUrls: onAllInterfaces ? externalAddresses().map(urlAt) : [],
    close() {
      server.close();
      server.closeAllConnections();
      for (const socket of upgraded) socket.destroy();
    },
  };
}
