import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { openLane, poll, upgradeStatus, watch } from '../support/bridge';
import { useBrowser } from '../support/browser';
import { ask } from '../support/command';
import { compiledProject } from '../support/compiled';
import { example } from '../support/doc-examples';
import { INSTALL_TIMEOUT } from '../support/installed';
import { userEnv } from '../support/run';

const browser = useBrowser();

/** Loaded first, so that an example takes a free port in the place of its own, and prints it. */
const anyPort = `
  import { Server } from 'node:net';
  const { listen } = Server.prototype;
  Server.prototype.listen = function (_, ...rest) {
    return listen.call(this, 0, ...rest).once('listening', () => console.log(String(this.address().port)));
  };`;

/** Its frames are large enough for a lane. The page's script is beside the stream, and `asked` has what authorize saw. */
const site = `
  import { fileURLToPath } from 'node:url';
  import express from 'express';
  import { createStream } from 'v4l2-canvas/server';
  const asked: string[] = [];
  const stream = createStream({ authorize: async ({ url = '' }) => asked.push(url) > 0 && url.includes('token=x') });
  const page = '<script type="module" src="/lib.js"></script><v4l2-canvas src="/cam/stream?token=x"></v4l2-canvas>';
  const app = express()
    .get('/', (_, response) => response.send(page))
    .get('/lib.js', (_, response) => response.sendFile(fileURLToPath(import.meta.resolve('v4l2-canvas/standalone'))))
    .get('/publish/:level', ({ params }, response) => {
      const data = new Uint8Array(2 ** 19).fill(Number(params.level));
      stream.publish({ pixelFormat: 'GREY', width: 1024, height: 512, data });
      response.json(asked);
    });
  stream.attach(app.listen(0, '127.0.0.1'), '/cam/stream');`;

let folder: string;
beforeAll(async () => {
  const files = {
    'plain.ts': example('server.md', 'With node:http'),
    'with-express.ts': example('server.md', 'With Express'),
    'site.ts': site,
    'any-port.js': anyPort,
  };
  folder = await compiledProject(files, ['express', '@types/express']);
}, INSTALL_TIMEOUT);

async function start(file, env = {}) {
  const options = { cwd: folder, env: { ...userEnv, ...env }, stdio: ['ignore', 'pipe', 'inherit'] };
  const child = spawn(process.execPath, ['--import', './any-port.js', file], options);
  onTestFinished(() => void child.kill());
  const [port] = await once(child.stdout, 'data');
  return { child, url: `http://127.0.0.1:${Number(port)}/` };
}

test('the node:http example streams beside its site, and ends by itself while it is watched', async () => {
  const { child, url } = await start('plain.js');
  const viewer = await watch(url);
  await poll(() => viewer.sequences.length).toBeGreaterThan(1);
  const { format, bytes, sequence } = viewer.last;
  expect(format).toMatchObject({ pixelFormat: 'GREY', width: 640, height: 480 });
  expect(bytes.equals(Buffer.alloc(640 * 480, sequence % 256))).toBe(true);
  expect(String((await ask(url, '/')).body)).toBe('The rest of your site');
  expect((await openLane(url, '/stream?lane=a')).status).toBe(200);
  viewer.socket.pause();
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([0, null]);
});

test('the Express example wants its token', async () => {
  const { url } = await start('with-express.js', { CAMERA_TOKEN: 'open' });
  expect(String((await ask(url, '/health')).body)).toBe('ok');
  for (const query of ['', '?token=', '?token=shut'])
    expect(await upgradeStatus(url, `/camera/stream${query}`)).toBe(403);
  expect(await upgradeStatus(url, '/camera/stream?token=open', { origin: 'http://localhost:5173' })).toBe(101);
  const viewer = await watch(url, { path: '/camera/stream?token=open' });
  await poll(() => viewer.last?.bytes).toEqual(Buffer.of(16, 128, 235, 128));
});

test('the element plays from an Express app, on a lane that has the token', async () => {
  const { url } = await start('site.js');
  const page = await browser.newPage(url, { lib: false });
  let asked = [];
  for (const level of [10, 20, 30]) {
    asked = JSON.parse((await ask(url, `/publish/${level}`)).body);
    await poll(() => page.$eval('v4l2-canvas', async (element) => (await element.readPixels()).data[0])).toBe(level);
  }
  const path = '/cam/stream?token=x';
  expect(asked).toEqual([path, path, expect.stringContaining(`${path}&lane=`)]);
});
