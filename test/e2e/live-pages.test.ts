import { existsSync, readFileSync } from 'node:fs';
import { join as joinPath } from 'node:path';
import { decode } from 'fast-png';
import { describe, expect, test } from 'vitest';
import {
  greyFormat,
  greyFrame,
  greyStream,
  interrupt,
  poll,
  useBridge,
  watch,
  write,
  writeInPieces,
} from '../support/bridge';
import { useBrowser } from '../support/browser';
import { folderWith } from '../support/command';
import { elementPage, screen } from '../support/element-page';
import { expectRows } from '../support/expect-rows';
import { hostFormat, hostFrame, hostStart, join } from '../support/recordings';
import { vividFile } from '../support/vivid';
import { storageOf } from '../support/vivid-model';

const browser = useBrowser();
const { listening, run } = useBridge();

const pixelsOf = (page) =>
  page.$eval('v4l2-canvas', async (element) => {
    const { width, height, data } = await element.readPixels();
    return { width, height, data: [...data] };
  });
const expectLevel = (page, level) => poll(async () => (await pixelsOf(page)).data[0]).toBe(level);

/** The test pattern moves, so a recording's third frame is compared with the third frame of the RGB recording. */
async function expectLastFrame(page, name) {
  const [reference, width, height] = name.includes('-') ? ['RGB3-128x96', 128, 96] : ['RGB3', 320, 180];
  const rgb = vividFile(`stream/${reference}.raw`).subarray(2 * 3 * width * height);
  const rows = Array.from({ length: height }, (_, y) =>
    Array.from({ length: width }, (_, x) => [...rgb.subarray(3 * (y * width + x), 3 * (y * width + x + 1))]),
  );
  const { store, tolerance } = storageOf(name.startsWith('YUYV') ? 'YUYV' : 'NV12');
  // In the small picture, the driver does not average chroma across its square's top edge, or its right one.
  const expected = store(rows, (chromaRow) => chromaRow === 11);
  if (width === 128) for (const row of expected.slice(22, 72)) row.fill(null, 88, 90);
  await poll(async () => expectRows(await pixelsOf(page), expected, tolerance) ?? true).toBe(true);
}

describe('the element, on another origin', () => {
  async function embed(count = 1, attributes = {}) {
    const page = await elementPage(browser);
    const allow = `--allow-origin ${page.url()}`;
    const bridge = await listening(allow);
    await page.evaluate(
      (count, attributes) => {
        globalThis.requestCount = 0;
        const { send } = WebSocket.prototype;
        WebSocket.prototype.send = function (message) {
          requestCount++;
          send.call(this, message);
        };
        globalThis.states = [];
        const [first] = Array.from({ length: count }, () => add(attributes));
        first.addEventListener('statechange', () => states.push(first.streamState));
      },
      count,
      { src: `${bridge.url}stream`, 'chroma-filter': 'nearest', ...attributes },
    );
    const expectState = (state) => poll(() => page.evaluate(() => states.at(-1))).toBe(state);
    const message = () => page.$eval('v4l2-canvas', (element) => element.shadowRoot.textContent);
    return { page, bridge, allow, expectState, message };
  }

  test("shows the driver's recordings, in both versions and split at any point", async () => {
    const { page, bridge, expectState } = await embed();
    const recordings = [
      ['YUYV', 2],
      ['NV12-128x96', 1],
      ['YUYV-128x96', 2],
      ['NM12-128x96', 2],
      ['YUYV', 1],
    ];
    for (const [seed, [name, version]] of recordings.entries()) {
      // So that the last recording's picture cannot pass for this one's.
      await bridge.send(greyStream(77));
      await expectLevel(page, 77);
      // Version 1 differs only in having no FWHT.
      const bytes = join(hostStart(version), vividFile(`stream/${name}.host-lossless.bin`).subarray(8));
      await writeInPieces(await bridge.send(), bytes, seed + 1);
      await expectState('waiting');
      await expectLastFrame(page, name);
    }
  });

  test('keeps its picture through a change of format and the loss of the sender and the bridge', async () => {
    const { page, bridge, allow, expectState, message } = await embed(1, { width: 400, height: 200 });
    await expectState('waiting');
    const sender = await bridge.send(greyStream(50));
    await expectLevel(page, 50);
    await write(sender, join(hostFormat('RGB3', 1, 1, [[3, 3]]), hostFrame([[3, Uint8Array.of(60, 70, 80)]])));
    await poll(() => pixelsOf(page)).toEqual({ width: 1, height: 1, data: [60, 70, 80, 255] });
    sender.destroy();
    await poll(message).toMatch(/sender .* has gone/);
    await interrupt(bridge);
    await expectState('disconnected');
    expect(await message()).toMatch(/server has gone/);
    await poll(async () => (await screen(page))(200, 20)).toEqual([60, 70, 80]);

    const again = await listening(`${allow} --port ${new URL(bridge.url).port}`);
    await again.send(greyStream(90));
    await expectLevel(page, 90);
    await page.$eval('v4l2-canvas', (element) => element.removeAttribute('src'));
    await poll(() => page.evaluate(() => states.map(String).slice(-1))).toEqual(['undefined']);
    expect(await message()).toBe('');
  });

  test('plays a ws: URL, and decode waits for the first frame even off screen, where it then pauses', async () => {
    const { page, bridge, expectState } = await embed(1, { style: 'position: absolute; top: 5000px' });
    await page.$eval('v4l2-canvas', (element) => {
      element.src = element.src.replace('http', 'ws');
      globalThis.decoded = element.decode();
    });
    await expectState('waiting');
    const sender = await bridge.send(greyStream(50));
    await page.evaluate(() => decoded);
    await write(sender, greyFrame(60));
    const viewer = await watch(bridge.url);
    await poll(() => viewer.last?.bytes[0]).toBe(60);
    expect((await screen(page, { fullPage: true }))(0, 5000)).toEqual([50, 50, 50]);

    await interrupt(bridge);
    const reloaded = page.$eval('v4l2-canvas', (element) => Object.assign(element, { src: element.src }).decode());
    await expect(reloaded).rejects.toThrow(/Cannot reach the stream’s server/);
  });

  test('a dozen elements play one stream', async () => {
    const { page, bridge } = await embed(12, { width: 20, height: 20 });
    const sender = await bridge.send(greyStream(10));
    const levels = async () => {
      const at = await screen(page);
      return Array.from({ length: 12 }, (_, i) => at(20 * i + 10, 10)[0]);
    };
    await poll(levels).toEqual(Array(12).fill(10));
    await write(sender, greyFrame(200));
    await poll(levels).toEqual(Array(12).fill(200));
  });

  test('large frames take a lane where one is free, and the WebSocket where none is', async () => {
    const { page, bridge } = await embed(6, { backend: 'cpu', crop: '1020,510,4,2' });
    await page.evaluate(() => {
      globalThis.lanes = new Set();
      const { send } = WebSocket.prototype;
      WebSocket.prototype.send = function (message) {
        if (message !== 'next') lanes.add(message);
        send.call(this, message);
      };
    });
    const levels = () =>
      page.$$eval('v4l2-canvas', (all) =>
        Promise.all(all.map((each) => each.readPixels().then(({ data }) => data[0], String))),
      );
    const sender = await bridge.send(hostStart());
    for (const [level, height] of [512, 512, 512, 512, 700, 512].entries()) {
      await write(sender, join(greyFormat(1024, height), greyFrame(level, 1024 * height)));
      await poll(levels).toEqual(Array(6).fill(level));
    }
    expect(await page.evaluate(() => lanes.size)).toBe(4);
    await interrupt(bridge);
    await poll(() => page.$eval('v4l2-canvas', (element) => element.streamState)).toBe('disconnected');
    expect(await levels()).toEqual(Array(6).fill(5));
  });

  test('off screen it asks for nothing, and on its return gets the newest frame', async () => {
    const { page, bridge, expectState } = await embed(1, { style: 'margin-top: 5000px' });
    await expectState('waiting');
    await bridge.send(join(greyStream(1), greyFrame(2)));
    await poll(() => page.evaluate(() => states.includes('live'))).toBe(true);
    expect(await page.evaluate(() => refreshes().then(() => requestCount))).toBe(0);
    await page.$eval('v4l2-canvas', (element) => element.scrollIntoView());
    await expectLevel(page, 2);
  });

  test('without --allow-origin it says what to add', async () => {
    const [page, { url }] = await Promise.all([elementPage(browser), listening()]);
    const message = await page.evaluate(async (src) => (await next(add({ src }), 'error')).message, `${url}stream`);
    expect(message).toContain(`--allow-origin ${new URL(page.url()).origin}`);
  });
});

describe('the viewer', () => {
  async function open(url) {
    const page = await browser.newPage(url, { lib: false });
    const expectText = (selector) =>
      poll(() => page.$eval(selector, (element) => (element.checkVisibility() ? element.textContent : 'hidden')));
    return { page, expectText };
  }

  test('gives advice, shows a recording under the token, and outlasts the bridge', async () => {
    const bridge = await listening('--host 0.0.0.0 --chroma-filter nearest');
    const { page, expectText } = await open(bridge.url);
    await page.setViewport({ width: 360, height: 700 });
    await expectText('#connection-message').toContain(`--stream-to-host 127.0.0.1:${bridge.port}`);
    await bridge.send(vividFile('stream/YUYV-128x96.host.bin'));
    await expectText('#status').toContain('YUYV 128×96');
    await expectText('#notes').toMatch(/lossy.*FWHT.*--stream-lossless/);

    await writeInPieces(await bridge.send(), vividFile('stream/NM12-128x96.host-lossless.bin'), 11);
    await expectText('#status').toContain('NV12M 128×96');
    await expectLastFrame(page, 'NM12-128x96');
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    await expectText('#notes').toBe('hidden');
    expect(await interrupt(bridge)).toMatch(/FWHT.*add --stream-lossless/);
    await expectText('#live-state').toBe('Disconnected');
    await expectLastFrame(page, 'NM12-128x96');
    expect(await page.$eval('v4l2-canvas', (element) => getComputedStyle(element).opacity)).toBe('1');
  });

  test('counts dropped frames, follows the format, and reconnects', async () => {
    const bridge = await listening();
    const { page, expectText } = await open(bridge.url);
    const sender = await bridge.send(greyStream(1));
    await expectLevel(page, 1);
    // The page has asked for one frame at most, so of a burst it gets the first and the last.
    await write(sender, join(Array.from({ length: 10 }, (_, i) => greyFrame(2 + i))));
    await expectText('#source-status').toMatch(/ [89] dropped/);
    await write(sender, greyFormat(6, 4));
    // The figures and the state last only while frames come.
    await poll(async () => {
      await write(sender, greyFrame(20, 24));
      return page.$$eval('#connection, #live-state, #source-status', (all) =>
        all.filter((element) => element.checkVisibility()).map((element) => element.textContent),
      );
    }).toEqual(['Live', expect.stringMatching(/^[\d.]+ fps · \d+ dropped · \d+ ms delay$/)]);
    await expectText('#status').toContain('GREY 6×4');

    await interrupt(bridge);
    await expectText('#connection-message').toMatch(/server has gone/);
    await (await listening(`--port ${new URL(bridge.url).port}`)).send(greyStream(30));
    await expectLevel(page, 30);
  });

  test('a frozen frame can be inspected, read another way and saved, and convert reads it back', async () => {
    const bridge = await listening();
    const { page, expectText } = await open(`${bridge.url}#v=1&probe=1,0`);
    const folder = folderWith();
    await (await page.createCDPSession()).send('Browser.setDownloadBehavior', {
      behavior: 'allow',
      downloadPath: folder,
    });
    const padded = Uint8Array.of(16, 235, 89, 162, 7, 7, 162, 89, 235, 16, 7, 7);
    const sender = await bridge.send(join(hostStart(), hostFormat('GREY', 4, 2, [[12, 6]]), hostFrame([[12, padded]])));
    await expectLevel(page, 16);
    await page.click('#play');
    const other = await watch(bridge.url);
    await write(sender, greyFrame(99, 12));
    await poll(() => other.last?.bytes[0]).toBe(99);
    await expectText('#live-state').toBe('Paused');
    await expectText('#probe-samples').toBe('Y235eb1');
    await expectText('#spans').toBe('Y 16–235');

    await page.click('#save-raw');
    const name = 'frame0_4x2_stride6_GREY.raw';
    await poll(() => existsSync(joinPath(folder, name)) && [...readFileSync(joinPath(folder, name))]).toEqual([
      ...padded,
    ]);
    const { stdout } = await run(folder, `convert ${name} -o -`);
    expect([...decode(stdout).data.filter((_, i) => i % 4 === 0)]).toEqual([16, 235, 89, 162, 162, 89, 235, 16]);

    await page.select('[name=quantization]', 'limited');
    await expectLevel(page, 0);
    await page.type('[name=frame-width]', '2\n');
    await expectText('#status').toContain('GREY 2×2');
    await expectLevel(page, 0);
    await page.click('#reset');
    await expectLevel(page, 16);
    await page.click('#play');
    await expectLevel(page, 99);
  });

  test('opened frozen, it still gets one frame', async () => {
    const bridge = await listening();
    await bridge.send(greyStream(5));
    const { page, expectText } = await open(`${bridge.url}#v=1&frame=0`);
    await expectLevel(page, 5);
    await expectText('#source-status').toBe('hidden');
  });
});
