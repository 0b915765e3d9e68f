// Stream version 1, from both ends. The fixture has the released bridge's bytes, less the frames' own, which are noise.

import { on, once } from 'node:events';
import { createServer, get } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { poll, useBridge } from '../support/bridge';
import { useBrowser } from '../support/browser';
import { ask } from '../support/command';
import { hostFormat, hostFrame, hostStart, join } from '../support/recordings';
import { pageWithPackage } from './entries';
import { FIRST_RELEASE, usePins } from './pins';
import { noise } from './samples';

const { released, pinSettled } = usePins(FIRST_RELEASE, 'stream');
const browser = useBrowser();
const { listening } = useBridge();

// Large enough for the element to want a lane.
const [LUMA, CHROMA] = [1024 * 512, 512 * 512];
const FORMAT = hostFormat(
  'NM12',
  1024,
  512,
  [
    [LUMA, 1024],
    [CHROMA, 1024],
  ],
  { colour: [3, 2, 1, 1], aspect: [2, 1] },
);
const BODIES = [noise(LUMA + CHROMA, 2), noise(LUMA + CHROMA, 3)];
const packet = (body) =>
  hostFrame([
    [LUMA, body.subarray(0, LUMA)],
    [CHROMA, body.subarray(LUMA)],
  ]);

/** What comes before the frame's bytes, as Latin-1. */
function headOf(message, body) {
  const start = 4 + message.readUInt32LE();
  expect(start % 8).toBe(0);
  expect(message.subarray(start).equals(body), "the frame's bytes").toBe(true);
  return message.toString('latin1', 0, start);
}

/** A version 1 client's session with the installed bridge: a frame on the WebSocket, then one on a lane. */
async function converse() {
  const { url, send } = await listening('--chroma-siting left');
  const about = await ask(url, '/stream');
  const socket = new WebSocket(`${url.replace('http', 'ws')}stream`, 'v4l2-canvas.1');
  onTestFinished(() => socket.terminate());
  const statuses = [];
  socket.on('message', (message, isBinary) => isBinary || statuses.push(String(message)));
  const messages = on(socket, 'message');
  await messages.next();

  const sender = await send(join(hostStart(), FORMAT, packet(BODIES[0])));
  socket.send('next');
  let [message, isBinary] = [];
  while (!isBinary) [message, isBinary] = (await messages.next()).value;

  const [lane] = await once(get(`${url}stream?lane=a1`, { agent: false }), 'response');
  onTestFinished(() => void lane.destroy());
  const chunks = [];
  lane.on('data', (chunk) => chunks.push(chunk)).on('error', () => {});
  await poll(() => Buffer.concat(chunks).toString('hex')).toBe('00000000');
  sender.write(packet(BODIES[1]));
  socket.send('next a1');
  await poll(() => Buffer.concat(chunks).length - 8 - Buffer.concat(chunks).readUInt32LE(4)).toBe(0);

  return {
    aboutType: about.headers['content-type'],
    about: String(about.body),
    protocol: socket.protocol,
    waiting: statuses[0],
    live: statuses.find((text) => JSON.parse(text).state === 'live'),
    socketHead: headOf(message, BODIES[0]),
    laneType: lane.headers['content-type'],
    laneHead: headOf(Buffer.concat(chunks).subarray(8), BODIES[1]),
  };
}

/** What a client makes of a session. Times and wording vary. */
function meaningOf({ about, waiting, live, socketHead, laneHead, ...rest }) {
  const parse = (text) =>
    JSON.parse(text, (key, value) => (['age', 'held', 'message'].includes(key) ? typeof value : value));
  return { ...rest, messages: [about, waiting, live, socketHead.slice(4), laneHead.slice(4)].map(parse) };
}

/** A bridge that replays a session. It repeats the first frame until it is asked for one on a lane. */
async function replay(session) {
  const frame = (head, body) => Buffer.concat([Buffer.from(head, 'latin1'), body]);
  const lanes = new Map();
  const server = createServer((request, response) => {
    const [, id] = /^\/stream\?lane=(\w{1,32})$/.exec(request.url) ?? [];
    response.writeHead(200, {
      'content-type': id ? session.laneType : session.aboutType,
      'access-control-allow-origin': '*',
    });
    if (id) lanes.set(`next ${id}`, response).get(`next ${id}`).write(Buffer.alloc(4));
    else response.end(session.about);
  });
  const handleProtocols = (offered) => offered.has(session.protocol) && session.protocol;
  new WebSocketServer({ server, path: '/stream', handleProtocols }).on('connection', (socket) => {
    for (const status of [session.waiting, session.live]) socket.send(status);
    socket.on('message', (message) => {
      if (String(message) === 'next') socket.send(frame(session.socketHead, BODIES[0]));
      const last = frame(session.laneHead, BODIES[1]);
      lanes.get(String(message))?.write(join(new Uint8Array(Uint32Array.of(last.length).buffer), last));
      lanes.delete(String(message));
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}/stream`;
}

test('the bridge says what the released one said, and the element plays the released one', async () => {
  const today = await converse();
  const session = Object.fromEntries(Object.entries(today).map(([key, value]) => [key, released(key, value)]));
  expect.soft(meaningOf(today)).toMatchObject(meaningOf(session));

  const page = await pageWithPackage(browser);
  await page.evaluate(
    (src) => {
      const element = Object.assign(new lib.V4l2CanvasElement(), { src, backend: 'cpu' });
      globalThis.states = [];
      element.addEventListener('statechange', () => states.push(element.streamState));
      document.body.append(element);
    },
    await replay(session),
  );
  const see = async (element) => ({ states, ...summary(await element.readPixels()) });
  await pinSettled("the element shows the lane's frame", () => page.$eval('v4l2-canvas', see), 3000);
});
