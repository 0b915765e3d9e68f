import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer, request } from 'node:http';
import https from 'node:https';
import { text } from 'node:stream/consumers';
import express from 'express';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { FrameError } from '../../src/errors';
import { Lane } from '../../src/stream/client/lane';
import { createStream } from '../../src/stream/server/create-stream';
import { openLane, openSocket, poll, upgradeStatus, watch } from '../support/bridge';
import { ask } from '../support/command';

const grey = (level, width = 4, height = 2) => ({
  pixelFormat: 'GREY',
  width,
  height,
  data: new Uint8Array(width * height).fill(level),
});

const echo = async (request, response) => response.end(`app ${request.method} ${request.url} ${await text(request)}`);

async function listening(server = createServer(echo)) {
  if (!server.listening) await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return { server, url: `http://127.0.0.1:${server.address().port}/` };
}

function newStream(options) {
  const stream = createStream(options);
  onTestFinished(stream.close);
  return stream;
}

async function serving(options, given) {
  const [stream, site] = [newStream(options), await listening(given)];
  stream.attach(site.server);
  return { stream, ...site };
}

/** The statuses of the plain GET, a lane and the WebSocket. */
async function statuses(url, path, headers = {}) {
  const lanePath = `${path}${path.includes('?') ? '&' : '?'}lane=probe`;
  const lane = request(new URL(lanePath, url), { headers, agent: false }).end();
  const [response] = await once(lane, 'response');
  response.on('error', () => {}).destroy();
  return [(await ask(url, path, headers)).status, response.statusCode, await upgradeStatus(url, path, headers)];
}
const [ALLOWED, REFUSED] = [
  [200, 200, 101],
  [403, 403, 403],
];

const expectLevel = (viewer, level) => poll(() => viewer.last?.bytes[0]).toBe(level);
const bodyOf = async (url, path) => String((await ask(url, path)).body);

function fakeTimeouts() {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
}

describe('publish', () => {
  test("sends a copy of only the planes and the frame's fields, even from getters", async () => {
    const { stream, url } = await serving();
    const memory = new Uint8Array(2 ** 20);
    memory.set([1, 2, 0, 3, 4, 0], 5000);
    memory.set([5, 6, 0], 100);
    const crop = Object.create({ x: 1, y: 0, width: 1, height: 2, top: 0, toJSON: () => 'a DOMRect' });
    class Captured {
      secret = 'key';
      timestamp = 1n;
      pixelFormat = 'NV12';
      width = 2;
      bytesPerLine = 3;
      offsets = [5000, 100];
      hsvEncoding = { unread: 1n };
      data = memory.buffer;
      get height() {
        return 2;
      }
      get crop() {
        return crop;
      }
    }
    stream.publish(new Captured());
    memory.fill(9);
    crop.x = 0;
    const viewer = await watch(url);
    await poll(() => viewer.last?.sizes).toEqual([6, 3]);
    expect([...viewer.last.bytes]).toEqual([1, 2, 0, 3, 4, 0, 5, 6, 0]);
    expect(viewer.last.format).toEqual({
      pixelFormat: 'NV12',
      width: 2,
      height: 2,
      bytesPerLine: [3, 3],
      crop: { x: 1, y: 0, width: 1, height: 2 },
    });
  });

  test('throws on a bad frame, and keeps the last good one', async () => {
    const { stream, url } = await serving();
    stream.publish(grey(7));
    // Its pages are never touched, so it takes no memory.
    const vast = { ...grey(1), bytesPerLine: 2 ** 29, data: new ArrayBuffer(2 ** 29 + 4) };
    for (const [frame, code] of [
      [undefined, 'unknown-format'],
      [{ ...grey(1), height: 3 }, 'buffer-too-small'],
      [{ ...grey(1), width: 20_000 }, 'too-large'],
      [vast, 'too-large'],
    ]) {
      expect(() => stream.publish(frame)).toThrow(expect.objectContaining({ code, constructor: FrameError }));
    }
    const viewer = await watch(url);
    await expectLevel(viewer, 7);
    expect(viewer.sequences).toEqual([0]);
  });

  test('may be called rarely without the stream counting as stalled', async () => {
    const { stream, url } = await serving();
    fakeTimeouts();
    stream.publish(grey(1));
    vi.advanceTimersByTime(3_600_000);
    vi.useRealTimers();
    const viewer = await watch(url);
    await poll(() => viewer.states).toEqual([{ state: 'live', message: '' }]);
  });

  test('a viewer gets only the newest frame, when it asks, and holds up no other', async () => {
    const { stream, url } = await serving();
    const [slow, quick] = [await watch(url, { eager: false }), await watch(url)];
    await poll(() => slow.status?.state).toBe('waiting');
    for (const level of [1, 2, 3]) {
      stream.publish(grey(level));
      await expectLevel(quick, level);
    }
    slow.next();
    await expectLevel(slow, 3);
    expect([slow.sequences, quick.sequences]).toEqual([[2], [0, 1, 2]]);
  });
});

describe('who can watch', () => {
  test("the server's own origin, also behind a TLS proxy, and the origins in allowOrigin", async () => {
    const { url } = await serving({ allowOrigin: ['http://a.test/page', 'https://b.test'] });
    const proxied = { host: 'Cam.test:443', 'x-forwarded-proto': 'https' };
    for (const headers of [
      {},
      { origin: url.slice(0, -1) },
      { origin: 'http://a.test' },
      { origin: 'https://b.test' },
      { host: 'cam.test', origin: 'https://cam.test' },
      { ...proxied, origin: 'https://cam.test' },
    ]) {
      await poll(() => statuses(url, '/stream', headers)).toEqual(ALLOWED);
    }
    for (const headers of [
      { origin: 'http://b.test' },
      { origin: 'http://127.0.0.1:1' },
      { origin: 'null' },
      { host: 'no host', origin: 'null' },
      { ...proxied, origin: 'http://cam.test' },
    ]) {
      expect(await statuses(url, '/stream', headers)).toEqual(REFUSED);
    }
    const from = (origin) => ask(url, '/stream', { origin });
    expect((await from('http://a.test')).headers['access-control-allow-origin']).toBe('http://a.test');
    expect(String((await from('http://c.test')).body)).toBe('Pages of another origin need allowOrigin.\n');
  });

  test('under https, the only own origin is the https one, and other upgrades are still served', async () => {
    const make = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout - -subj /CN=test';
    const args = [...make.split(' '), '-addext', 'subjectAltName=IP:127.0.0.1'];
    const pem = execFileSync('openssl', args, { stdio: 'pipe' });
    const { url } = await serving({}, https.createServer({ key: pem, cert: pem }, echo));
    const { host } = new URL(url);
    const status = (path, origin) =>
      new Promise((resolve, reject) => {
        new WebSocket(`wss://${host}${path}`, 'v4l2-canvas.1', { ca: pem, origin })
          .on('open', () => resolve(101))
          .on('unexpected-response', (_, response) => resolve(response.resume().statusCode))
          .on('error', reject);
      });
    expect(await status('/stream', `https://${host}`)).toBe(101);
    expect(await status('/stream', `http://${host}`)).toBe(403);
    expect(await status('/other')).toBe(200);
  });

  const hasToken = ({ url }) => url.includes('token=x');
  const fail = () => {
    throw new Error('No token');
  };
  test.each([
    ['false', hasToken],
    ['a promise of false', async (request) => hasToken(request)],
    ['nothing', (request) => hasToken(request) || undefined],
    ['a throw', (request) => hasToken(request) || fail()],
    ['a rejection', async (request) => hasToken(request) || fail()],
  ])('authorize refuses with %s', async (_, authorize) => {
    const { url } = await serving({ authorize });
    expect(await statuses(url, '/stream?token=y')).toEqual(REFUSED);
    expect(await statuses(url, '/stream?token=x', { origin: 'http://c.test' })).toEqual(REFUSED);
    expect(await statuses(url, '/stream?token=x')).toEqual(ALLOWED);
  });

  test('an authorize that never answers refuses in the end', async () => {
    const { url } = await serving({ authorize: () => new Promise(() => vi.advanceTimersByTime(10_000)) });
    fakeTimeouts();
    expect(await statuses(url, '/stream')).toEqual(REFUSED);
  });

  test("the page's lane keeps the query as it is, and carries frames", async () => {
    const authorizedUrls = [];
    const { stream, url } = await serving({ authorize: (request) => authorizedUrls.push(request.url) > 0 });
    const lane = new Lane(new URL('/stream?token=a%20b~&flag#part', url));
    onTestFinished(() => lane.close());
    await poll(() => lane.ready).toBe(true);
    expect(authorizedUrls).toEqual([`/stream?token=a%20b~&flag&lane=${lane.id}`]);
    stream.publish(grey(5));
    (await watch(url, { eager: false })).socket.send(`next ${lane.id}`);
    expect([...(await lane.read()).subarray(-8)]).toEqual(Array(8).fill(5));
  });

  test('viewers are bounded in number, and in what they may send', async () => {
    const { url } = await serving();
    const viewers = await Promise.all(Array.from({ length: 128 }, () => watch(url)));
    expect(await upgradeStatus(url, '/stream')).toBe(503);
    expect(await bodyOf(url, '/other')).toBe('app GET /other ');
    viewers[0].socket.send('x'.repeat(129));
    await poll(() => upgradeStatus(url, '/stream')).toBe(101);
  });

  test("a server's streams share four lanes, and a client that left during authorize takes none", async () => {
    const leaves = async ({ url, socket }) => !url.includes('gone') || Boolean(await once(socket.destroy(), 'close'));
    const { server, url } = await serving({ authorize: leaves });
    newStream().attach(server, '/second');
    for (const path of ['/stream?lane=gone', '/stream?gone']) await expect(ask(url, path)).rejects.toThrow();
    expect(await upgradeStatus(url, '/stream?gone')).toBe(0);
    const lanes = [];
    for (const id of 'abcde') lanes.push(await openLane(url, `/${id < 'c' ? 'stream' : 'second'}?lane=${id}`));
    expect(lanes.map(({ status }) => status)).toEqual([200, 200, 200, 200, 204]);
    lanes[0].close();
    await poll(async () => (await openLane(url, '/second?lane=f')).status).toBe(200);
  });

  test('lane requests that are pipelined on one connection do not count against the limit', async () => {
    const authorize = vi.fn(() => true);
    const { url } = await serving({ authorize });
    const gets = [...'abcd'].map((id) => `GET /stream?lane=${id} HTTP/1.1\r\nhost: a\r\n\r\n`);
    await openSocket(new URL(url).port, gets.join(''));
    await poll(() => authorize.mock.calls.length).toBe(4);
    expect((await openLane(url, '/stream?lane=e')).status).toBe(200);
  });
});

describe("the server's own behaviour", () => {
  const withExpress = (handler) => express().use(handler).listen(0, '127.0.0.1');
  const withHttp = (handler) => createServer(handler).listen(0, '127.0.0.1');

  describe.each([
    ['node:http', withHttp],
    ['Express', withExpress],
  ])('with %s', (_, start) => {
    test.each(['before', 'after'])('listeners added %s attach get every other path', async (when) => {
      const [stream, server, seen] = [newStream(), start(echo), []];
      if (when === 'after') stream.attach(server);
      server.prependListener('request', ({ url }) => seen.push(url));
      // It answers 400 to every other path that it sees.
      new WebSocketServer({ server, path: '/chat' }).on('connection', (socket) => socket.send('hello'));
      if (when === 'before') stream.attach(server);
      await once(server, 'listening');
      const { url } = await listening(server);

      expect(JSON.parse(await bodyOf(url, '/stream?a'))).toEqual({ version: 1, protocol: 'v4l2-canvas.1' });
      expect((await ask(url, '/stream', {}, 'POST')).status).toBe(405);
      stream.publish(grey(3));
      await expectLevel(await watch(url), 3);
      expect([await upgradeStatus(url, '/chat'), await upgradeStatus(url, '/other')]).toEqual([101, 400]);
      const others = ['/', '/streams', '/stream/a'];
      for (const path of others) {
        const { headers, body } = await ask(url, path, { origin: 'http://c.test' });
        expect([String(body), headers['content-security-policy']]).toEqual([`app GET ${path} `, undefined]);
      }
      expect(seen).toEqual(others);
    });

    test('an upgrade that nothing listens for is a plain request, as it was', async () => {
      const server = start(echo);
      await once(server, 'listening');
      const { url } = await serving({}, server);
      expect(await upgradeStatus(url, '/other')).toBe(200);
      const headers = { connection: 'Upgrade, HTTP2-Settings', upgrade: 'h2c' };
      const body = 'long'.repeat(100_000);
      const [response] = await once(request(`${url}form`, { method: 'POST', headers }).end(body), 'response');
      expect((await text(response)) === `app POST /form ${body}`).toBe(true);
    });
  });

  test('the timeout for idle sockets spares lanes and viewers', async () => {
    const timeouts = [];
    const { server, url } = await serving({ authorize: ({ socket }) => timeouts.push(() => socket.timeout) > 0 });
    server.timeout = 60_000;
    await Promise.all([openLane(url, '/stream?lane=a'), watch(url)]);
    expect(timeouts.map((read) => read())).toEqual([0, 0]);
  });
});

describe('close', () => {
  test.each([[[0, 1]], [[1, 0]]])('of two streams on two servers, in the order %j', async (order) => {
    const sites = [await listening(), await listening()];
    const stateOf = ({ server }) => [server.emit, Object.hasOwn(server, 'emit'), server.listeners('upgrade')];
    const before = sites.map(stateOf);
    const cameras = [];
    for (const [i, path] of ['/a', '/b/é'].entries()) {
      const [stream, sent, ends] = [newStream(), encodeURI(path), []];
      stream.publish(grey(i));
      for (const { server, url } of sites) {
        stream.attach(server, path);
        const viewer = await watch(url, { path: sent });
        await expectLevel(viewer, i);
        ends.push(once(viewer.socket, 'close'), (await openLane(url, `${sent}?lane=${i}`)).ended);
      }
      cameras.push({ stream, sent, ends });
    }

    for (const { stream, sent, ends } of order.map((i) => cameras[i])) {
      for (const { url } of sites) expect(await upgradeStatus(url, sent)).toBe(101);
      stream.close();
      stream.close();
      await Promise.all(ends);
      for (const { url } of sites) expect(await bodyOf(url, sent)).toBe(`app GET ${sent} `);
    }
    expect(sites.map(stateOf)).toEqual(before);
    await Promise.all(sites.map(({ server }) => once(server.close(), 'close')));
  });

  test('ends the requests that wait for authorize, and lets an earlier server.close() finish', async () => {
    const authorize = vi.fn(() => new Promise(() => {}));
    const { stream, server, url } = await serving({ authorize });
    const waiting = [upgradeStatus(url, '/stream'), openLane(url, '/stream?lane=a').catch(({ code }) => code)];
    await poll(() => authorize.mock.calls.length).toBe(2);
    const closed = once(server.close(), 'close');
    stream.close();
    expect(await Promise.all(waiting)).toEqual([0, 'ECONNRESET']);
    await closed;
  });

  test("spares a connection that has gone on to the app's routes", async () => {
    const { stream, server, url } = await serving({}, createServer());
    const get = (path) => `GET ${path} HTTP/1.1\r\nhost: a\r\n\r\n`;
    const socket = await openSocket(new URL(url).port);
    let received = '';
    socket.on('data', (chunk) => {
      received += chunk;
    });
    socket.write(get('/stream'));
    await poll(() => received).toContain('"version"');
    socket.write(get('/slow'));
    const [, response] = await once(server, 'request');
    stream.close();
    response.end('finished');
    await poll(() => received).toContain('finished');
  });

  test('leaves a later wrapper of emit in place, and the path can be taken again', async () => {
    const { stream, server, url } = await serving();
    const traced = vi.spyOn(server, 'emit');
    stream.close();
    expect(server.emit).toBe(traced);
    expect(await bodyOf(url, '/stream')).toBe('app GET /stream ');
    newStream().attach(server);
    expect(await statuses(url, '/stream')).toEqual(ALLOWED);
  });
});

test('a wrong argument is named', () => {
  for (const allowOrigin of ['*', 'localhost:5173', 'https://*.a.test', true, null, ['http://a.test', /b/]]) {
    expect(() => createStream({ allowOrigin })).toThrow(/^allowOrigin must be one site/);
  }
  expect(() => createStream({ authorize: 'token' })).toThrow(/^authorize must be a function/);
  const [stream, server] = [newStream(), createServer()];
  expect(() => createStream(server)).toThrow(/Pass the server to attach/);
  expect(() => stream.attach(express())).toThrow(/pass what app.listen\(\) returns/);
  expect(() => stream.attach()).toThrow(/node:http or node:https; got undefined/);
  for (const path of ['stream', '//a', '/a?b', '', 1]) expect(() => stream.attach(server, path)).toThrow(/^path must/);
  expect(server.listenerCount('upgrade')).toBe(0);
  stream.attach(server);
  expect(() => newStream().attach(server)).toThrow(/a stream at \/stream already/);
  stream.close();
  expect(() => stream.publish(grey(1))).not.toThrow();
  expect(() => stream.attach(server)).toThrow(/has been closed/);
});
