import { describe, expect, test } from 'vitest';
import { backends, gpuApis, useBrowser } from '../support/browser';
import { elementPage, screen } from '../support/element-page';

const browser = useBrowser();

/** Defines `loseGpu()`, which takes the newest context or device away as a GPU reset would. */
function installLoss() {
  let newest = null;
  for (const { prototype } of [HTMLCanvasElement, OffscreenCanvas]) {
    const { getContext } = prototype;
    prototype.getContext = function (type, ...rest) {
      const context = getContext.call(this, type, ...rest);
      if (type === 'webgl2') newest = context;
      return context;
    };
  }
  globalThis.loseGpu = () => {
    if (!newest) return alive('device').at(-1).destroy();
    const switcher = newest.getExtension('WEBGL_lose_context');
    next(newest.canvas, 'webglcontextlost').then(() => setTimeout(() => switcher.restoreContext()));
    switcher.loseContext();
  };
}

async function lossPage() {
  const page = await elementPage(browser);
  await page.evaluate(installLoss);
  return page;
}

describe.each(gpuApis)('%s', (backend) => {
  test('a renderer says that it was lost, and rebuilds, every time', async () => {
    const log = await (await lossPage()).evaluate(async (backend) => {
      const log = [];
      const events = new EventTarget();
      const canvas = document.createElement('canvas');
      const renderer = await lib.createRenderer(canvas, {
        backend,
        onLost() {
          log.push('lost');
          renderer.draw(grey(2));
        },
        onRestored: () => events.dispatchEvent(new Event('restored')),
      });
      for (const level of [100, 200]) {
        renderer.draw(grey(0));
        loseGpu();
        renderer.draw(grey(1));
        await next(events, 'restored');
        renderer.draw(grey(level));
        log.push(shownPixel(canvas)[0], (await renderer.readPixels()).data[0]);
      }
      return log;
    }, backend);
    expect(log).toEqual(['lost', 100, 100, 'lost', 200, 200]);
  });

  test('the element puts its last picture back', async () => {
    const page = await lossPage();
    await page.evaluate(async (backend) => {
      const elements = [add({ backend }), add({ backend })];
      await Promise.all(elements.map((element, i) => show(element, grey(60 + i))));
      // Firefox never refreshes again if a device goes between a draw and its presentation.
      await refreshes();
      loseGpu();
      await Promise.all(elements.map((element) => next(element, 'frame')));
    }, backend);
    const at = await screen(page);
    expect([at(4, 4)[0], at(12, 4)[0]]).toEqual([60, 61]);
  });

  test('100 renderers leave nothing behind and evict no other', async () => {
    const result = await (await elementPage(browser)).evaluate(async (backend) => {
      let losses = 0;
      const options = { backend, onLost: () => losses++ };
      const other = await lib.createRenderer(document.createElement('canvas'), options);
      other.draw(grey(123));
      const before = alive().length;
      // Held on to, so that it is not the garbage collector that frees their contexts.
      const canvases = Array.from({ length: 100 }, () => document.createElement('canvas'));
      for (const [i, canvas] of canvases.entries()) {
        const renderer = await lib.createRenderer(canvas, options);
        // WebGL compiles anew for each context, which is slow on a software GPU.
        if (i % 10 === 0) renderer.draw(grey(i));
        renderer.destroy();
      }
      const level = (await other.readPixels()).data[0];
      const leaked = alive().length - before;
      other.destroy();
      await refreshes();
      return { losses, level, leaked, left: alive().length };
    }, backend);
    expect(result).toEqual({ losses: 0, level: 123, leaked: 0, left: 0 });
  });

  test('a canvas can be used again, in turn or overlapping, as when React mounts twice', async () => {
    const levels = await (await elementPage(browser)).evaluate(async (backend) => {
      const canvas = document.body.appendChild(document.createElement('canvas'));
      const open = () => lib.createRenderer(canvas, { backend });
      const levels = [];
      const use = (renderer) => {
        renderer.draw(grey(10 + levels.length));
        levels.push(shownPixel(canvas)[0]);
        renderer.destroy();
      };
      use(await open());
      use(await open());
      open().then((renderer) => renderer.destroy());
      use(await open());
      for (const renderer of await Promise.all([open(), open()])) use(renderer);
      await refreshes();
      return levels;
    }, backend);
    expect(levels).toEqual([10, 11, 12, 13, 14]);
  });
});

describe.each(backends.filter((backend) => backend === 'webgpu'))("a caller's device on %s", (backend) => {
  test('is never destroyed, and is replaced if it is lost', async () => {
    const result = await (await elementPage(browser)).evaluate(async (backend) => {
      const device = await (await navigator.gpu.requestAdapter()).requestDevice();
      const canvas = document.createElement('canvas');
      (await lib.createRenderer(canvas, { device })).destroy();
      const kept = alive('device').includes(device) && made.device === 1;
      const { promise, resolve } = Promise.withResolvers();
      const renderer = await lib.createRenderer(canvas, { backend, device, onRestored: resolve });
      device.destroy();
      await promise;
      renderer.draw(grey(88));
      return { kept, level: shownPixel(canvas)[0] };
    }, backend);
    expect(result).toEqual({ kept: true, level: 88 });
  });
});
