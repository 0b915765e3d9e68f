// Serves individual paths on the user's own HTTP server, without disturbing its other listeners or routes.

import type { EventEmitter } from 'node:events';
import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import { Server as TlsServer } from 'node:tls';
import { withoutQuery } from './guards.js';

/** Handles every request and upgrade for one path. */
export interface PathHandler {
  request(request: IncomingMessage, response: ServerResponse): void;
  upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void;
}

const mounts = new WeakMap<Server, { handlers: Map<string, PathHandler>; restore(): void }>();

/** Node emits `upgrade` events only while the server has a listener for them. */
const keepUpgradesEnabled = () => {};

/**
 * Serves an upgrade request as a plain request. Node does this itself when nothing listens for upgrades, and clients
 * that offer `h2c` rely on it. Our listener has made Node detach the socket from the HTTP parser, so the request and
 * its body are fed to the server again, without the `Connection` header that asked for the upgrade.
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

/** Wraps the server's `emit`, because an ordinary listener cannot hide an event from the other listeners. */
function intercept(server: Server) {
  const handlers = new Map<string, PathHandler>();
  const { emit }: EventEmitter = server;
  const hadOwnEmit = Object.hasOwn(server, 'emit');

  function handleEvent(event: unknown, args: unknown[]): boolean {
    if (handlers.size === 0 || (event !== 'request' && event !== 'upgrade')) return false;
    const handler = handlers.get(withoutQuery((args[0] as IncomingMessage).url ?? ''));
    if (handler) Reflect.apply(handler[event], handler, args);
    else if (event === 'upgrade' && server.listeners(event).every((listener) => listener === keepUpgradesEnabled))
      serveAsPlain(server, ...(args as Parameters<PathHandler['upgrade']>));
    else return false;
    return true;
  }

  const interceptingEmit = (event: string, ...args: unknown[]) =>
    handleEvent(event, args) || emit.call(server, event, ...args);
  server.on('upgrade', keepUpgradesEnabled);
  server.emit = interceptingEmit;

  function restore(): void {
    server.off('upgrade', keepUpgradesEnabled);
    // If a tracing library or other code has wrapped `emit` since, our wrapper stays and passes every event on.
    if (server.emit !== interceptingEmit) return;
    if (hadOwnEmit) server.emit = emit;
    else Reflect.deleteProperty(server, 'emit');
  }
  return { handlers, restore };
}

/** Routes `path` to `handler` instead of the server's listeners. Returns a function that undoes this. */
export function mount(server: Server, path: string, handler: PathHandler): () => void {
  const mounted = mounts.get(server) ?? intercept(server);
  const { handlers, restore } = mounted;
  if (handlers.has(path)) throw new Error(`This server has a stream at ${path} already. Give attach another path.`);
  mounts.set(server, mounted);
  handlers.set(path, handler);
  return () => {
    handlers.delete(path);
    if (handlers.size > 0) return;
    mounts.delete(server);
    restore();
  };
}
