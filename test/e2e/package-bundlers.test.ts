// What a page fetches, when an app has bundled the installed package with a bundler's defaults.

import { readdirSync, readFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { beforeAll, expect, test } from 'vitest';
import webpack from 'webpack';
import { useBrowser } from '../support/browser';
import {
  checkout,
  INSTALL_TIMEOUT,
  installedPackage,
  NPM_INSTALL,
  newProject,
  runTool,
  writeProject,
} from '../support/installed';
import { oncePerRun } from '../support/once-per-run';
import { errorOf, frameSource } from '../support/package-frame';
import { run } from '../support/run';

const browser = useBrowser();

beforeAll(() => Promise.all([installedPackage(), olderBundlers()]), INSTALL_TIMEOUT);

const pageWith = (script) => `<!doctype html><body><script type="module" src="${script}"></script>`;
const vite = (folder) => runTool(folder, 'vite', ['build']);

async function withWebpack(folder) {
  const output = { path: join(folder, 'dist'), publicPath: '/' };
  const stats = await promisify(webpack)({ mode: 'production', context: folder, entry: './main.js', output });
  expect(stats.toJson('errors-only').errors).toEqual([]);
}

// These cannot be development dependencies, because a second Vite would take the place of the project's own `vite` command.
const OLDER_BUNDLERS = ['vite@7.3.8', 'rollup@4.71.1', '@rollup/plugin-node-resolve@16.1.0'];

const olderBundlers = () =>
  oncePerRun('bundlers', (tools) =>
    run(writeProject(tools), 'npm', [...NPM_INSTALL, '--ignore-scripts', ...OLDER_BUNDLERS]),
  );

const runOlder = async (folder, name, args) =>
  run(folder, join(await olderBundlers(), 'node_modules/.bin', name), args);
const vite7 = (folder) => runOlder(folder, 'vite', ['build']);

async function rollupToOneFile(folder) {
  const resolver = join(await olderBundlers(), 'node_modules/@rollup/plugin-node-resolve/dist/es/index.js');
  await runOlder(folder, 'rollup', [
    'main.js',
    '--file',
    'dist/main.js',
    '--format',
    'iife',
    '--plugin',
    `${resolver}={}`,
  ]);
}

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

const drawWith = (entry) => `
import { createRenderer } from '${entry}';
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

// Each limit is an alarm for a mistake, such as the viewer's code in the main entry. It is about 1.5 times today's size.
test.for([
  ['v4l2-canvas/webgl2', 80, ['webgl2']],
  ['v4l2-canvas', 115, ['webgl2', 'webgpu', 'cpu']],
  ['v4l2-canvas/element', 160, ['webgl2', 'webgpu', 'cpu']],
  ['v4l2-canvas/standalone', 170, ['webgl2', 'webgpu', 'cpu']],
  ['v4l2-canvas/files', 55, []],
  ['v4l2-canvas/testing', 35, []],
])('%s bundles to one file of under %d kB gzipped', async ([entry, limit, backends], { annotate }) => {
  const source = `import * as entry from '${entry}'; self.entry = entry;`;
  const folder = await newProject({ 'index.html': pageWith('main.js'), 'main.js': source });
  await vite(folder);
  const assets = join(folder, 'dist/assets');
  const scripts = readdirSync(assets).map((file) => readFileSync(join(assets, file), 'utf8'));
  const kilobytes = gzipSync(scripts.join()).length / 1000;
  await annotate(`${kilobytes.toFixed(1)} kB gzipped`);
  expect(scripts).toHaveLength(1);
  expect(scripts[0]).not.toMatch(/\bimport\(/);
  expect(backendsIn(scripts)).toEqual(backends);
  expect(kilobytes).toBeLessThan(limit);
});

test('the package has the shaders exactly as they are in the source', async () => {
  const { packageFolder } = await installedPackage();
  const dist = join(packageFolder, 'dist');
  const scripts = readdirSync(dist).filter((file) => file.endsWith('.js') && file !== 'v4l2-canvas.js');
  const code = scripts.map((file) => readFileSync(join(dist, file), 'utf8')).join();
  const shaders = readdirSync(join(checkout, 'shaders'));
  const literalOf = (name) => JSON.stringify(readFileSync(join(checkout, 'shaders', name), 'utf8'));
  expect(shaders.filter((name) => code.includes(literalOf(name)))).toEqual(shaders);
});

test.each([
  ['Vite', vite],
  ['webpack', withWebpack],
  ['Rollup with one output file', rollupToOneFile],
])('under %s, every back end draws and scales with no further request', async (_, bundle) => {
  const { page, fetched, cut } = await openApp(bundle, drawWith('v4l2-canvas'));
  cut();
  for (const backend of Object.keys(MARKS)) {
    for (const fit of ['resize', 'contain']) expect(errorOf(await drawOn(page, backend, fit))).toBeLessThanOrEqual(1);
  }
  expect(fetched).toHaveLength(1);
});

test.each([
  ['Vite', vite],
  ['Vite 7', vite7],
])("a worker draws under %s's defaults", async (_, bundle) => {
  const main = `
    const worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
    self.drawn = new Promise((resolve) => (worker.onmessage = ({ data }) => resolve(data)));`;
  const worker = `import 'v4l2-canvas/element'; ${drawWith('v4l2-canvas')} drawOn('webgl2').then(postMessage);`;
  const { page } = await openApp(bundle, main, { 'worker.js': worker });
  expect(errorOf(await page.evaluate(() => drawn))).toBeLessThanOrEqual(1);
});

test('v4l2-canvas/webgl2 draws, and says where the other back ends are', async () => {
  const { page } = await openApp(vite, drawWith('v4l2-canvas/webgl2'));
  expect(errorOf(await drawOn(page))).toBeLessThanOrEqual(1);
  expect(errorOf(await drawOn(page, 'webgl2', 'contain'))).toBeLessThanOrEqual(1);
  await expect(drawOn(page, 'cpu')).rejects.toThrow("For backend 'cpu', import createRenderer from 'v4l2-canvas'");
  await page.evaluate(() => Object.assign(OffscreenCanvas.prototype, { getContext: () => null }) && undefined);
  await expect(drawOn(page)).rejects.toThrow('WebGL2 is not available');
});

test('an element in one Rollup file outlives the network and then the GPU', async () => {
  const { page, cut } = await openApp(rollupToOneFile, `import 'v4l2-canvas/element';${SHOW}`);
  cut();
  expect(await page.evaluate(() => first)).toBe('webgl2');
  const next = await page.evaluate(() => {
    const gl = element.shadowRoot.querySelector('canvas').getContext('webgl2');
    const { getContext } = HTMLCanvasElement.prototype;
    HTMLCanvasElement.prototype.getContext = function (type, ...rest) {
      return type === 'webgl2' ? null : getContext.call(this, type, ...rest);
    };
    gl.getExtension('WEBGL_lose_context').loseContext();
    return shown();
  });
  expect(next).toBe('webgpu');
});

test('a bundler keeps the bare import of v4l2-canvas/standalone', async () => {
  const { page } = await openApp(vite, `import 'v4l2-canvas/standalone';${SHOW}`);
  expect(await page.evaluate(() => first)).toBe('webgl2');
});
