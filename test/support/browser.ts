import puppeteer, { type Browser, type Page } from 'puppeteer-core';
import { afterAll, afterEach, beforeAll, expect, inject } from 'vitest';
import { pretendGpu } from './pretend-gpu';
import { renderOn } from './render';
import { startServer } from './server';
import { launchOptions } from './stacks';
import { installTransfer } from './transfer';
import { watchGpu } from './watch-gpu';

export {
  allBackendsInCi,
  backends,
  backendsFor,
  coarseSampler,
  everyCase,
  fewBackendsFor,
  formatsToRun,
  gpuApis,
  someOf,
  stack,
} from './stacks';

const uncaught = new WeakMap();

/** The page's GL, WebGPU and uncaught errors since the last call. Any that a test does not take fail it. */
export async function takeErrors(page) {
  const gpuErrors = page.isClosed() ? [] : await page.evaluate(() => globalThis.takeGpuErrors());
  return [...gpuErrors, ...uncaught.get(page).splice(0)];
}

/**
 * Call at the top level of a test file or a `describe`, which then has a browser and a loopback server of its own.
 * With a `pretence`, its pages see the GPU that `pretendGpu` makes of it.
 */
export function useBrowser(pretence?: Parameters<typeof pretendGpu>[0]) {
  let server: Awaited<ReturnType<typeof startServer>>;
  let browser: Browser;
  let renderPage: Promise<Page> | undefined;
  const testPages = [];

  async function open(url = '/', { lib = true } = {}) {
    const page = await browser.newPage();
    uncaught.set(page, []);
    page.on('pageerror', (error) => uncaught.get(page).push(`Uncaught: ${error?.message ?? error}`));
    await page.evaluateOnNewDocument(watchGpu);
    await page.evaluateOnNewDocument(installTransfer);
    if (pretence) await page.evaluateOnNewDocument(pretendGpu, pretence);
    await page.goto(new URL(url, server.origin).href);
    // As text, because Vitest rewrites import() in the functions of a test file.
    await page.evaluate('void (globalThis.load = (url) => import(new URL(url, location.href)))');
    if (lib) await page.evaluate(async () => void Object.assign(globalThis, { lib: await load('/lib/index.js') }));
    return page;
  }

  beforeAll(async () => {
    server = await startServer(inject('libraryFolder'));
    const { env, ...bundled } = inject('bundledBrowser');
    browser = await puppeteer.launch({
      ...launchOptions(),
      ...bundled,
      env: { ...process.env, ...env },
      networkEnabled: false,
    });
  });

  afterEach(async () => {
    const pages = testPages.splice(0);
    try {
      const errors = await Promise.all([...pages, await renderPage].filter(Boolean).map(takeErrors));
      expect(errors.flat(), 'errors in the page').toEqual([]);
    } finally {
      await Promise.all(pages.map((page) => page.isClosed() || page.close()));
    }
  });

  afterAll(async () => {
    await browser?.close();
    server?.close();
  });

  return {
    /**
     * Draws a frame and resolves to what `readPixels` gives. Options are `createRenderer`'s and `draw`'s, and:
     * `type`; `canvas: { width, height }`, the canvas's size before the draw; and `shown: true`, which adds `shown`
     * (the canvas's content as premultiplied RGBA) and `canvas` (its size) to the result. `read: false` skips `readPixels`,
     * which compiles a shader of its own.
     */
    async render(backend, frame, options) {
      renderPage ??= open();
      return renderOn(await renderPage, backend, frame, options);
    },

    /**
     * A page that lasts for this test. Its globals: `lib` (unless `{ lib: false }`), `load(url)` for `import(url)`,
     * `unpackFrame` and `packPixels`. A worker can import `/watch-gpu.js` to have a `takeGpuErrors()` of its own.
     */
    async newPage(url, options) {
      const page = await open(url, options);
      testPages.push(page);
      return page;
    },

    /** Serves text, bytes or a `(request, response)` handler at `path`, and returns its URL. */
    serve: (path, body, headers) => server.serve(path, body, headers),
  };
}
