import { beforeAll, expect, inject, test } from 'vitest';
import { useBrowser } from '../support/browser';
import { compiledProject } from '../support/compiled';
import { example } from '../support/doc-examples';
import { INSTALL_TIMEOUT, installedPackage } from '../support/installed';
import { run } from '../support/run';

const browser = useBrowser();
beforeAll(installedPackage, INSTALL_TIMEOUT);

/** Runs one file with Node's test runner, and returns its TAP report. */
function runTests(folder, file) {
  const { executablePath, env } = inject('bundledBrowser');
  const all = { ...env, ...(executablePath && { PUPPETEER_EXECUTABLE_PATH: executablePath }) };
  return run(folder, process.execPath, ['--test-reporter=tap', file], { env: all, timeout: 110_000 });
}
const ONE_PASS = /^# pass 1\n# fail 0$/m;

test('the headless test passes', { timeout: 120_000 }, async () => {
  const folder = await compiledProject({ 'main.ts': example('testing.md', 'A headless test') }, ['puppeteer-core']);
  expect(await runTests(folder, 'main.js')).toMatch(ONE_PASS);
});

// A named back end never falls back to another, so a pass proves that this one works.
test.each(['webgpu', 'webgl2'])(
  'the Playwright recipe passes on %s, with no puppeteer-core',
  { timeout: 120_000 },
  async (backend) => {
    const recipe = example('testing.md', 'Playwright');
    expect(recipe).toContain('backend="webgpu"');
    const folder = await compiledProject({ 'main.ts': recipe.replace('"webgpu"', `"${backend}"`) }, [
      'playwright-core',
    ]);
    expect(await runTests(folder, 'main.js')).toMatch(ONE_PASS);
  },
);

test("the launch options suit both drivers in one project, and keep puppeteer's own keys", async () => {
  const source = `
    import { chromium } from 'playwright-core';
    import puppeteer from 'puppeteer-core';
    import { gpuLaunchOptions } from 'v4l2-canvas/puppeteer';
    const options = gpuLaunchOptions();
    await chromium.launch(options);
    await chromium.launch({ ...options, args: [...options.args, '--lang=en'] });
    options.headless = 'shell';
    options.dumpio = true;
    // @ts-expect-error
    options.timeout = 'long';
    await puppeteer.launch(options);`;
  await expect(compiledProject({ 'main.ts': source }, ['playwright-core', 'puppeteer-core'])).resolves.toBeTypeOf(
    'string',
  );
});

test('in a page, an ImageData can be encoded and compared', async () => {
  const page = await browser.newPage();
  const seen = await page.evaluate(async () => {
    const { compare, encode, testPattern } = await load('/lib/testing.js');
    const image = new ImageData(Uint8ClampedArray.of(1, 2, 3, 255), 1);
    const pattern = testPattern(8, 8);
    return {
      bytes: [...encode(image, { pixelFormat: 'BGR24' }).data],
      fromBlack: compare(image, new ImageData(1, 1)).maxDifference,
      fromItself: compare(new ImageData(pattern.data, 8), pattern).maxDifference,
    };
  });
  expect(seen).toEqual({ bytes: [3, 2, 1], fromBlack: 3, fromItself: 0 });
});
