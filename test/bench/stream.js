// npm run bench:stream. Frames go over loopback, from this process, through the built command, to a headless page.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { here, launch, servePage } from './harness.js';
import { startRivals } from './stream/rivals.js';
import { fixed, table } from './table.js';

const SECONDS = 6;
const FULL_HD = { width: 1920, height: 1080 };
const bytesOf = ({ width, height }) => 2 * width * height;

async function startBridge({ width, height }, origin) {
  const flags = [
    '--format',
    'YUYV',
    '--size',
    `${width}x${height}`,
    '--port',
    '0',
    '--no-open',
    '--allow-origin',
    origin,
  ];
  const child = spawn(process.execPath, [here('../../dist/cli.js'), 'view', '-', ...flags], {
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  child.stdin.on('error', () => {});
  const [url] = await once(child.stdout, 'data');
  return {
    url: String(url).trim(),
    send: (bytes) => new Promise((resolve) => child.stdin.write(bytes, resolve)),
    close: () => child.kill(),
  };
}

/** Runs `use(url)` while a source sends numbered frames at up to `rate`. Resolves to its result and to when each was sent. */
async function withSource(transport, size, rate, origin, use) {
  const server = await (transport === 'bridge' ? startBridge(size, origin) : startRivals());
  // A rival may still be sending an earlier frame, so buffers are reused only after many.
  const buffers = Array.from({ length: 64 }, () => Buffer.alloc(bytesOf(size), 128));
  const sentAt = [];
  let running = true;
  const source = (async () => {
    for (let number = 0, due = performance.now(); running && number < 2 ** 16; number++) {
      const bytes = buffers[number % buffers.length];
      for (let x = 0; x < 1024; x++) bytes[2 * x] = (number >> (x >> 6)) & 1 ? 235 : 16;
      sentAt.push(Date.now());
      await server.send(bytes, number);
      due = Math.max(due + 1000 / rate, performance.now() - 50);
      await sleep(due - performance.now());
    }
  })();
  try {
    return { result: await use(server.url), sentAt };
  } finally {
    running = false;
    server.close();
    await source;
  }
}

/** Leaves out the first second, in which a connection opens and shaders compile. */
const settled = (log) => log.filter(([time]) => time > log[0][0] + 1000);
const frameTime = (log) => (log.at(-1)[0] - log[0][0]) / (log.length - 1);

/** The oldest that a frame was when it had been shown, in the viewer's own frame times. */
function worstAge(log, sentAt) {
  const steady = settled(log);
  return Math.max(...steady.map(([time, number]) => time - sentAt[number])) / frameTime(steady);
}

const page = await servePage(here('stream'), { isolated: false });
const browser = await launch('swiftshader');
try {
  const tab = await browser.newPage();
  const { origin } = new URL(page.url);
  const measure = (transport, size, rate, method, options) =>
    withSource(transport, size, rate, origin, async (url) => {
      await tab.goto(page.url);
      const args = method === 'watch' ? [url] : [transport, url, bytesOf(size)];
      return tab.evaluate((method, ...args) => bench[method](...args), method, ...args, {
        seconds: SECONDS,
        ...options,
      });
    });
  const slowly = { workMs: 10 * (1000 / 60) };

  const rows = [];
  for (const transport of ['bridge', 'WebSocket, pushed', 'streamed fetch', 'a fetch for each frame']) {
    const fast = await measure(transport, FULL_HD, 240, 'receive');
    const slow = await measure(transport, FULL_HD, 60, 'receive', slowly);
    const small = await measure(transport, { width: 1024, height: 64 }, 60, 'receive', slowly);
    const dozen = await measure(transport, { width: 1024, height: 64 }, 10, 'receive', { count: 12, seconds: 3 });
    rows.push([
      transport,
      fixed(1000 / frameTime(settled(fast.result[0])), 0),
      ...[slow, small].map(({ result, sentAt }) => fixed(worstAge(result[0], sentAt))),
      dozen.result.filter((log) => log.length > 0).length,
    ]);
  }
  const head = [
    'Transport',
    '1080p frames a second',
    'Slow viewer: age, 1080p',
    'Age, 128 kB frames',
    'Of 12 streams, playing',
  ];
  console.log(table('Transports', head, rows));

  const { result, sentAt } = await measure('bridge', FULL_HD, 60, 'watch', slowly);
  const rates = [fixed(1000 / frameTime(sentAt.map((time) => [time]))), fixed(1000 / frameTime(settled(result)))];
  console.log(
    table(
      'A slow element, 1080p',
      ['Source, frames a second', 'Shown', 'Oldest, in its frame times'],
      [[...rates, fixed(worstAge(result, sentAt))]],
      0,
    ),
  );
} finally {
  await browser.close();
  await page.close();
}
