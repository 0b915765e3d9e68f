import { describe, expect, test } from 'vitest';
import { backends, gpuApis, useBrowser } from '../support/browser';
import { elementPage, screen } from '../support/element-page';

const browser = useBrowser();

/**
 * Defines two globals in the page. `loseGpu({ restore })` loses every context and device, as a GPU reset would.
 * `refuse(...kinds)` makes later requests for those kinds of context fail.
 */
function installLoss() {
  const contexts = new Set();
  let refused = [];
  for (const { prototype } of [HTMLCanvasElement, OffscreenCanvas]) {
    const { getContext } = prototype;
    prototype.getContext = function (type, ...rest) {
      const context = refused.includes(type) ? null : getContext.call(this, type, ...rest);
      if (type === 'webgl2' && context) contexts.add(context);
      return context;
    };
  }
  if (navigator.gpu) {
    const requestAdapter = navigator.gpu.requestAdapter.bind(navigator.gpu);
    navigator.gpu.requestAdapter = async (options) => (refused.includes('webgpu') ? null : requestAdapter(options));
  }
  globalThis.refuse = (...kinds) => {
    refused = kinds;
  };
  globalThis.loseGpu = ({ restore = true } = {}) => {
    for (const device of alive('device')) device.destroy();
    for (const gl of [...contexts].filter((gl) => !gl.isContextLost())) {
      const extension = gl.getExtension('WEBGL_lose_context');
      if (restore) next(gl.canvas, 'webglcontextlost').then(() => setTimeout(() => extension.restoreContext()));
      extension.loseContext();
    }
  };
  /** Adds `count` elements that each show a different grey level, and waits until they are presented. */
  globalThis.showGrays = async (count, attributes) => {
    const elements = Array.from({ length: count }, () => add(attributes));
    await Promise.all(elements.map((element, i) => show(element, grey(60 + i))));
    // Firefox never refreshes again if a device is destroyed between a draw and its presentation.
    await refreshes();
    return elements;
  };
  /** Waits for every element's next `type` event, and rejects if that takes more than five seconds. */
  globalThis.nextWithinTimeout = (elements, type) =>
    new Promise((resolve, reject) => {
      Promise.all(elements.map((element) => next(element, type))).then(resolve);
      setTimeout(reject, 5000, new Error(`No ${type} event within five seconds`));
    });
}

async function lossPage() {
  const page = await elementPage(browser);
  await page.evaluate(installLoss);
  return page;
}

describe.each(gpuApis)('%s', (backend) => {
  test('a renderer reports every loss, and recovers from it', async () => {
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

  test('the element redraws its last picture after a loss', async () => {
    const page = await lossPage();
    await page.evaluate(async (backend) => {
      const elements = await showGrays(2, { backend });
      loseGpu();
      await Promise.all(elements.map((element) => next(element, 'frame')));
    }, backend);
    const pixelAt = await screen(page);
    expect([pixelAt(4, 4)[0], pixelAt(12, 4)[0]]).toEqual([60, 61]);
  });

  test('an element that cannot recover reports why, and recovers once the GPU is available', async () => {
    const result = await (await lossPage()).evaluate(async (backend) => {
      const [element] = await showGrays(1, { backend });
      refuse('webgl2', 'webgpu');
      loseGpu({ restore: false });
      const [{ message }] = await nextWithinTimeout([element], 'error');
      refuse();
      await nextWithinTimeout([element], 'frame');
      return [message, shownPixel(bitmapOf(element))[0], element.shadowRoot.querySelector('p').hidden];
    }, backend);
    expect(result).toEqual([expect.stringMatching(/lost and has not come back.*is not available/), 60, true]);
  });

  test('100 renderers leave nothing behind and evict no other', async () => {
    const result = await (await elementPage(browser)).evaluate(async (backend) => {
      let losses = 0;
      const options = { backend, onLost: () => losses++ };
      const other = await lib.createRenderer(document.createElement('canvas'), options);
      other.draw(grey(123));
      const before = alive().length;
      // The canvases stay referenced, so that the garbage collector cannot be what frees their contexts.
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

describe.each(gpuApis.filter((backend) => backend !== 'webgpu-compute'))("an 'auto' element on %s", (backend) => {
  const other = backend === 'webgl2' ? 'webgpu' : 'webgl2';

  test('moves to another back end when its own is lost permanently', async () => {
    const result = await (await lossPage()).evaluate(async (other) => {
      refuse(other);
      const elements = await showGrays(2);
      const before = elements[0].activeBackend;
      refuse('webgl2', 'webgpu');
      loseGpu({ restore: false });
      await nextWithinTimeout(elements, 'frame');
      return [before, ...elements.map((element) => [element.activeBackend, shownPixel(bitmapOf(element))[0]])];
    }, other);
    expect(result).toEqual([backend, ['cpu', 60], ['cpu', 61]]);
  });

  test('abandons a back end that is lost repeatedly', async () => {
    const used = await (await lossPage()).evaluate(async (other) => {
      refuse(other);
      const elements = await showGrays(1);
      const used = [];
      for (let loss = 0; loss < 3; loss++) {
        loseGpu();
        await nextWithinTimeout(elements, 'frame');
        await refreshes();
        used.push(elements[0].activeBackend);
      }
      return used;
    }, other);
    expect(used).toEqual([backend, backend, 'cpu']);
  });
});

describe.each(backends.filter((backend) => backend === 'webgl2'))('a %s context that is never restored', (backend) => {
  test.each([
    ['a few elements', 2],
    ['elements on the shared context', 6],
  ])('is replaced for %s, and no new element waits for it', async (_, count) => {
    const page = await lossPage();
    const lose = async (backend, count) => {
      const elements = await showGrays(count, { backend });
      loseGpu({ restore: false });
      const recovered = nextWithinTimeout(elements, 'frame');
      await show(add({ backend }), grey(60 + count));
      await recovered;
    };
    await page.evaluate(lose, backend, count);
    const pixelAt = await screen(page);
    const indices = [...Array(count + 1).keys()];
    expect(indices.map((i) => pixelAt(8 * i + 4, 4)[0])).toEqual(indices.map((i) => 60 + i));
  });
});

describe.each(backends.filter((backend) => backend === 'webgpu'))("a caller's device on %s", (backend) => {
  test('is never destroyed, and is replaced if it is lost', async () => {
    const result = await (await elementPage(browser)).evaluate(async (backend) => {
      const device = await (await navigator.gpu.requestAdapter()).requestDevice();
      const canvas = document.createElement('canvas');
      (await lib.createRenderer(canvas, { device })).destroy();
      const notDestroyed = alive('device').includes(device) && made.device === 1;
      const { promise, resolve } = Promise.withResolvers();
      const renderer = await lib.createRenderer(canvas, { backend, device, onRestored: resolve });
      device.destroy();
      await promise;
      renderer.draw(grey(88));
      return { notDestroyed, level: shownPixel(canvas)[0] };
    }, backend);
    expect(result).toEqual({ notDestroyed: true, level: 88 });
  });
});
