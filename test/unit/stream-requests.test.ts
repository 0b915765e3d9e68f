// Tests version 2 of the stream protocol against docs/stream.md, so the messages here use the released JSON keys.

import { once } from 'node:events';
import { createServer } from 'node:http';
import { deflateSync, inflateSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';
import { decompress } from '../../src/stream/client/decompress';
import { createStream } from '../../src/stream/server/create-stream';

const grey = (level, side = 256) => ({
  pixelFormat: 'GREY',
  width: side,
  height: side,
  data: new Uint8Array(side * side).fill(level),
});

async function connect(protocols = ['v4l2-canvas.2', 'v4l2-canvas.1']) {
  const server = createServer();
  const stream = createStream();
  stream.attach(server);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void [stream.close(), server.close()]);
  const socket = new WebSocket(`ws://127.0.0.1:${server.address().port}/stream`, protocols).on('error', () => {});
  const frames = [];
  const texts = [];
  socket.on('message', (message, isBinary) => {
    if (!isBinary) return void texts.push(JSON.parse(message));
    const start = 4 + message.readUInt32LE();
    frames.push({
      ...JSON.parse(message.subarray(4, start)),
      body: message.subarray(start),
      first: message[start],
      length: message.length,
      rest: message.length - start,
    });
  });
  await once(socket, 'open');
  /** Waits until the bridge has sent everything pending, which a pong confirms. Returns each frame's first byte. */
  async function flush() {
    for (let i = 0; i < 3; i++) {
      const timer = setInterval(() => socket.ping(), 5);
      await once(socket, 'pong');
      clearInterval(timer);
    }
    return frames.map(({ first }) => first);
  }
  function send(message) {
    socket.send(typeof message === 'string' ? message : JSON.stringify(message));
    return flush();
  }
  function publish(frame) {
    stream.publish(frame);
    return flush();
  }
  return { socket, frames, texts, send, publish };
}

const wish = { settings: {}, size: { width: 64, height: 64 } };

test('a view request gets a frame-start notice, and then a reduced frame that describes its source', async () => {
  const { socket, frames, texts, send, publish } = await connect();
  await publish(grey(7));
  await send({ got: 0, window: 1, at: 12.5, pad: 5000, wish: { ...wish, settings: { rotation: 90 } } });
  expect(socket.protocol).toBe('v4l2-canvas.2');
  expect(frames).toMatchObject([
    {
      asked: 12.5,
      format: { pixelFormat: 'GREY', width: 64, height: 64, rotation: 90 },
      excerpt: { of: { width: 256, height: 256 }, factor: 4 },
      sizes: [4096],
      padding: 904,
      rest: 5000,
    },
  ]);
  expect(texts.at(-1)).toEqual({ coming: frames[0].length });
});

test('at most four frames are in flight, and none follows an unacknowledged large frame', async () => {
  const { send, publish } = await connect();
  await send({ got: 1000, window: 1000, wish });
  for (const level of [1, 2, 3, 4, 5]) await publish(grey(level));
  expect(await publish(grey(6))).toEqual([1, 2, 3, 4]);
  await send({ got: 4, window: 4 });
  await publish(grey(7, 1024));
  expect(await publish(grey(8))).toEqual([1, 2, 3, 4, 6, 7]);
  expect(await send({ got: 6, window: 0 })).toHaveLength(6);
  expect((await send({ got: 6, window: 1 })).at(-1)).toBe(8);
});

test('a frame is resent only on request, and is sent in full when it is small enough', async () => {
  const { frames, send, publish } = await connect();
  await publish(grey(1));
  await send({ got: 0, window: 4, wish });
  expect(await send({ got: 1, window: 4, wish })).toEqual([1]);
  await send({ got: 1, window: 4, again: true, whole: 65536, wish });
  await expect.poll(() => frames.map(({ format }) => format.width), { timeout: 20_000 }).toEqual([64, 256]);
});

test.each([
  [{ settings: { crop: { x: 0, y: 0, width: 1e9, height: 1e9 } } }, 256],
  [{ settings: { pixelFormat: 'RGB24', width: 16384, bytesPerLine: 1 }, size: wish.size }, 64],
  [{ settings: 'all', size: { width: -1, height: 0 } }, 32],
  [{ settings: { levels: [] }, size: { width: 1e99, height: 1e99 } }, 256],
])('the view request %j does no harm', async (wish, width) => {
  const { frames, send, publish } = await connect();
  await publish(grey(1));
  for (const junk of ['next', '{', 'null', '{"got":-1}']) await send(junk);
  await send({ got: 0, pad: 1e12, wish });
  expect(frames).toMatchObject([{ format: { pixelFormat: 'GREY', width }, rest: 2 ** 18 }]);
});

test.each(['stop', 'x'.repeat(2049)])('a connection is ended by a stop, or by a long message (%#)', async (message) => {
  const { socket } = await connect();
  socket.send(message);
  await expect.poll(() => socket.readyState, { timeout: 20_000 }).toBe(WebSocket.CLOSED);
});

test('a compressed frame is delta-coded per channel and then deflated', async () => {
  const { frames, send, publish } = await connect();
  await publish({ pixelFormat: 'RGB24', width: 3, height: 1, data: Uint8Array.of(10, 20, 30, 11, 19, 30, 13, 19, 0) });
  await send({ got: 0, pack: true });
  await expect.poll(() => frames.length, { timeout: 20_000 }).toBe(1);
  const [{ packed, sizes, body }] = frames;
  expect([packed.step, packed.length, sizes]).toEqual([3, body.length, [9]]);
  expect([...inflateSync(body)]).toEqual([10, 20, 30, 1, 255, 0, 2, 0, 226]);
});

test('the client decompresses a frame, and rejects one that is too long, short, damaged or oversized', async () => {
  const packed = deflateSync(Uint8Array.of(10, 20, 255, 2));
  expect([...(await decompress(packed, 2, 4))]).toEqual([10, 20, 9, 22]);
  for (const args of [
    [packed, 2, 3],
    [packed, 2, 5],
    [packed, 0, 4],
    [packed.subarray(1), 2, 4],
  ])
    await expect(decompress(...args)).rejects.toMatchObject({ code: 'malformed' });
  await expect(decompress(packed, 2, 2 ** 40)).rejects.toMatchObject({ code: 'too-large' });
});

test('a version 1 connection ignores view requests, and gets no frame-start notice and no new key', async () => {
  const { frames, texts, send, publish } = await connect(['v4l2-canvas.1']);
  await publish(grey(1));
  expect(await send({ got: 0, window: 1, wish })).toEqual([]);
  await send('next');
  expect(Object.keys(frames[0])).toEqual([
    'sequence',
    'age',
    'held',
    'format',
    'sizes',
    'body',
    'first',
    'length',
    'rest',
  ]);
  expect(texts.map(({ state }) => state)).toEqual(['waiting', 'live']);
});
