// npm run bench:stream -- [transports] [links]: the frame rate and latency of a live stream. Frames go over loopback
// from this process, through the built command, to a headless page.

import { fork } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { here, launch, servePage } from './harness.js';
import { startAlternatives } from './stream/alternatives.js';
import { bytesOf, startBridge, withSource } from './stream/source.js';
import { fixed, table } from './table.js';

const SECONDS = 6;
const FULL_HD = { width: 1920, height: 1080 };
const BAYER_4K = { pixelFormat: 'SRGGB10P', width: 3840, height: 2160 };

/** Leaves out the first second, in which a connection opens and shaders compile. */
const settled = (log) => log.filter(([time]) => time > log[0][0] + 1000);
const frameTime = (log) => (log.at(-1)[0] - log[0][0]) / (log.length - 1);

/** Returns the greatest age of a frame once it had been shown, as a multiple of the viewer's frame time. */
function worstAge(log, sentAt) {
  const steady = settled(log);
  return Math.max(...steady.map(([time, number]) => time - sentAt[number])) / frameTime(steady);
}

const rank = (values, share) => values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))];

async function transports(tab, url) {
  const measure = async (transport, size, rate, method, options) =>
    withSource(
      await (transport === 'bridge' ? startBridge(size, new URL(url).origin) : startAlternatives()),
      size,
      rate,
      async (from) => {
        await tab.goto(url);
        const args = method === 'watch' ? [from] : [transport, from, bytesOf(size), size.width];
        return tab.evaluate((method, ...args) => bench[method](...args), method, ...args, {
          seconds: SECONDS,
          ...options,
        });
      },
    );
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
}

async function links(tab, url) {
  /**
   * Plays an element 640 pixels wide over a simulated link, for `SECONDS` per phase. With no phases, there is no proxy.
   */
  async function through(format, phases, adaptive = true) {
    const { result, sentAt } = await withSource(
      await startBridge(format, new URL(url).origin),
      format,
      30,
      async (from) => {
        const link = fork(here('stream/link-process.js'));
        const set = async (conditions) => {
          link.send({ port: new URL(from).port, ...conditions });
          return (await once(link, 'message'))[0];
        };
        await tab.goto(url);
        const options = {
          seconds: SECONDS * Math.max(phases.length, 1),
          readEvery: 5,
          attributes: { width: 640, ...(adaptive && { adaptive }) },
        };
        const log = tab.evaluate((...args) => bench.watch(...args), phases[0] ? await set(phases[0]) : from, options);
        const starts = [Date.now()];
        for (const conditions of phases.slice(1)) {
          await sleep(1000 * SECONDS);
          await set(conditions);
          starts.push(Date.now());
        }
        return { log: await log.finally(() => link.kill()), starts };
      },
    );
    const all = result.log.map(([time, number, width]) => ({ time, width, delay: time - sentAt[number] }));
    return result.starts.map((start, i) => {
      const phase = all.filter(({ time }) => time >= start && time < (result.starts[i + 1] ?? Infinity));
      const steady = phase.filter(({ time }) => time > start + 2000);
      const width = rank(
        steady.map((each) => each.width),
        0.5,
      );
      const delays = steady.map(({ delay }) => delay).filter(Number.isFinite);
      const first = phase.find((each) => each.width === width);
      const made = sentAt.filter((time) => time > steady[0].time && time < steady.at(-1).time);
      const sourceRate = 1000 / frameTime(made.map((time) => [time]));
      const rate = 1000 / frameTime(steady.map(({ time }) => [time]));
      const share = steady.filter((each) => each.width === width).length / steady.length;
      return [
        `${fixed(rate, 0)} of ${fixed(sourceRate, 0)}`,
        `${width} (${fixed(100 * share, 0)}%)`,
        rank(delays, 0.5),
        rank(delays, 0.95),
        fixed((first.time - start) / 1000),
      ];
    });
  }

  const [fast, ethernet, wifi] = [
    { megabits: 10_000 },
    { megabits: 100, roundTrip: 0 },
    { megabits: 20, roundTrip: 20 },
  ];
  const rows = [];
  const add = async (names, ...args) => rows.push(...(await through(...args)).map((row, i) => [names[i], ...row]));
  await add(['1080p YUYV, 100 Mbit/s, not adaptive'], FULL_HD, [ethernet], false);
  for (const [name, format] of [
    ['1080p YUYV', FULL_HD],
    ['4K SRGGB10P', BAYER_4K],
  ]) {
    await add([`${name}, loopback`], format, []);
    await add([`${name}, 100 Mbit/s`], format, [ethernet]);
    await add([`${name}, 20 Mbit/s, 20 ms`], format, [wifi]);
  }
  await add(['1080p YUYV, 100 Mbit/s', '… falls to 20 Mbit/s, 20 ms', '… and recovers'], FULL_HD, [
    ethernet,
    wifi,
    ethernet,
  ]);
  await add(['1080p YUYV, no limit', '… falls to 20 Mbit/s, 20 ms', '… and recovers'], FULL_HD, [
    fast,
    wifi,
    { ...fast, roundTrip: 0 },
  ]);
  const head = [
    'Source at 30 frames a second, and link',
    'Frames a second',
    'Width received',
    'Delay, ms',
    '95% within',
    'Settles in, s',
  ];
  console.log(table('A view 640 pixels wide', head, rows));
}

const selected = process.argv.slice(2);
const page = await servePage(here('stream'), { isolated: false });
const browser = await launch('swiftshader');
try {
  const tab = await browser.newPage();
  for (const part of [transports, links])
    if (selected.length === 0 || selected.includes(part.name)) await part(tab, page.url);
} finally {
  await browser.close();
  await page.close();
}
