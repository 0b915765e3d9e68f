import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'vite';
import { beforeAll, expect, test } from 'vitest';
import { poll } from '../support/bridge';
import { useBrowser } from '../support/browser';
import { countingPage } from '../support/count-gpu';
import { example } from '../support/doc-examples';
import { screen } from '../support/element-page';
import { INSTALL_TIMEOUT, installedPackage, newProject } from '../support/installed';
import { filled, join as joinBytes } from '../support/recordings';
import { run } from '../support/run';

const browser = useBrowser();

beforeAll(installedPackage, INSTALL_TIMEOUT);

/** Bundles one of a project's files, with React's warnings left in, and gives the result's path. */
async function bundle(root, entry, options) {
  await build({
    root,
    configFile: false,
    logLevel: 'error',
    define: { 'process.env.NODE_ENV': '"development"' },
    build: {
      minify: false,
      emptyOutDir: false,
      lib: { entry, formats: ['es'], fileName: 'page' },
      rolldownOptions: { output: { codeSplitting: false } },
      ...options,
    },
  });
  return join(root, 'dist', options?.ssr ? entry.replace(/\.\w+$/, '.js') : 'page.js');
}

/** A page whose globals are what `main.jsx` exports. */
async function pageWith(project, body = '') {
  browser.serve('/main.js', readFileSync(await bundle(project, 'main.jsx')));
  browser.serve('/page.html', `<!doctype html><body style="margin: 0; line-height: 0">${body}`);
  const page = await countingPage(browser, '/page.html', { lib: false });
  await page.evaluate(async () => void Object.assign(globalThis, await load('/main.js')));
  return page;
}

test('React: rendered on a server, it shows its picture, hydrates without a warning, and follows its props', async () => {
  const nv12 = (luma) => [filled(640 * 480, luma), filled(640 * 240, 128)];
  browser.serve('/capture.raw', joinBytes([16, 235, 126].flatMap(nv12)));
  const files = {
    'recipe.tsx': example('recipes.md', 'React'),
    'server.jsx': `import { renderToString } from 'react-dom/server';
      import { Capture } from './recipe';
      console.log(renderToString(<Capture url="/capture.raw" index={1} />));`,
    'main.jsx': `import { StrictMode } from 'react';
      import { hydrateRoot } from 'react-dom/client';
      import { Camera, Capture } from './recipe';
      export const warnings = [];
      console.error = (...words) => warnings.push(words.join(' '));
      const strict = (child) => <StrictMode>{child}</StrictMode>;
      const capture = (index) => strict(<Capture url="/capture.raw" index={index} />);
      const root = hydrateRoot(document.querySelector('main'), capture(1));
      export const step = (index) => root.render(capture(index));
      export const live = (frame) => root.render(strict(<Camera frame={frame} />));`,
  };
  const project = await newProject(files, ['react', 'react-dom']);
  const html = await run(project, 'node', [
    await bundle(project, 'server.jsx', { ssr: true, lib: { entry: 'server.jsx', formats: ['es'] } }),
  ]);
  expect(html).toContain('pixelFormat="NV12"');
  const page = await pageWith(project, `<main>${html.trim()}</main>`);
  const shown = async () => (await screen(page))(100, 100);
  await poll(shown).toEqual([255, 255, 255]);
  await page.evaluate(() => step(2));
  await poll(shown).toEqual([128, 128, 128]);
  await page.evaluate(() => step(undefined));
  await poll(shown).toEqual([0, 0, 0]);
  await page.evaluate(() => live(grey(77)));
  await poll(shown).toEqual([77, 77, 77]);
  expect(await page.evaluate('warnings')).toEqual([]);
});

test('three.js: the texture has the right colours, the right way up, at any size', async () => {
  const files = {
    'recipe.ts': example('recipes.md', 'A three.js texture'),
    'main.jsx': `export * from './recipe'; export { Scene, Camera, WebGLRenderer } from 'three';`,
  };
  const page = await pageWith(await newProject(files, ['three']));
  const found = await page.evaluate(async () => {
    const { texture, update } = await createFrameTexture();
    const [three, scene] = [new WebGLRenderer(), Object.assign(new Scene(), { background: texture })];
    three.setSize(8, 8);
    return [1, 3].map((width) => {
      const row = (colour) => Array(width).fill(colour).flat();
      update({
        pixelFormat: 'BGR24',
        width,
        height: 2,
        data: Uint8Array.from([...row([30, 60, 200]), ...row([width, 128, 0])]),
      });
      three.render(scene, new Camera());
      return [0, 7].map((y) => shownPixel(three.domElement, 0, y));
    });
  });
  expect(found).toEqual(
    [1, 3].map((blue) => [
      [200, 60, 30, 255],
      [0, 128, blue, 255],
    ]),
  );
});

test('MediaStream: a <video> plays the frames', async () => {
  const files = { 'recipe.ts': example('recipes.md', 'A MediaStream'), 'main.jsx': `export * from './recipe';` };
  const page = await pageWith(await newProject(files), '<video autoplay muted></video>');
  await page.evaluate(async () => {
    Object.assign(globalThis, await createFrameStream(grey(40, 64, 48)));
    document.querySelector('video').srcObject = stream;
  });
  await poll(async () => (await screen(page))(30, 30)).toEqual([40, 40, 40]);
  await page.evaluate(() => push(grey(200, 64, 48)));
  await poll(async () => (await screen(page))(30, 30)).toEqual([200, 200, 200]);
});

test('ROS: a message that rosbridge splits into fragments is drawn', async () => {
  const files = { 'recipe.ts': example('adapters.md', 'ROS'), 'main.jsx': `export * from './recipe';` };
  const page = await pageWith(await newProject(files), '<canvas width="8" height="8"></canvas>');
  await page.evaluate(async () => {
    globalThis.WebSocket = class {
      constructor() {
        globalThis.rosbridge = this;
      }
    };
    await watch(document.querySelector('canvas'), '/image');
  });
  for (const code of [40, 200]) {
    const msg = { width: 8, height: 8, step: 8, encoding: 'mono8', data: Buffer.alloc(64, code).toString('base64') };
    const text = JSON.stringify({ op: 'publish', msg });
    const total = (text.length - 1) / 50 + 1;
    const fragments = text.match(/.{1,50}/g).map((data, num) => JSON.stringify({ op: 'fragment', data, num, total }));
    await page.evaluate((all) => {
      for (const data of all) rosbridge.onmessage({ data });
    }, fragments);
    await poll(async () => (await screen(page))(4, 4)).toEqual([code, code, code]);
  }
});

test.each(['jsdom', 'happy-dom'])('in %s, the element can be made, drawn to and read', async (environment) => {
  const files = {
    'element.test.js': `import { expect, test } from 'vitest';
      import 'v4l2-canvas/element';
      test('it works', async () => {
        const element = Object.assign(document.createElement('v4l2-canvas'), { pixelFormat: 'GREY', frameWidth: 1, frameHeight: 1 });
        const faults = [];
        element.addEventListener('error', ({ message }) => faults.push(message));
        document.body.append(element);
        element.src = 'data:,A';
        expect((await element.readPixels()).data[0]).toBe(65);
        element.draw({ data: Uint8Array.of(7) });
        await element.decode();
        expect([...(await element.readPixels()).data]).toEqual([7, 7, 7, 255]);
        element.remove();
        expect([element.getAttribute('pixel-format'), faults]).toEqual(['GREY', []]);
      });`,
  };
  const project = await newProject(files, ['vitest', environment]);
  const args = ['node_modules/vitest/vitest.mjs', 'run', '--environment', environment];
  expect(await run(project, 'node', args)).toMatch(/Tests.*1 passed/);
});
