// The page is read through roles and labels, so that its markup is free to change.

import { expect, test } from 'vitest';
import { poll } from '../support/bridge';
import { useBrowser } from '../support/browser';
import { folderWith, useCommand } from '../support/command';
import { FIRST_RELEASE, SECOND_RELEASE, usePins } from './pins';
import {
  CAPTURE_HEIGHT,
  CAPTURE_WIDTH,
  FILE,
  noise,
  overBase,
  SECOND_SETTINGS,
  SETTINGS,
  summary,
  tenBitCapture,
} from './samples';

const { pin, pinSettled } = usePins(FIRST_RELEASE, 'viewer');
const second = usePins(SECOND_RELEASE, 'viewer');
const browser = useBrowser();
const { view } = useCommand();

const fileLink = (settings) => `v=1&source=file&${new URLSearchParams(overBase(`backend=cpu&frame=0&${settings}`))}`;

async function openViewer(files = { 'a.raw': FILE }) {
  const { url } = await view(folderWith(files), `${Object.keys(files).join(' ')} --no-open`);
  return openPage(url);
}

async function openPage(url) {
  const page = await browser.newPage(`${url}#${fileLink('')}`, { lib: false });
  await page.evaluate(`void (globalThis.summary = ${summary})`);
  const follow = (hash) =>
    page.evaluate(
      (hash) =>
        new Promise((resolve) => {
          if (location.hash === `#${hash}`) return resolve();
          addEventListener('hashchange', () => resolve(), { once: true });
          location.hash = hash;
        }),
      hash,
    );
  return { page, follow, see: (...keys) => page.evaluate(see, keys) };
}

/** In the page: its complaints, and what `keys` ask for. */
async function see(keys) {
  const shown = (selector) => [...document.querySelectorAll(selector)].filter((each) => each.checkVisibility());
  const [left, right] = document.querySelectorAll('v4l2-canvas');
  const readers = {
    picture: async () => globalThis.summary(await left.readPixels()),
    right: async () => globalThis.summary(await right.readPixels()),
    size: async () => globalThis.summary(await left.readPixels()).size,
    backend: () => left.activeBackend,
    place() {
      const [box, stage] = [left, shown('[role=application]')[0]].map((each) => each.getBoundingClientRect());
      // In pixels of the frame, since the stage's middle may be rounded.
      const middle = (start, length) => Math.round((8 * (stage[start] + stage[length] / 2 - box[start])) / box[length]);
      return { width: box.width, height: box.height, middle: [middle('x', 'width'), middle('y', 'height')] };
    },
    probe: () => shown('[aria-label=Probe]')[0]?.textContent.match(/\d+/g).slice(0, 2),
    sites: () => shown('button').find((button) => /^(Sites|Sample positions)$/.test(button.textContent)).ariaPressed,
    split: () => shown('[role=slider]')[0]?.ariaValueNow,
    rate: () => document.querySelector('[name=frame-rate]').value,
    // The only table on show is the region's, which has each channel's minimum, maximum, mean and deviation.
    statistics: () => shown('td').flatMap((cell) => cell.textContent.match(/[\d.]+/g)?.map(Number) ?? []),
    difference() {
      // The stage's other canvases are overlays, which have the stage's size and not the frame's.
      const canvas = shown('[role=application] canvas').find(({ width, height }) => width === 8 && height === 8);
      return canvas && globalThis.summary(canvas.getContext('2d').getImageData(0, 0, 8, 8));
    },
    findingKeys() {
      const pairs = [...new URLSearchParams(location.hash.slice(1))];
      return Object.fromEntries(pairs.filter(([key]) => /^(examined$|undone$|fix\.)/.test(key)));
    },
  };
  const seen = {};
  for (const key of keys) seen[key] = await readers[key]();
  return {
    ...seen,
    complaints: shown('[role=alert], [role=status]')
      .map((each) => each.textContent)
      .join(''),
  };
}

test('every key of a version 1 link opens with no complaint, and takes effect', async () => {
  const { follow, see } = await openViewer();
  const channels = { NV12: 'y cb cr', ABGR32: 'r g b a', HSV24: 'h s v', SRGGB8: 'raw gr gb' };
  const cases = [
    ...[...SETTINGS, 'frame=1&bytes-per-line=10&size-image=128'].map((settings) => [settings, 'picture']),
    // The format goes first, since the release drops a channel that the picture before lacks.
    ...Object.entries(channels).flatMap(([format, names]) => [
      [`pixel-format=${format}`, 'picture'],
      ...names.split(' ').map((name) => [`pixel-format=${format}&channel=${name}`, 'picture']),
    ]),
    ['view=32,3,5', 'place', 'sites'],
    ['view=32,3,5&sites=off', 'sites'],
    ['view=32,4,2&sites=on&pixel-aspect=2:1', 'place', 'sites'],
    ['probe=3,4', 'probe'],
    ['frame-rate=12', 'rate'],
    ['split=0.3', 'split'],
    ['b.quantization=full', 'split', 'picture', 'right'],
    ['b.pixel-format=NV21&b.chroma-filter=nearest', 'picture', 'right'],
    ['backend=webgl2', 'backend'],
  ];
  for (const [settings, ...keys] of cases) {
    await follow(fileLink(settings));
    await pinSettled(settings, () => see(...keys));
  }
  // Or silence would prove nothing.
  await follow(fileLink('no-such-key=1'));
  await poll(async () => (await see()).complaints).toContain('no-such-key');
});

test('links reach the built-in sources', async () => {
  const { page, follow, see } = await openViewer();
  await follow('source=capture&backend=cpu');
  await pinSettled('source=capture', () => see('picture'));

  // The scene's art may change, so it is compared only with itself.
  const scene = 'v=1&source=scene&backend=cpu&frame=0&frame-width=64&frame-height=48';
  const pixels = () => page.$eval('v4l2-canvas', async (element) => (await element.readPixels()).data.join());
  await follow(scene);
  await pinSettled('source=scene', () => see('size'));
  const centred = await pixels();
  await follow(`${scene}&true-siting=top-left`);
  await poll(pixels).not.toBe(centred);
  expect(await see()).toEqual({ complaints: '' });
});

test('a saved raw file keeps its name and bytes', async () => {
  const { page, follow, see } = await openViewer();
  await page.evaluate(() => {
    const { createObjectURL } = URL;
    URL.createObjectURL = (blob) => createObjectURL(Object.assign(globalThis, { blob }).blob);
    HTMLAnchorElement.prototype.click = function () {
      globalThis.saved = blob
        .arrayBuffer()
        .then((buffer) => ({ name: this.download, bytes: [...new Uint8Array(buffer)] }));
    };
  });
  for (const settings of ['frame=0', 'frame=1&bytes-per-line=16', 'frame=2&bytes-per-line=8,16']) {
    await follow(fileLink(settings));
    await pinSettled(`before saving ${settings}`, () => see('picture'));
    await page.keyboard.press('r');
    const { name, bytes } = await page.evaluate(() => saved);
    pin(`saved ${settings}`, { name, length: bytes.length, from: Buffer.from(FILE).indexOf(Buffer.from(bytes)) });
  }
});

second.test('the link keys that the second release added open with no complaint, and take effect', async () => {
  const { follow, see } = await openViewer({ 'a.raw': FILE, 'b.raw': noise(768, 2) });
  const cases = [
    ...SECOND_SETTINGS.map((settings) => [settings, 'picture']),
    ['region=1,2,4,3', 'statistics'],
    ['b.rotation=180&b.flip=true', 'picture', 'right'],
    ['b.quantization=full&difference=4', 'difference'],
    ['b.file=b.raw', 'picture', 'right'],
    ['b.file=b.raw&b.skip=96&b.size-image=112&frame=1', 'picture', 'right'],
    ['file=b.raw', 'picture'],
  ];
  for (const [settings, ...keys] of cases) {
    await follow(fileLink(settings));
    await second.pinSettled(
      settings,
      async () => {
        const { complaints, ...seen } = await see(...keys);
        // A frame that is cut short rightly gets a warning, whose wording is free to change.
        return settings.includes('partial') ? seen : { ...seen, complaints };
      },
      1000,
    );
  }
});

second.test('links keep their applied and undone findings', async () => {
  const { follow, see } = await openViewer({ 'a.raw': tenBitCapture({ shift: 6 }) });
  const layout = `pixel-format=Y10&frame-width=${CAPTURE_WIDTH}&frame-height=${CAPTURE_HEIGHT}`;
  // The viewer writes `examined` into the link once it has examined the file, so each case waits for the findings.
  // Saved links hold that hash, which is why its value is pinned too.
  const read = async () => {
    const { picture, findingKeys } = await see('picture', 'findingKeys');
    return { picture, findingKeys };
  };
  for (const findings of ['examined=new', 'examined=new&undone=packing', 'fix.packing.packing=msb14']) {
    await follow(fileLink(`${layout}&${findings}`));
    await second.pinSettled(findings, read, 3000);
  }
});

second.test("a link's adaptive key decides whether the viewer asks a live source for reduced frames", async () => {
  const { url, child } = await view('.', '--no-open - --format NV12 --size 8x8');
  child.stdin.write(FILE);
  const { page, follow } = await openPage(url);
  await page.evaluate(() => {
    const { send } = WebSocket.prototype;
    WebSocket.prototype.send = function (text) {
      globalThis.lastRequest = text;
      send.call(this, text);
    };
  });
  const sendFrameAndRead = async () => {
    // The viewer sends a request after each frame.
    child.stdin.write(FILE.subarray(0, 96));
    return { hasWish: await page.evaluate(() => globalThis.lastRequest?.includes('"wish"')) };
  };
  for (const settings of ['adaptive=on', 'adaptive=off']) {
    await follow(`v=1&source=file&backend=cpu&${settings}`);
    await second.pinSettled(settings, sendFrameAndRead, 1000);
  }
});
