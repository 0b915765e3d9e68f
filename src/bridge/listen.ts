import { once } from 'node:events';
import { type AddressInfo, createServer, isIPv6, type Socket } from 'node:net';
import { mustBe } from '../errors.js';
import { cannotListen } from '../http/server.js';
import type { Hub, LiveSource } from '../stream/server/hub.js';
import { causeOf } from '../util/system-error.js';
import { hostFrames, streamReader } from './packets.js';

/** Connections at a time, the one that is showing included. */
export const MAX_SENDERS = 8;

/** A sender connects before its camera has started, which can take a while. */
const FIRST_FRAME_MS = 30_000;

/** `HOST:PORT`. With no host it is loopback, and with no port, `v4l2-ctl`'s own. */
export function parseAddress(text: string): { host: string; port: number } {
  const match = /^(?:\[([^\]]+)\]|([^:[\]]*))(?::(\d+))?$/.exec(/^\d+$/.test(text) ? `:${text}` : text);
  const port = Number(match?.[3] ?? 8362);
  if (!text || !match || port > 65535) throw mustBe('bad-option', '--listen', 'HOST:PORT, such as 0.0.0.0:8362', text);
  return { host: match[1] || match[2] || '127.0.0.1', port };
}

/**
 * Receives `v4l2-ctl --stream-to-host`. A connection takes over with its first whole frame, so a board that has rebooted
 * is seen at once, and junk disturbs nothing. `log` hears of what goes wrong without changing the state.
 */
export async function listen(address: string, hub: Hub, log: (line: string) => void): Promise<LiveSource> {
  const { host, port } = parseAddress(address);
  const pending = new Set<Socket>();
  let current: Socket | undefined;

  async function receive(socket: Socket): Promise<void> {
    const sender = `The sender at ${socket.remoteAddress}`;
    const timer = setTimeout(() => socket.destroy(new Error('It sent no frame in time.')), FIRST_FRAME_MS);
    let failure: string | undefined;
    const publish = hub.publisher();
    try {
      for await (const { frame, lossy } of hostFrames(streamReader(socket), hub)) {
        if (socket !== current && !pending.has(socket)) break;
        if (!publish(frame, lossy) || !pending.delete(socket)) continue;
        clearTimeout(timer);
        current?.destroy();
        current = socket;
      }
    } catch (error) {
      failure = causeOf(error)
        .replace(/^./, (first) => first.toUpperCase())
        .replace(/\.?$/, '.');
    }
    clearTimeout(timer);
    socket.destroy();

    if (socket === current) {
      current = undefined;
      hub.setStatus('waiting', `${sender} has gone. ${failure ? `${failure} ` : ''}Waiting for another…`);
    } else if (pending.delete(socket) && failure && socket.bytesRead > 0) {
      if (current) log(`${sender} was dropped. ${failure}`);
      else hub.setStatus('error', `${sender} was dropped. ${failure}`);
    }
  }

  const server = createServer({ keepAlive: true, keepAliveInitialDelay: 5000 }, (socket) => {
    // The oldest makes room, so that idle connections cannot lock a real sender out.
    const [oldest] = pending;
    if (oldest && pending.size >= MAX_SENDERS - 1 && pending.delete(oldest)) oldest.destroy();
    // Reading reports an error; this is for one that comes after.
    pending.add(socket.on('error', () => {}));
    receive(socket);
  });
  await once(server.listen(port, host), 'listening').catch((error) =>
    Promise.reject(cannotListen(error, host, port, '--listen')),
  );

  const bound = (server.address() as AddressInfo).port;
  const name = `${isIPv6(host) ? `[${host}]` : host}:${bound}`;
  const target = host === '0.0.0.0' || host === '::' ? `THIS-HOST:${bound}` : name;
  const choice = 'Run this for a lossy picture, or add --stream-lossless for an exact one';
  hub.setStatus('waiting', `Listening on ${name}. ${choice}: v4l2-ctl --stream-mmap --stream-to-host ${target}`);
  return {
    name,
    close() {
      const sockets = [...pending, current];
      pending.clear();
      current = undefined;
      server.close();
      for (const socket of sockets) socket?.destroy();
    },
  };
}
