// The page is read through roles and labels, so that its markup is free to change.

import { expect, test } from 'vitest';
import { poll } from '../support/bridge';
import { useBrowser } from '../support/browser';
import { folderWith, useCommand } from '../support/command';
import { usePins } from './pins';
import { FILE, overBase, SETTINGS, summary } from './samples';

const { pin, pinSettled } = usePins('viewer');
const browser = useBrowser();
const { view } = useCommand();

const fileLink = (settings) => `v=1&source=file&${new URLSearchParams(overBase(`backend=cpu&frame=0&${settings}`))}`;

async function openViewer() {
  const { url } = await view(folderWith({ 'a.raw': FILE }), 'a.raw --no-open');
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
    sites: () => shown('button').find((button) => button.textContent === 'Sites').ariaPressed,
    split: () => shown('[role=slider]')[0]?.ariaValueNow,
    rate: () => document.querySelector('[name=frame-rate]').value,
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
