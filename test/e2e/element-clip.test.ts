import { expect, test } from 'vitest';
import { poll } from '../support/bridge';
import { useBrowser } from '../support/browser';
import { elementPage, screen } from '../support/element-page';
import { countingY4m, servedFile } from '../support/served-file';

const browser = useBrowser();

async function pageWith(file) {
  browser.serve('/clip.y4m', file.handler);
  const page = await elementPage(browser);
  await page.evaluate(() => {
    globalThis.element = add({ backend: 'cpu', src: '/clip.y4m' });
    globalThis.level = async (from = element) => (await from.readPixels()).data[0];
  });
  return page;
}

test.each([
  ['that is slower than the steps', { delay: 50 }, 1],
  ['that ignores ranges', { ranges: false }, 2],
])('stepping every 33 ms shows frames all the way, from a server %s', async (_, options, openings) => {
  const file = servedFile(countingY4m(62), options);
  const seen = await (await pageWith(file)).evaluate(async () => {
    await element.decode();
    const seen = [];
    element.addEventListener('frame', () => seen.push(shownPixel(bitmapOf(element))[0]));
    for (let i = 1; i <= 60; i++) {
      element.frameIndex = i;
      await new Promise((resolve) => setTimeout(resolve, 33));
    }
    await element.decode();
    return seen;
  });
  expect(seen).toEqual([...new Set(seen)].sort((a, b) => a - b));
  expect(new Set(seen.map((index) => Math.floor(index / 20)))).toEqual(new Set([0, 1, 2, 3]));
  expect(file.asked.filter((range) => !/-\d/.test(range ?? '')).length).toBeLessThanOrEqual(openings);
  await poll(() => file.open).toBe(0);
});

test('decode and readPixels wait for the present src and frame-index', async () => {
  browser.serve('/other.y4m', countingY4m(2, 100));
  const page = await pageWith(servedFile(countingY4m(5), { delay: 20 }));
  const found = await page.evaluate(async () => {
    const about = () => [element.frameCount, element.frameRate];
    const found = [about(), await level(), about()];
    element.frameIndex = 3;
    found.push(await level());
    element.frameIndex = 4;
    const overtaken = element.decode();
    await null;
    Object.assign(element, { src: '/other.y4m', frameIndex: 1 });
    found.push(about());
    await overtaken;
    return [...found, about()];
  });
  const rate = 30000 / 1001;
  expect(found).toEqual([[null, null], 0, [5, rate], 3, [null, null], [2, rate]]);
  expect((await screen(page))(9, 9)).toEqual([101, 101, 101]);
});

test('decode and readPixels reject with the cause, and work again once it is fixed', async () => {
  const page = await pageWith(servedFile(countingY4m(5)));
  const found = await page.evaluate(async () => {
    const found = [];
    for (const [name, value] of [
      ['frame-index', 9],
      ['frame-index', 'last'],
      ['frame-index', 2],
      ['crop', '0,0,999,1'],
      ['crop', ''],
      ['src', '/missing.y4m'],
      ['src', ''],
    ]) {
      element.setAttribute(name, value);
      const [decoded, read] = await Promise.allSettled([element.decode(), level()]);
      const message = decoded.reason?.message;
      found.push(message ? [message, read.status] : read.value);
    }
    return found;
  });
  const failed = (pattern) => [expect.stringMatching(pattern), 'rejected'];
  expect(found).toEqual([
    failed(/no frame 9/),
    failed(/frame-index must be a number/),
    2,
    failed(/crop/),
    2,
    failed(/404/),
    failed(/no src/),
  ]);
});

test('an element that is in no page loads for decode, and is not loaded again when it joins one', async () => {
  const file = servedFile(countingY4m(5, 40));
  browser.serve('/apart.y4m', file.handler);
  const page = await elementPage(browser);
  const found = await page.evaluate(async () => {
    const element = Object.assign(document.createElement('v4l2-canvas'), { src: '/apart.y4m', frameIndex: 2 });
    await element.decode();
    await next(document.body.appendChild(element), 'frame');
    return element.frameCount;
  });
  expect([found, (await screen(page))(9, 9)[0]]).toEqual([5, 42]);
  expect(file.asked.filter((range) => range === 'bytes=0-')).toHaveLength(1);
});

test('a file that is replaced, or grows, is opened again', async () => {
  const file = servedFile(countingY4m(3));
  const page = await pageWith(file);
  const step = (frameIndex) =>
    page.evaluate(
      async (frameIndex) => [await level(Object.assign(element, { frameIndex })), element.frameCount],
      frameIndex,
    );
  expect(await step(1)).toEqual([1, 3]);
  Object.assign(file, { bytes: countingY4m(3, 50), version: 2 });
  expect(await step(2)).toEqual([52, 3]);
  file.bytes = countingY4m(6, 50);
  expect(await step(5)).toEqual([55, 6]);
});

test('many elements do not use up the connections to a server that ignores ranges', async () => {
  const file = servedFile(countingY4m(4, 7), { ranges: false });
  const levels = await (await pageWith(file)).evaluate(() =>
    Promise.all(Array.from({ length: 12 }, (_, i) => level(add({ backend: 'cpu', src: `/clip.y4m?${i}` })))),
  );
  expect(levels).toEqual(Array(12).fill(7));
  await poll(() => file.open).toBe(0);
});
