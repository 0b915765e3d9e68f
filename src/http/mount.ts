// Takes single paths of a server that is someone else's.

import type { EventEmitter } from 'node:events';
import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import { Server as TlsServer } from 'node:tls';
import { withoutQuery } from './guards.js';

/** Gets all that comes for one path. */
export interface PathHandler {
  request(request: IncomingMessage, response: ServerResponse): void;
  upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void;
}

const mounts = new WeakMap<Server, { tenants: Map<string, PathHandler>; restore(): void }>();

/** Node reports upgrades only while something listens for them. */
const wantUpgrades = () => {};

/**
 * With no listener for upgrades, Node serves one as a plain request, which clients that offer `h2c` rely on. Ours has taken
 * this one from the parser, so it goes in again, body and all, without the offer.
 */
function serveAsPlain(server: Server, request: IncomingMessage, socket: Duplex, head: Buffer): void {
  const { method, url, httpVersion, rawHeaders } = request;
  const headers = rawHeaders.flatMap((name, i) =>
    i % 2 || /^(proxy-)?connection$/i.test(name) ? [] : `${name}: ${rawHeaders[i + 1]}`,
  );
  const lines = [`${method} ${url} HTTP/${httpVersion}`, ...headers, 'Connection: close', '', ''];
  socket.unshift(Buffer.concat([Buffer.from(lines.join('\r\n'), 'latin1'), head]));
  server.emit(server instanceof TlsServer ? 'secureConnection' : 'connection', socket);
}

/** A listener cannot keep an event from the others, so this stands before them all, whenever they were added. */
function intercept(server: Server) {
  const tenants = new Map<string, PathHandler>();
  const { emit }: EventEmitter = server;
  const wasOwn = Object.hasOwn(server, 'emit');

  function takes(event: unknown, args: unknown[]): boolean {
    if (tenants.size === 0 || (event !== 'request' && event !== 'upgrade')) return false;
    const tenant = tenants.get(withoutQuery((args[0] as IncomingMessage).url ?? ''));
    if (tenant) Reflect.apply(tenant[event], tenant, args);
    else if (event === 'upgrade' && server.listeners(event).every((listener) => listener === wantUpgrades))
      serveAsPlain(server, ...(args as Parameters<PathHandler['upgrade']>));
    else return false;
    return true;
  }

  const filter = (event: string, ...args: unknown[]) => takes(event, args) || emit.call(server, event, ...args);
  server.on('upgrade', wantUpgrades).emit = filter;

  function restore(): void {
    server.off('upgrade', wantUpgrades);
    // If something has wrapped it since, as tracing libraries do, it stays, and lets everything through.
    if (server.emit !== filter) return;
    if (wasOwn) server.emit = emit;
    else Reflect.deleteProperty(server, 'emit');
  }
  return { tenants, restore };
}

/** Gives `path` to `tenant` and to none of the server's listeners, until the result is called. */
export function mount(server: Server, path: string, tenant: PathHandler): () => void {
  const mounted = mounts.get(server) ?? intercept(server);
  const { tenants, restore } = mounted;
  if (tenants.has(path)) throw new Error(`This server has a stream at ${path} already. Give attach another path.`);
  mounts.set(server, mounted);
  tenants.set(path, tenant);
  return () => {
    tenants.delete(path);
    if (tenants.size > 0) return;
    mounts.delete(server);
    restore();
  };
}
