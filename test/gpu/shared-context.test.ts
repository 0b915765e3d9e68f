import { describe, expect, test } from 'vitest';
import { backends, gpuApis, useBrowser } from '../support/browser';
import { elementPage, screen } from '../support/element-page';

const browser = useBrowser();

/** Defines `counts`, which counts bitmaps taken and canvases resized, and `contexts()`, the live WebGL2 contexts. */
function countCanvasWork() {
  const counts = { bitmaps: 0, resizes: 0 };
  const all = new Set();
  const { transferToImageBitmap } = OffscreenCanvas.prototype;
  OffscreenCanvas.prototype.transferToImageBitmap = function () {
    counts.bitmaps++;
    return transferToImageBitmap.call(this);
  };
  for (const { prototype } of [HTMLCanvasElement, OffscreenCanvas]) {
    const { getContext } = prototype;
    prototype.getContext = function (type, ...rest) {
      const context = getContext.call(this, type, ...rest);
      if (type === 'webgl2') all.add(context);
      return context;
    };
    for (const side of ['width', 'height']) {
      const { set } = Object.getOwnPropertyDescriptor(prototype, side);
      Object.defineProperty(prototype, side, {
        set(value) {
          counts.resizes++;
          set.call(this, value);
        },
      });
    }
  }
  Object.assign(globalThis, { counts, contexts: () => [...all].filter((gl) => !gl.isContextLost()).length });
}

async function countingPage() {
  const page = await elementPage(browser);
  await page.evaluate(countCanvasWork);
  return page;
}

test.each(gpuApis)(
  'on %s, steady playback of many frames and elements of different sizes allocates nothing',
  async (backend) => {
    const page = await countingPage();
    const [settled, later] = await page.evaluate(async (backend) => {
      const elements = Array.from({ length: 12 }, (_, i) => add({ backend, width: 10 + i, height: 30 - i }));
      // Colour management takes the route with a scratch texture.
      const frameOf = (i) => ({ ...grey(20 * i, 40 + 2 * i, 40), transferFunction: 'srgb', colorspace: 'oprgb' });
      const play = async (every) => {
        await Promise.all(elements.map((element, i) => i % every || show(element, frameOf(i))));
        return { ...made, resizes: counts.resizes };
      };
      const settled = await play(1);
      for (const every of [1, 2, 5, 1]) await play(every);
      return [settled, await play(1)];
    }, backend);
    expect(later).toEqual(settled);
    const at = await screen(page);
    // Check the lower left and upper right corners, where a wrong offset in the atlas would show a neighbour's pixels.
    for (let i = 0, left = 0; i < 12; left += 10 + i++) {
      for (const corner of [at(left, 29), at(left + 9 + i, i)])
        expect(Math.abs(corner[2] - 20 * i)).toBeLessThanOrEqual(1);
    }
  },
);

describe.each(backends.filter((backend) => backend === 'webgl2'))('%s', (backend) => {
  test('a few elements draw straight into their canvases, and read from them', async () => {
    const result = await (await countingPage()).evaluate(async (backend) => {
      const few = Array.from({ length: 4 }, () => add({ backend }));
      await Promise.all(few.map((element, i) => show(element, grey(i))));
      const read = await Promise.all(few.map(async (element) => (await element.readPixels()).data[0]));
      return { read, contexts: contexts(), bitmaps: counts.bitmaps };
    }, backend);
    expect(result).toEqual({ read: [0, 1, 2, 3], contexts: 4, bitmaps: 0 });
  });

  test('many elements take one bitmap per refresh, and none once only a few are left', async () => {
    const result = await (await countingPage()).evaluate(async (backend) => {
      const elements = Array.from({ length: 20 }, () => add({ backend }));
      const play = async (level) => {
        counts.bitmaps = 0;
        await Promise.all(elements.map((element) => show(element, grey(level))));
        return { contexts: contexts(), bitmaps: counts.bitmaps, level: shownPixel(bitmapOf(elements[1]))[0] };
      };
      await play(10);
      const withAll = await play(20);
      for (const element of elements.splice(2)) element.remove();
      await refreshes();
      return [withAll, await play(30)];
    }, backend);
    expect(result).toEqual([
      { contexts: 1, bitmaps: 1, level: 20 },
      { contexts: 2, bitmaps: 0, level: 30 },
    ]);
  });

  test('elements that are added one at a time stay within five contexts', async () => {
    const alive = await (await countingPage()).evaluate(async (backend) => {
      for (let i = 0; i < 20; i++) await show(add({ backend }), grey(i));
      return contexts();
    }, backend);
    expect(alive).toBe(5);
  });

  test('translucent pictures from the shared context do not accumulate, and keep their orientation', async () => {
    const shown = await (await countingPage()).evaluate(async (backend) => {
      const elements = Array.from({ length: 5 }, () => add({ backend, alpha: 'keep' }));
      const frame = () => ({
        pixelFormat: 'RGBA32',
        width: 1,
        height: 2,
        data: Uint8Array.of(255, 0, 0, 85, 0, 255, 0, 255),
      });
      for (let i = 0; i < 2; i++) await Promise.all(elements.map((element) => show(element, frame())));
      return elements.map((element) => [0, 1].flatMap((y) => shownPixel(bitmapOf(element), 0, y)));
    }, backend);
    expect(shown).toEqual(Array(5).fill([255, 0, 0, 85, 0, 255, 0, 255]));
  });
});
