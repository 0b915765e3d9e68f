// Stream version 2, from both ends. The client and the server in this file are written from docs/stream.md and share no
// code with the package, so a key that is renamed at both of the package's ends still fails here.

import { on, once } from 'node:events';
import { createServer } from 'node:http';
import { deflateSync, inflateSync } from 'node:zlib';
import { expect, onTestFinished } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { openLane, poll, upgradeStatus, useBridge } from '../support/bridge';
import { useBrowser } from '../support/browser';
import { ask } from '../support/command';
import { fwhtFrame, hostFormat, hostFrame, hostStart, join } from '../support/recordings';
import { importEntry, pageWithPackage } from './entries';
import { SECOND_RELEASE, usePins } from './pins';
import { FILE, noise, summary } from './samples';

const { test, pin, pinSettled } = usePins(SECOND_RELEASE, 'stream-version-2');
const browser = useBrowser();
const { listening } = useBridge();

const VERSION_2 = 'v4l2-canvas.2';

// Only messages of 512 KiB or more take a lane, and these frames are that large.
const NV12_FRAME = { pixelFormat: 'NV12', width: 1024, height: 512, data: noise(1024 * 768, 2) };
const BAYER_FRAME = { pixelFormat: 'SRGGB8', width: 1024, height: 512, data: noise(1024 * 512, 3) };

async function listenOnLoopback(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}/`;
}

/** Starts the installed `v4l2-canvas/server`, on a server that answers every other request with 418. */
async function installedServer(options, path) {
  const { createStream } = await importEntry('v4l2-canvas/server');
  const server = createServer((_, response) => response.writeHead(418).end());
  const stream = createStream(options);
  stream.attach(server, path);
  onTestFinished(() => stream.close());
  return { stream, url: await listenOnLoopback(server) };
}

/** Splits a frame's message into its header and its buffers' bytes, which it decompresses if they are packed. */
function decodeFrame(message) {
  const start = 4 + message.readUInt32LE();
  expect(start % 8).toBe(0);
  const header = JSON.parse(message.subarray(4, start));
  let bytes = message.subarray(start, message.length - (header.padding ?? 0));
  if (header.packed) {
    const { length, step } = header.packed;
    expect(bytes.length).toBe(length);
    bytes = inflateSync(bytes);
    for (let i = step; i < bytes.length; i++) bytes[i] += bytes[i - step];
  }
  expect(bytes.length).toBe(header.sizes.reduce((sum, size) => sum + size));
  return { header, bytes };
}

/** Replaces the values that vary by their types: times, wording, and the choices of the compressor. */
function withoutVariableValues(json) {
  const variableKeys = ['age', 'held', 'message', 'ms', 'length', 'step'];
  return JSON.parse(JSON.stringify(json), (key, value) => {
    if (variableKeys.includes(key)) return typeof value;
    return typeof value === 'number' ? Number(value.toFixed(3)) : value;
  });
}

/** A hand-written version 2 client. */
async function connect(url) {
  const socket = new WebSocket(`${url.replace('http', 'ws')}stream`, [VERSION_2, 'v4l2-canvas.1']);
  onTestFinished(() => socket.terminate());
  const messages = on(socket, 'message', { signal: AbortSignal.timeout(20_000) });
  await once(socket, 'open');
  expect(socket.protocol).toBe(VERSION_2);

  /** Resolves to the next frame on the WebSocket, which must directly follow the notice of its length. */
  async function nextFrame() {
    let notice = {};
    while (true) {
      const [message, isBinary] = (await messages.next()).value;
      if (isBinary) {
        expect(notice).toMatchObject({ coming: message.length });
        return decodeFrame(message);
      }
      notice = JSON.parse(message);
    }
  }
  return { socket, nextFrame, request: (terms) => socket.send(JSON.stringify(terms)) };
}

const SMALL_VIEW = { settings: {}, size: { width: 256, height: 128 } };
const CROP = { x: 101, y: 51, width: 60, height: 40 };
const MEANING = { chromaSiting: 'left', ycbcrEncoding: '709', quantization: 'full', rotation: 90, flip: true };

test.each([
  ['no wish', NV12_FRAME, { whole: 0, bytes: 1000 }],
  ['a size', NV12_FRAME, { wish: SMALL_VIEW, whole: 0, bytes: 1e6 }],
  ['a size, with few bytes', NV12_FRAME, { wish: SMALL_VIEW, whole: 0, bytes: 5000 }],
  ['a size, with room for the whole frame', NV12_FRAME, { wish: SMALL_VIEW, whole: 1e6, bytes: 5000 }],
  ['a crop without a size', NV12_FRAME, { wish: { settings: { crop: CROP } }, whole: 0, bytes: 100 }],
  ['settings', NV12_FRAME, { wish: { ...SMALL_VIEW, settings: MEANING }, whole: 0, bytes: 1e6 }],
  ['a wish that cannot be drawn', NV12_FRAME, { wish: { ...SMALL_VIEW, settings: { rotation: 45 } }, whole: 0 }],
  [
    'automatic levels and gains',
    BAYER_FRAME,
    { wish: { ...SMALL_VIEW, settings: { levels: 'auto', whiteBalance: 'auto' } }, whole: 0 },
  ],
  ['compression', NV12_FRAME, { pack: true }],
  ['compression of a reduced frame', BAYER_FRAME, { wish: SMALL_VIEW, whole: 0, pack: true }],
  ['padding', NV12_FRAME, { wish: SMALL_VIEW, whole: 0, pad: 100_000 }],
])('the server keeps its answer to a request with %s', async (label, frame, terms) => {
  const { convert } = await importEntry('v4l2-canvas');
  const { stream, url } = await installedServer();
  stream.publish(frame);
  const client = await connect(url);
  client.request({ got: 0, window: 1, at: 5120.5, ...terms });
  const { header, bytes } = await client.nextFrame();

  if (!header.excerpt) expect(bytes.equals(frame.data), "the frame's bytes").toBe(true);
  const picture = summary(convert({ ...header.format, data: bytes }));
  const optionalKeys = { hasExcerpt: 'excerpt' in header, isPacked: 'packed' in header };
  pin(label, { header: withoutVariableValues(header), ...optionalKeys, picture });
});

test('got, window and again decide when the server sends a frame', async () => {
  const { stream, url } = await installedServer();
  const publish = () => stream.publish({ pixelFormat: 'GREY', width: 8, height: 8, data: FILE });
  const { request, nextFrame } = await connect(url);
  // Each header's `asked` names the request that released the frame, so no step has to wait for a frame not to come.
  const pinNextFrame = async (label) => {
    const { sequence, asked } = (await nextFrame()).header;
    pin(label, { sequence, asked });
  };

  publish();
  request({ got: 0, window: 0, at: 1 });
  request({ got: 0, window: 2, at: 2 });
  await pinNextFrame('a window of 0 holds the first frame back');
  publish();
  await pinNextFrame('a window of 2 lets a second frame follow');
  publish();
  publish();
  request({ got: 2, window: 2, at: 3 });
  await pinNextFrame('a full window holds frames back until got advances, and then the newest comes');
  request({ got: 3, window: 2, at: 4, again: true });
  await pinNextFrame('again repeats the newest frame');
});

test('a large frame takes the lane, a small one the WebSocket, and stop ends the connection', async () => {
  const { stream, url } = await installedServer();
  stream.publish(NV12_FRAME);
  const lane = await openLane(url, '/stream?lane=a1');
  await poll(() => lane.bytes().toString('hex')).toBe('00000000');
  const { socket, request, nextFrame } = await connect(url);

  request({ got: 0, window: 1, at: 1, lane: 'a1' });
  await poll(() => lane.bytes().length - 8 - lane.bytes().readUInt32LE(4)).toBe(0);
  const { header, bytes } = decodeFrame(lane.bytes().subarray(8));
  expect(bytes.equals(NV12_FRAME.data), "the frame's bytes").toBe(true);
  pin('a large frame on the lane', withoutVariableValues(header));

  request({ got: 1, window: 1, at: 2, lane: 'a1', again: true, wish: SMALL_VIEW, whole: 0 });
  pin('a small frame beside the lane', withoutVariableValues((await nextFrame()).header));

  socket.on('error', () => {}).send('stop');
  await poll(() => socket.readyState).toBe(WebSocket.CLOSED);
});

test('createStream keeps its path, its guards and its errors', async () => {
  const authorize = async (request) => request.url.endsWith('?token=right');
  const { stream, url } = await installedServer({ allowOrigin: 'http://localhost:1', authorize }, '/camera');
  const requests = [
    ['/camera?token=right', {}],
    ['/camera?token=wrong', {}],
    ['/camera?token=right', { origin: 'http://localhost:1' }],
    ['/camera?token=right', { origin: 'http://localhost:2' }],
    ['/stream', {}],
  ];
  for (const [path, sent] of requests) {
    const { status, headers, body } = await ask(url, path, sent);
    const about = status === 200 && { type: headers['content-type'], json: JSON.parse(body) };
    const [cors, upgrade] = [headers['access-control-allow-origin'], await upgradeStatus(url, path, sent)];
    pin(`${path} from ${sent.origin ?? 'no origin'}`, { status, ...about, cors, upgrade });
  }
  expect(() => stream.publish({ ...NV12_FRAME, data: FILE })).toThrow(
    expect.objectContaining({ name: 'FrameError', code: 'buffer-too-small' }),
  );
  stream.close();
  pin('the path after close', (await ask(url, '/camera?token=right')).status);
});

// The frames are made inside the test, because the first release's test/support has no `fwhtFrame`.
test.each([
  [
    '--read-as and --packing',
    '--read-as Y10 --packing msb --rotation 90',
    hostFormat('YUYV', 8, 8, [[128, 16]]),
    () => hostFrame([[128, FILE.subarray(0, 128)]]),
  ],
  // The frame is one 8×8 block that has only a DC coefficient.
  ['an FWHT frame', '', hostFormat('GREY', 8, 8, [[64, 8]]), () => fwhtFrame(8, 8, [0, 0x0100, 0x000f])],
])("the command's bridge speaks version 2, and keeps its header for %s", async (label, args, format, makeFrame) => {
  const { url, send } = await listening(args);
  const { socket, request, nextFrame } = await connect(url);
  const notices = [];
  socket.on('message', (message, isBinary) => isBinary || notices.push(JSON.parse(message)));
  await send(join(hostStart(), format, makeFrame()));
  request({ got: 0, window: 1, at: 1 });
  const { header } = await nextFrame();
  await poll(() => notices.map(({ state }) => state)).toContain('live');
  pin(label, withoutVariableValues({ header, status: notices.find(({ state }) => state === 'live') }));
});

/** Builds a frame's message. It compresses the bytes if the header has `packed`, and pads them if it has `padding`. */
function encodeFrame({ data, ...format }, header) {
  const step = header.packed?.step;
  const body = step ? deflateSync(data.map((byte, i) => byte - (data[i - step] ?? 0))) : data;
  const packed = step && { ...header.packed, length: body.length };
  const json = JSON.stringify({ age: 1, held: 1, format, sizes: [data.length], ...header, packed });
  const text = json.padEnd(8 * Math.ceil((4 + json.length) / 8) - 4);
  return join(littleEndian(text.length), text, body, new Uint8Array(header.padding ?? 0));
}

const littleEndian = (number) => new Uint8Array(Uint32Array.of(number).buffer);

/**
 * A hand-written version 2 server. Whenever a client has room for a frame, the server sends what `chooseFrame(terms)`
 * returns, which is a frame and more keys for its header, or nothing. `received` has every text that a client has sent.
 */
async function handWrittenServer(chooseFrame) {
  const lanes = new Map();
  const server = createServer((request, response) => {
    const [, id] = /^\/stream\?lane=(\w{1,32})$/.exec(request.url) ?? [];
    const type = id ? 'application/vnd.v4l2-canvas.lane' : 'application/vnd.v4l2-canvas.stream+json';
    response.writeHead(200, { 'content-type': type, 'access-control-allow-origin': '*' });
    if (!id) return response.end('{"version":1,"protocol":"v4l2-canvas.1"}');
    lanes.set(id, response);
    response.write(littleEndian(0));
  });
  const received = [];
  let sequence = 0;
  const handleProtocols = (offered) => offered.has(VERSION_2) && VERSION_2;
  const sockets = new WebSocketServer({ server, path: '/stream', handleProtocols }).on('connection', (socket) => {
    let sent = 0;
    socket.send('{"state":"live","message":""}');
    socket.on('message', (text) => {
      received.push(String(text));
      if (String(text) === 'stop') return socket.terminate();
      const terms = JSON.parse(text);
      const hasRoom = terms.got === sent && terms.window > 0;
      const [frame, header] = (hasRoom && chooseFrame(terms)) || [];
      if (!frame) return;
      sent++;
      const message = encodeFrame(frame, { sequence: sequence++, asked: terms.at, ...header });
      if (lanes.has(terms.lane)) return lanes.get(terms.lane).write(join(littleEndian(message.length), message));
      socket.send(JSON.stringify({ coming: message.length }));
      socket.send(message);
    });
  });
  return { src: `${await listenOnLoopback(server)}stream`, received, sockets };
}

/** A page with an adaptive element. Its global `states` lists the stream's states. */
async function pageWithElement(src, attributes = '') {
  const page = await pageWithPackage(browser);
  await page.evaluate((html) => {
    document.body.innerHTML = html;
    const element = document.body.firstChild;
    globalThis.states = [];
    element.addEventListener('statechange', () => states.push(element.streamState));
  }, `<v4l2-canvas adaptive backend="cpu" src="${src}" ${attributes}></v4l2-canvas>`);
  return page;
}

test('the element sends the released request keys, and draws a reduced, compressed and padded frame', async () => {
  const { data, ...wholeFormat } = BAYER_FRAME;
  // Every Bayer cell is the same, so the picture is one colour at whatever size the element draws it.
  const cells = new Uint8Array(64 * 32).map((_, i) => [60, 90, 90, 120][(i % 2) + 2 * ((i >> 6) % 2)]);
  const reduced = { pixelFormat: 'SRGGB8', width: 64, height: 32, data: cells };
  const measured = { levels: { black: 20, white: 220 }, whiteBalance: [2, 1, 0.5] };
  const header = { excerpt: { of: wholeFormat, factor: 16, measured }, packed: { step: 2, ms: 1 }, padding: 100 };
  let wholeFrameIsAllowed = false;
  const { src, received } = await handWrittenServer((terms) => {
    if (terms.wish) return terms.got === 0 && [reduced, header];
    return wholeFrameIsAllowed && terms.again && [BAYER_FRAME];
  });
  const page = await pageWithElement(src, 'levels="auto" white-balance="auto" colorspace="srgb"');

  const see = (element) => {
    const canvas = element.shadowRoot.querySelector('[part~=canvas]');
    const copy = new OffscreenCanvas(4, 4).getContext('2d');
    copy.drawImage(canvas, 0, 0, 4, 4);
    return {
      states,
      box: `${element.clientWidth}x${element.clientHeight}`,
      ...globalThis.summary(copy.getImageData(0, 0, 4, 4)),
    };
  };
  await pinSettled('the element shows a reduced frame', () => page.$eval('v4l2-canvas', see), 2000);

  // The numbers follow from the measured link and the view, so only their types are pinned.
  const [firstRequest] = received.map((text) => JSON.parse(text)).filter(({ wish }) => wish);
  const typeOfScalar = (_, value) => (['number', 'boolean'].includes(typeof value) ? typeof value : value);
  pin("the element's request", JSON.parse(JSON.stringify(firstRequest), typeOfScalar));

  wholeFrameIsAllowed = true;
  const readPixels = async (element) => globalThis.summary(await element.readPixels());
  pin('readPixels fetches the whole frame', await page.$eval('v4l2-canvas', readPixels));
});

test('the element asks for large frames on a lane', async () => {
  let laneWasUsed = false;
  const { src } = await handWrittenServer(({ lane }) => {
    if (!lane) return [BAYER_FRAME];
    if (laneWasUsed) return undefined;
    laneWasUsed = true;
    return [NV12_FRAME];
  });
  const page = await pageWithElement(src);
  const readPixels = async (element) => globalThis.summary(await element.readPixels());
  await pinSettled("the element shows the lane's frame", () => page.$eval('v4l2-canvas', readPixels), 3000);
});

test('the element sends stop when a large frame has been announced and does not arrive', async () => {
  const { src, received, sockets } = await handWrittenServer(() => undefined);
  sockets.on('connection', (socket) => socket.send('{"coming":1000000}'));
  await pageWithElement(src);
  await poll(() => received).toContain('stop');
});
