// The `--listen` source: a TCP server that receives frames from `v4l2-ctl --stream-to-host` on another machine.

import { once } from 'node:events';
import { type AddressInfo, createServer, isIPv6, type Socket } from 'node:net';
import { mustBe } from '../errors.js';
import { cannotListen } from '../http/server.js';
import type { Hub, LiveSource } from '../stream/server/hub.js';
import { describeError } from '../util/system-error.js';
import { hostFrames, streamReader } from './packets.js';

/** The maximum number of simultaneous connections, including the one whose frames are being shown. */
export const MAX_SENDERS = 8;

/** The timeout for a sender's first frame. It is long because a sender connects before its camera has started. */
const FIRST_FRAME_MS = 30_000;

/** Parses `HOST:PORT`. The host defaults to loopback, and the port to 8362, which is `v4l2-ctl`'s default. */
export function parseAddress(text: string): { host: string; port: number } {
  const match = /^(?:\[([^\]]+)\]|([^:[\]]*))(?::(\d+))?$/.exec(/^\d+$/.test(text) ? `:${text}` : text);
  const port = Number(match?.[3] ?? 8362);
  if (!text || !match || port > 65535) throw mustBe('bad-option', '--listen', 'HOST:PORT, such as 0.0.0.0:8362', text);
  return { host: match[1] || match[2] || '127.0.0.1', port };
}

/**
 * Listens for senders and publishes their frames. A new connection replaces the active one when it delivers its first
 * complete frame, so a rebooted board appears at once and invalid connections disturb nothing. `log` receives the
 * errors that do not change the stream's state.
 */
export async function listen(address: string, hub: Hub, log: (line: string) => void): Promise<LiveSource> {
  const { host, port } = parseAddress(address);
  const pending = new Set<Socket>();
  let activeSender: Socket | undefined;

  async function receive(socket: Socket): Promise<void> {
    const sender = `The sender at ${socket.remoteAddress}`;
    const timer = setTimeout(() => socket.destroy(new Error('It sent no frame in time.')), FIRST_FRAME_MS);
    let failure: string | undefined;
    const publish = hub.publisher();
    try {
      for await (const { frame, lossy } of hostFrames(streamReader(socket), hub)) {
        if (socket !== activeSender && !pending.has(socket)) break;
        if (!publish(frame, lossy) || !pending.delete(socket)) continue;
        clearTimeout(timer);
        activeSender?.destroy();
        activeSender = socket;
      }
    } catch (error) {
      failure = describeError(error)
        .replace(/^./, (first) => first.toUpperCase())
        .replace(/\.?$/, '.');
    }
    clearTimeout(timer);
    socket.destroy();

    if (socket === activeSender) {
      activeSender = undefined;
      hub.setStatus('waiting', `${sender} has gone. ${failure ? `${failure} ` : ''}Waiting for another…`);
    } else if (pending.delete(socket) && failure && socket.bytesRead > 0) {
      if (activeSender) log(`${sender} was dropped. ${failure}`);
      else hub.setStatus('error', `${sender} was dropped. ${failure}`);
    }
  }

  const server = createServer({ keepAlive: true, keepAliveInitialDelay: 5000 }, (socket) => {
    // The oldest pending connection is dropped, so that idle connections cannot lock out a real sender.
    const [oldest] = pending;
    if (oldest && pending.size >= MAX_SENDERS - 1 && pending.delete(oldest)) oldest.destroy();
    // `receive` reports read errors. This listener stops a later error from crashing the process.
    pending.add(socket.on('error', () => {}));
    receive(socket);
  });
  await once(server.listen(port, host), 'listening').catch((error) =>
    Promise.reject(cannotListen(error, host, port, '--listen')),
  );

  const bound = (server.address() as AddressInfo).port;
  const name = `${isIPv6(host) ? `[${host}]` : host}:${bound}`;
  const target = host === '0.0.0.0' || host === '::' ? `THIS-HOST:${bound}` : name;
  const advice = 'Run this for a lossy picture, or add --stream-lossless for an exact one';
  hub.setStatus('waiting', `Listening on ${name}. ${advice}: v4l2-ctl --stream-mmap --stream-to-host ${target}`);
  return {
    name,
    close() {
      const sockets = [...pending, activeSender];
      pending.clear();
      activeSender = undefined;
      server.close();
      for (const socket of sockets) socket?.destroy();
    },
  };
}
