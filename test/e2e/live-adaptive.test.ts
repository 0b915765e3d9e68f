import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { decode } from 'fast-png';
import { describe, expect, onTestFinished, test } from 'vitest';
import { WebSocketServer } from 'ws';
import { poll, useBridge, write } from '../support/bridge';
import { useBrowser } from '../support/browser';
import { folderWith } from '../support/command';
import { elementPage, screen } from '../support/element-page';
import { slowLink } from '../support/slow-link';

const browser = useBrowser();
const { piped } = useBridge();

/** A gradient plus pairs of opposite noise values, which downscaling averages away and compression cannot remove. */
const [WIDTH, HEIGHT] = [1280, 960];
const smooth = (x, y) => 40 + (x >> 4) + (y >> 4);
const levelAt = (x, y) =>
  smooth(x, y) + ((x + y) % 2 ? 1 : -1) * ((Math.imul((x >> 1) ** 2 + y, 0x9e3779b1) >>> 8) % 31);
const picture = Uint8Array.from({ length: WIDTH * HEIGHT }, (_, i) => levelAt(i % WIDTH, Math.floor(i / WIDTH)));

const SLOW = 16;

/** A bridge that is sent ten frames a second while `source.running`, and a slow link to it. */
async function farCamera(flags = '') {
  const bridge = await piped(`--format GREY --size ${WIDTH}x${HEIGHT} ${flags}`);
  const link = await slowLink(new URL(bridge.url).port, { megabits: SLOW, roundTrip: 10 });
  const source = { running: true };
  bridge.child.stdin.on('error', () => {});
  onTestFinished(() => {
    source.running = false;
    link.close();
  });
  (async () => {
    while (source.running) await Promise.all([write(bridge.child.stdin, picture).catch(() => {}), sleep(100)]);
  })();
  return { bridge, link, source };
}

/** Keeps the header of the last frame that the page has received. */
function keepHeaders() {
  const { parse } = JSON;
  JSON.parse = (text) => {
    const message = parse(text);
    if (message?.sizes) globalThis.header = message;
    return message;
  };
}

/** Whether the first element's `readPixels` gives the source's picture, code for code. */
const readsExactly = (page) =>
  page.$eval('v4l2-canvas', async (element) => {
    const { width, height, data } = await element.readPixels();
    return [
      width,
      height,
      data.every((code, i) => i % 4 || code === levelAt((i / 4) % width, Math.floor(i / 4 / width))),
    ];
  });
const defineLevels = (page) => page.evaluate(`globalThis.smooth = ${smooth}; globalThis.levelAt = ${levelAt}`);

describe('the element', () => {
  async function embed(attributes) {
    const page = await elementPage(browser);
    const camera = await farCamera(`--allow-origin ${page.url()}`);
    await defineLevels(page);
    await page.evaluate(keepHeaders);
    await page.evaluate((all) => void add(all), { src: `${camera.link.url}stream`, backend: 'cpu', ...attributes });
    const received = () => poll(() => page.evaluate(() => globalThis.header?.format.width));
    return { ...camera, page, received };
  }

  test('gets what its view can use, reads full frames, and follows the link up and down', async () => {
    const { page, link, received } = await embed({ adaptive: '', width: 320 });
    await received().toBe(320);
    await poll(async () => Math.abs((await screen(page))(161, 121)[0] - smooth(646, 486))).toBeLessThanOrEqual(1);
    expect(await readsExactly(page)).toEqual([WIDTH, HEIGHT, true]);
    await received().toBe(320);

    await page.$eval('v4l2-canvas', (element) => element.removeAttribute('width'));
    expect(await page.$eval('v4l2-canvas', async (element) => refreshes().then(() => element.offsetWidth))).toBe(WIDTH);
    link.megabits = 100_000;
    await received().toBe(WIDTH);
    link.megabits = 2;
    await received().toBeLessThan(WIDTH / 2);
  });

  test('with a crop that it has room for, gets that region exactly', async () => {
    const { page, received } = await embed({ adaptive: '', crop: '601,403,100,50' });
    await received().toBeLessThan(120);
    await poll(async () => {
      const at = await screen(page);
      return [at(0, 0)[0], at(1, 0)[0], at(99, 49)[0]];
    }).toEqual([levelAt(601, 403), levelAt(602, 403), levelAt(700, 452)]);
  });

  test('gets the last frame in full once the source pauses, and reports a failure to fetch it', async () => {
    const first = await embed({ adaptive: '', width: 320 });
    await first.received().toBe(320);
    first.source.running = false;
    await first.received().toBe(WIDTH);

    const { page, link, received } = await embed({ adaptive: '', width: 320 });
    await received().toBe(320);
    link.close();
    await expect(readsExactly(page)).rejects.toThrow(/whole frame could not be fetched/);
  });

  test('without the attribute, gets full frames however slow the link', async () => {
    const { page, received } = await embed({ width: 320 });
    await received().toBeDefined();
    expect(await page.evaluate(() => [header.format.width, header.asked])).toEqual([WIDTH, null]);
  });

  test('with the attribute, plays a bridge that has only version 1', async () => {
    const server = createServer((_, response) =>
      response
        .writeHead(200, {
          'content-type': 'application/vnd.v4l2-canvas.stream+json',
          'access-control-allow-origin': '*',
        })
        .end('{"version":1}'),
    );
    const requests = new Set();
    new WebSocketServer({ server, handleProtocols: () => 'v4l2-canvas.1' }).on('connection', (socket) => {
      let sequence = 0;
      socket.on('message', (message) => {
        requests.add(String(message));
        const format = { pixelFormat: 'GREY', width: 1, height: 1 };
        const header = JSON.stringify({ sequence, age: 0, held: 0, format, sizes: [1] }).padEnd(124);
        if (sequence < 3) socket.send(Buffer.from([124, 0, 0, 0, ...Buffer.from(header), 10 + sequence++]));
      });
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void server.close());
    const page = await elementPage(browser);
    await page.evaluate((src) => void add({ src, adaptive: '' }), `http://127.0.0.1:${server.address().port}/camera`);
    await poll(() => page.$eval('v4l2-canvas', async (element) => (await element.readPixels()).data[0])).toBe(12);
    expect([...requests]).toEqual(['next']);
  });
});

describe('the viewer', () => {
  async function open(hash = '') {
    const camera = await farCamera();
    const page = await browser.newPage(`${camera.link.url}#v=1&backend=cpu${hash}`, { lib: false });
    await defineLevels(page);
    const expectText = (selector) =>
      poll(() => page.$eval(selector, (element) => (element.checkVisibility() ? element.textContent : 'hidden')));
    return { ...camera, page, expectText };
  }

  test('labels a reduced frame, never shows its samples as exact, and can turn adaptation off', async () => {
    const { page, link, expectText } = await open('&probe=641,480&region=0,0,9,9');
    await expectText('#reduction').toMatch(/^Reduced to \d+×\d+ · network [\d.]+ Mbit\/s$/);
    await expectText('#status').toContain(`GREY ${WIDTH}×${HEIGHT}`);
    await expectText('#probe-note').toMatch(/is reduced/);
    await expectText('#probe-samples').toBe('hidden');
    await expectText('#verdict').toMatch(/reduced picture, not the sensor/);
    await expectText('#region-note').toMatch(/Pause/);
    expect(await readsExactly(page)).toEqual([WIDTH, HEIGHT, true]);

    await page.click('#adaptive');
    await expectText('#probe-samples').toContain(`Y${levelAt(641, 480)}`);
    await expectText('#reduction').toBe('hidden');
    await poll(() => page.url()).toContain('adaptive=off');
    await page.click('#adaptive');
    await expectText('#reduction').toMatch(/^Reduced/);
    link.megabits = 100_000;
    await expectText('#reduction').toBe('hidden');
  });

  test('zoomed in, shows and probes the exact samples in their places, even when rotated', async () => {
    const { page, expectText } = await open('&view=8,700,500&probe=701,500&sites=off&rotation=90');
    await expectText('#reduction').toMatch(/^Only the part on view, exact/);
    await expectText('#probe-samples').toContain(`Y${levelAt(701, 500)}`);
    const { x, y, width, height } = await (await page.$('#stage')).boundingBox();
    // Rotated clockwise, the frame's rows run to the left.
    await poll(async () => {
      const at = await screen(page);
      return [10, 11].map(
        (step) => at(Math.round(x + width / 2 + 8 * step + 4), Math.round(y + height / 2 - 8 * 5 + 4))[0],
      );
    }).toEqual([levelAt(695, 489), levelAt(695, 488)]);
  });

  test('saving and freezing get a full frame', async () => {
    const { page, expectText } = await open();
    const folder = folderWith();
    await (await page.createCDPSession()).send('Browser.setDownloadBehavior', {
      behavior: 'allow',
      downloadPath: folder,
    });
    async function save(button, ending) {
      await expectText('#reduction').toMatch(/^Reduced/);
      await page.click(button);
      const saved = () => readdirSync(folder).find((name) => name.endsWith(ending));
      await poll(saved).toBeDefined();
      return readFileSync(join(folder, saved()));
    }
    expect((await save('#save-raw', '.raw')).equals(picture)).toBe(true);
    const png = decode(await save('#save', '.png'));
    expect(Buffer.from(png.data.filter((_, i) => i % png.channels === 0)).equals(picture)).toBe(true);

    await expectText('#reduction').toMatch(/^Reduced/);
    await page.click('#play');
    await expectText('#spans').toBe(
      `Y ${picture.reduce((a, b) => Math.min(a, b))}–${picture.reduce((a, b) => Math.max(a, b))}`,
    );
    await expectText('#reduction').toBe('hidden');
    await expectText('#live-state').toBe('Paused');
  });
});
