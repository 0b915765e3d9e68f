// The two ends of a bridge, written from docs/stream.md and v4l2-ctl's protocol. Every connection goes to 127.0.0.1.

import { once } from 'node:events';
import { get } from 'node:http';
import { connect } from 'node:net';
import { expect, onTestFinished } from 'vitest';
import { WebSocket } from 'ws';
import { ask, useCommand } from './command';
import { filled, hostFormat, hostFrame, hostStart, join } from './recordings';

export const poll = (read) => expect.poll(read, { timeout: 20_000, interval: 20 });

export const greyFormat = (width = 4, height = 2) => hostFormat('GREY', width, height, [[width * height, width]]);
export const greyFrame = (level, size = 8) => hostFrame([[size, filled(size, level)]]);
/** The start of a stream of 4×2 grey frames, and its first. */
export const greyStream = (level) => join(hostStart(), greyFormat(), greyFrame(level));

export const write = (stream, bytes) =>
  new Promise((resolve, reject) => stream.write(bytes, (error) => (error ? reject(error) : resolve())));

/** Writes in pieces of seeded lengths, most of them shorter than a header. */
export async function writeInPieces(stream, bytes, seed) {
  let state = seed;
  for (let at = 0; at < bytes.length; ) {
    state = (state * 48271) % 2147483647;
    const length = 1 + (state % (state % 5 ? 23 : Math.ceil(bytes.length / 8)));
    await write(stream, bytes.subarray(at, at + length));
    // Pieces that are written in one turn would be read as one.
    await new Promise((resolve) => setTimeout(resolve));
    at += length;
  }
}

/** A TCP connection that has sent `bytes`. `ended` settles when it ends. */
export async function openSocket(port, bytes) {
  const socket = connect({ host: '127.0.0.1', port, noDelay: true }).on('error', () => {});
  onTestFinished(() => void socket.destroy());
  const closed = new Promise((resolve) => socket.once('close', resolve));
  await once(socket.resume(), 'connect');
  if (bytes) await write(socket, bytes);
  return Object.assign(socket, { ended: closed });
}

function openWebSocket(url, path, headers) {
  const socket = new WebSocket(`ws://127.0.0.1:${new URL(url).port}${path}`, 'v4l2-canvas.1', { headers });
  onTestFinished(() => socket.terminate());
  return socket.on('error', () => {});
}

/** The status with which a WebSocket's handshake is answered, or 0 if it is hung up on. */
export const upgradeStatus = (url, path, headers = {}) =>
  new Promise((resolve) =>
    openWebSocket(url, path, headers)
      .on('open', () => resolve(101))
      .on('unexpected-response', (_, response) => resolve(response.statusCode))
      .on('close', () => resolve(0)),
  );

/**
 * A viewer with no browser, which keeps every state, each frame's number and field, and the `last` frame.
 * Unless `eager` is false, it asks for the next frame as soon as it has one.
 */
export async function watch(url, { eager = true, path = `${new URL(url).pathname}stream` } = {}) {
  const socket = openWebSocket(url, path);
  const viewer = {
    socket,
    states: [],
    last: undefined,
    sequences: [],
    fields: new Set(),
    next: () => socket.send('next'),
  };
  Object.defineProperty(viewer, 'status', { get: () => viewer.states.at(-1) });
  socket.on('message', (message, isBinary) => {
    if (!isBinary) return void viewer.states.push(JSON.parse(message));
    const start = 4 + message.readUInt32LE();
    viewer.last = { ...JSON.parse(message.subarray(4, start)), bytes: message.subarray(start) };
    viewer.sequences.push(viewer.last.sequence);
    viewer.fields.add(viewer.last.format.field);
    if (eager) viewer.next();
  });
  await once(socket, 'open');
  if (eager) viewer.next();
  return viewer;
}

/** Asks for a lane at `path`. `bytes()` is all that has come on it, and `ended` settles when it ends. */
export async function openLane(url, path) {
  const request = get({ host: '127.0.0.1', port: new URL(url).port, path, agent: false });
  onTestFinished(() => void request.destroy());
  const [response] = await once(request, 'response');
  const chunks = [];
  response.on('data', (chunk) => chunks.push(chunk)).on('error', () => {});
  const ended = new Promise((resolve) => response.once('close', resolve));
  return { status: response.statusCode, bytes: () => Buffer.concat(chunks), ended, close: () => request.destroy() };
}

/** Call at the top level of a test file, to run the installed command on a live source. */
export function useBridge() {
  const { view, run } = useCommand();
  return {
    run,
    /** `view -`, whose input is `child.stdin`. */
    piped: (args = '') => view('.', `--no-open - ${args}`),
    /** `view --listen`. `send(bytes)` connects to it as a sender. */
    async listening(args = '') {
      const bridge = await view('.', `--no-open --listen 127.0.0.1:0 ${args}`);
      const { name } = JSON.parse((await ask(bridge.url, `${new URL(bridge.url).pathname}source.json`)).body);
      const port = Number(name.split(':')[1]);
      return { ...bridge, port, send: (bytes) => openSocket(port, bytes) };
    },
  };
}

/** Ends a bridge as Ctrl-C does, and resolves to all that it said. */
export async function interrupt({ child, status, stderr }) {
  child.kill('SIGINT');
  expect(await status).toBe(0);
  return stderr;
}
