import { once } from 'node:events';
import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { delimiter, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { useBrowser } from '../support/browser';
import { ask, folderWith, useCommand } from '../support/command';
import { vividFile } from '../support/vivid';

const browser = useBrowser();
const { run, view } = useCommand();
const digits = { 'a.raw': '0123456789', 'secret.txt': 'secret' };
const statuses = (url, requests) => Promise.all(requests.map(async (request) => (await ask(url, ...request)).status));

test('view serves the page and the declared settings, and exits on Ctrl-C', async () => {
  const name = 'NM12-bpl128-160';
  const folder = folderWith({ 'a.raw': vividFile(`padded/${name}.raw`), 'a.txt': vividFile(`padded/${name}.txt`) });
  const { url, child, status } = await view(
    folder,
    '--no-open ./a.raw --format-from a.txt --colorspace rec709 --frame-rate 25/2',
  );
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  const fields = {
    'pixel-format': 'NV12M',
    'frame-width': '100',
    'frame-height': '76',
    'bytes-per-line': '128,160',
    'size-image': '9728,6080',
    colorspace: 'rec709',
    field: 'none',
    'frame-rate': '12.5',
  };
  expect(JSON.parse((await ask(url, '/source.json')).body)).toEqual({
    kind: 'file',
    name: 'a.raw',
    size: 15808,
    url: 'file',
    fields,
  });
  const page = await ask(url, '/?any=query');
  expect(page.headers['content-security-policy']).toMatch(/^default-src 'none'; script-src 'self' 'wasm-unsafe-eval';/);
  const [, script] = String(page.body).match(/src="\.(\/.*?\.js)"/);
  expect((await ask(url, script)).headers['content-type']).toBe('text/javascript');
  child.kill('SIGINT');
  expect(await status).toBe(0);
});

test('view serves ranges of the file, and nothing else', async () => {
  const { url } = await view(folderWith(digits), '--no-open a.raw');
  for (const [range, status, body, contentRange] of [
    ['2-4', 206, '234', 'bytes 2-4/10'],
    ['7-', 206, '789', 'bytes 7-9/10'],
    ['8-99', 206, '89', 'bytes 8-9/10'],
    ['-2', 206, '89', 'bytes 8-9/10'],
    ['10-', 416, '', 'bytes */10'],
    ['4-2', 200, '0123456789', undefined],
  ]) {
    const answer = await ask(url, '/file', { range: `bytes=${range}` });
    expect([answer.status, String(answer.body), answer.headers['content-range']]).toEqual([status, body, contentRange]);
  }
  const others = [
    '/secret.txt',
    '/a.raw',
    '/../cli.js',
    '/%2e%2e/cli.js',
    '/file/../secret.txt',
    '/assets',
    '//',
    '/%',
  ];
  expect(
    await statuses(
      url,
      others.map((path) => [path]),
    ),
  ).toEqual(others.map(() => 404));
  expect(
    await statuses(url, [
      ['/file', {}, 'PUT'],
      ['/file', {}, 'HEAD'],
    ]),
  ).toEqual([405, 200]);
});

test('a foreign Host or Origin is refused, unless the origin is allowed', async () => {
  const { url } = await view(
    folderWith(digits),
    '--no-open a.raw --allow-origin http://a.test:81/page --allow-origin https://b.test',
  );
  const withHeader = (name, values) =>
    statuses(
      url,
      values.map((value) => ['/file', { [name]: value }]),
    );
  expect(await withHeader('host', ['localhost:1', '[::1]:2', '127.0.0.1'])).toEqual([200, 200, 200]);
  const hosts = ['c.test', 'localhost.c.test', '127.0.0.1.c.test', 'c.test@localhost', '192.0.2.1'];
  expect(await withHeader('host', hosts)).toEqual(hosts.map(() => 403));
  expect(await withHeader('origin', [url.slice(0, -1), 'http://a.test:81', 'https://b.test'])).toEqual([200, 200, 200]);
  const origins = ['http://a.test', 'http://b.test', 'null', 'http://127.0.0.1:1'];
  expect(await withHeader('origin', origins)).toEqual(origins.map(() => 403));
  expect(await ask(url, '/file', { origin: 'https://b.test' }, 'OPTIONS')).toMatchObject({
    status: 204,
    headers: { 'access-control-allow-origin': 'https://b.test', 'access-control-allow-headers': 'range' },
  });
  expect((await ask(url, '/file', { origin: 'http://c.test' })).headers).not.toHaveProperty(
    'access-control-allow-origin',
  );
});

test('off loopback, every request needs the token', async () => {
  const [{ url }, other] = await Promise.all(
    [0, 1].map(() => view(folderWith(digits), '--no-open a.raw --host 0.0.0.0')),
  );
  const root = new URL(url).pathname;
  expect(root).toMatch(/^\/[\da-f]{32}\/$/);
  const paths = ['', 'file', 'source.json'];
  const under = (prefix, headers) =>
    statuses(
      url,
      paths.map((path) => [prefix + path, headers]),
    );
  expect(await under(root)).toEqual([200, 200, 200]);
  expect(await under('/')).toEqual([403, 403, 403]);
  expect(await under(new URL(other.url).pathname)).toEqual([403, 403, 403]);
  expect(await under(root, { host: 'c.test' })).toEqual([403, 403, 403]);
});

test('the page shows the file, with a token in the URL and no Content Security Policy violation', async () => {
  const { url } = await view(folderWith(digits), '--no-open a.raw --host 0.0.0.0 --format GREY --size 5x2');
  const page = await browser.newPage('/', { lib: false });
  await page.evaluateOnNewDocument(() => {
    globalThis.blocked = [];
    addEventListener('securitypolicyviolation', (event) => blocked.push(event.violatedDirective));
  });
  await page.goto(url);
  const shown = () =>
    page.evaluate(async () => {
      const { width, data } = await document.querySelector('v4l2-canvas').readPixels();
      return { width, text: String.fromCharCode(...data.filter((_, i) => i % 4 === 0).slice(0, 10)), blocked };
    });
  await expect.poll(shown, { timeout: 30_000 }).toEqual({ width: 5, text: '0123456789', blocked: [] });
});

test('connections are bounded', async () => {
  const { url } = await view('.', '--no-open');
  const sockets = Array.from({ length: 128 }, () => connect(new URL(url).port, '127.0.0.1'));
  onTestFinished(() => sockets.map((socket) => socket.destroy()));
  await Promise.all(sockets.map((socket) => once(socket, 'connect')));
  await expect(ask(url, '/')).rejects.toThrow(/hang up|ECONNRESET|EPIPE/);
  await once(sockets[0].end().resume(), 'close');
  await expect.poll(async () => JSON.parse((await ask(url, '/source.json')).body)).toEqual({ kind: 'none' });
});

test('view opens a browser with the URL', async () => {
  const script = '#!/bin/sh\nprintf %s "$*" > part && mv part opened\n';
  const folder = folderWith({ 'xdg-open': script, open: script });
  for (const name of ['xdg-open', 'open']) chmodSync(join(folder, name), 0o755);
  const { url } = await view(folder, '', { PATH: folder + delimiter + process.env.PATH });
  await expect.poll(() => existsSync(join(folder, 'opened')), { timeout: 30_000 }).toBe(true);
  expect(readFileSync(join(folder, 'opened'), 'utf8')).toBe(url);
});

test('invalid flags and files fail in the terminal', async () => {
  const folder = folderWith(digits);
  const { port } = new URL((await view(folder, '--no-open')).url);
  const faults = [
    [`--port ${port}`, new RegExp(`Port ${port} is in use.*--port`)],
    ['--port 65536', /--port must be/],
    ['--allow-origin *', /--allow-origin must be/],
    ['missing.raw', /missing.raw: no such file/],
    ['a.raw --format GREY --size 4x4', /10 bytes.*needs 16/],
    ['a.raw --chroma-filter blurry', /one of 'bilinear'/],
  ];
  const results = await Promise.all(faults.map(([args]) => run(folder, `view --no-open --port 0 ${args}`)));
  expect(results).toEqual(
    faults.map(([, message]) => ({ status: 1, stdout: Buffer.of(), stderr: expect.stringMatching(message) })),
  );
});
