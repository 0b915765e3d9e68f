// What a page fetches, when an app has bundled the installed package with a bundler's defaults.

import { readdirSync, readFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import webpack from 'webpack';
import { useBrowser } from '../support/browser';
import { INSTALL_TIMEOUT, installedPackage, newProject, runTool } from '../support/installed';
import { errorOf, frameSource } from '../support/package-frame';

const browser = useBrowser();

beforeAll(installedPackage, INSTALL_TIMEOUT);

const MOST_GZIPPED = { unscaled: 38_000, scaled: 41_500 };

const pageWith = (script) => `<!doctype html><body><script type="module" src="${script}"></script>`;
const vite = (folder) => runTool(folder, 'vite', ['build']);

async function withWebpack(folder, plugins = []) {
  const output = { path: join(folder, 'dist'), publicPath: '/' };
  const stats = await promisify(webpack)({ mode: 'production', context: folder, entry: './main.js', output, plugins });
  expect(stats.toJson('errors-only').errors).toEqual([]);
}

const unsplit = (folder) => withWebpack(folder, [new webpack.optimize.LimitChunkCountPlugin({ maxChunks: 1 })]);

/** Opens the app that is made of this script. `fetched` gains each script's text, and after `cut()` none can be had. */
async function openApp(bundle, source, files = {}) {
  const folder = await newProject({ 'index.html': pageWith('main.js'), 'main.js': source, ...files });
  await bundle(folder);
  const [dist, fetched] = [join(folder, 'dist'), []];
  let isCut = false;
  browser.serve('/index.html', pageWith('/main.js'));
  for (const file of readdirSync(dist, { recursive: true }).filter(extname)) {
    const text = readFileSync(join(dist, file), 'utf8');
    browser.serve(`/${file}`, (_, response) => {
      if (isCut) return response.destroy();
      if (file.endsWith('.js')) fetched.push(text);
      response.end(text);
    });
  }
  const page = await browser.newPage('/index.html', { lib: false });
  return {
    page,
    fetched,
    cut() {
      isCut = true;
    },
  };
}

const DRAW = `
import { createRenderer } from 'v4l2-canvas';
self.drawOn = async (backend, fit) => {
  const renderer = await createRenderer(new OffscreenCanvas(1, 1), { backend, fit });
  renderer.draw(${frameSource}, { chromaFilter: 'nearest' });
  return [...(await renderer.readPixels()).data];
};`;

const MARKS = { webgl2: '#version 300 es', webgpu: '@fragment', cpu: 'WebAssembly' };
const backendsIn = (texts) => Object.keys(MARKS).filter((backend) => texts.join().includes(MARKS[backend]));
const drawOn = (page, ...options) => page.evaluate((options) => self.drawOn(...options), options);

/** Shows a frame in an element, and resolves to the back end that drew it. */
const SHOW = `
self.element = document.body.appendChild(document.createElement('v4l2-canvas'));
element.draw(${frameSource});
self.shown = () => new Promise((resolve) => element.addEventListener('frame', () => resolve(element.activeBackend)));
self.first = shown();`;

describe.each([
  ['Vite', vite],
  ['webpack', withWebpack],
])('%s', (_, bundle) => {
  test('a page fetches each back end when it first wants it, and for WebGL2 at most 38 kB gzipped', async ({
    annotate,
  }) => {
    const { page, fetched, cut } = await openApp(bundle, DRAW);
    expect(errorOf(await drawOn(page, 'auto'))).toBeLessThanOrEqual(1);
    expect(backendsIn(fetched)).toEqual(['webgl2']);
    const size = () => fetched.reduce((sum, text) => sum + gzipSync(text).length, 0);
    const unscaled = size();
    expect(errorOf(await drawOn(page, 'auto', 'contain'))).toBeLessThanOrEqual(1);
    await annotate(`${unscaled} bytes gzipped, and ${size()} with a fit that scales`);
    expect(unscaled).toBeLessThanOrEqual(MOST_GZIPPED.unscaled);
    expect(size()).toBeLessThanOrEqual(MOST_GZIPPED.scaled);

    expect(errorOf(await drawOn(page, 'cpu'))).toBeLessThanOrEqual(1);
    expect(backendsIn(fetched)).toEqual(['webgl2', 'cpu']);
    cut();
    await expect(drawOn(page, 'webgpu')).rejects.toThrow("The code for 'webgpu' could not be loaded");
    expect(errorOf(await drawOn(page, 'webgl2'))).toBeLessThanOrEqual(1);
  });

  test('an element outlives the network and then the GPU', async () => {
    const { page, cut } = await openApp(bundle, `import 'v4l2-canvas/element';${SHOW}`);
    expect(await page.evaluate(() => first)).toBe('webgl2');
    cut();
    const next = await page.evaluate(() => {
      const gl = element.shadowRoot.querySelector('canvas').getContext('webgl2');
      const { getContext } = HTMLCanvasElement.prototype;
      HTMLCanvasElement.prototype.getContext = function (type, ...rest) {
        return type === 'webgl2' ? null : getContext.call(this, type, ...rest);
      };
      gl.getExtension('WEBGL_lose_context').loseContext();
      return shown();
    });
    expect(next).toBe('cpu');
  });
});

test('with no code splitting, one file has every back end', async () => {
  const { page, fetched } = await openApp(unsplit, DRAW);
  for (const backend of Object.keys(MARKS)) expect(errorOf(await drawOn(page, backend))).toBeLessThanOrEqual(1);
  expect(fetched).toHaveLength(1);
});

test("Vite's default worker, which cannot be split, draws too", async () => {
  const main = `
    const worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
    self.drawn = new Promise((resolve) => (worker.onmessage = ({ data }) => resolve(data)));`;
  const { page } = await openApp(vite, main, { 'worker.js': `${DRAW} drawOn('webgl2').then(postMessage);` });
  expect(errorOf(await page.evaluate(() => drawn))).toBeLessThanOrEqual(1);
});

test('a bundler keeps the bare import of v4l2-canvas/standalone', async () => {
  const { page } = await openApp(vite, `import 'v4l2-canvas/standalone';${SHOW}`);
  expect(await page.evaluate(() => first)).toBe('webgl2');
});
