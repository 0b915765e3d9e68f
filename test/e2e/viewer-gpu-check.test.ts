import { build } from 'vite';
import { beforeAll, expect, test, vi } from 'vitest';
import { formats } from '../../src/index';
import { backends, useBrowser } from '../support/browser';

const browser = useBrowser();
// Each check compiles a shader for every format.
vi.setConfig({ testTimeout: 240_000 });

beforeAll(async () => {
  const { output } = await build({ mode: 'production', logLevel: 'error', build: { write: false } });
  const headers = { 'content-security-policy': "default-src 'self'; img-src data:" };
  for (const file of output) browser.serve(`/viewer/${file.fileName}`, file.code ?? file.source, headers);
});

/** Paused and on the CPU, so that every GPU call is the check's. */
const LINK = '#v=1&source=scene&backend=cpu&frame=3';

/** Runs in the page, and removes the APIs that are unavailable over plain HTTP. */
function asOverHttp() {
  delete Navigator.prototype.gpu;
  delete Navigator.prototype.clipboard;
  Object.defineProperty(globalThis, 'isSecureContext', { value: false });
}

/** Runs in the page. Defines `held()`, the count of GL contexts and WebGPU devices that are alive. */
function countGpuHandles() {
  const [contexts, devices] = [new Set(), new Set()];
  const { getContext } = HTMLCanvasElement.prototype;
  HTMLCanvasElement.prototype.getContext = function (...args) {
    const context = getContext.apply(this, args);
    if (context instanceof WebGL2RenderingContext) contexts.add(context);
    return context;
  };
  const { requestDevice } = GPUAdapter.prototype;
  GPUAdapter.prototype.requestDevice = async function (...args) {
    const device = await requestDevice.apply(this, args);
    devices.add(device);
    device.lost.then(() => devices.delete(device));
    return device;
  };
  globalThis.held = () => [...contexts].filter((gl) => !gl.isContextLost()).length + devices.size;
}

/** Starts the check from the keyboard, after running `scripts` in the page. */
async function startCheck(...scripts) {
  const page = await browser.newPage(`/viewer/index.html${LINK}`, { lib: false });
  await page.waitForFunction(() => document.querySelector('#status').textContent.endsWith('cpu'));
  for (const script of [countGpuHandles, ...scripts]) await page.evaluate(script);
  await page.keyboard.press('u');
  return {
    page,
    expectAllFreed: () => expect.poll(() => page.evaluate(() => held()), { timeout: 10_000 }).toBe(0),
    async report() {
      await page.waitForSelector('#copy-report:enabled', { timeout: 0 });
      return page.$eval('#check-report', (box) => box.value);
    },
  };
}

const timesOf = (backend) => new RegExp(`^${backend}( +\\d+(\\.\\d)?){4}$`, 'm');

test('a working GPU passes, and the report can be copied', async () => {
  const present = backends.filter((backend) => backend !== 'cpu');
  const { page, report, expectAllFreed } = await startCheck();
  const text = await report();
  expect(text.split('\n')[0], text).toBe(`Passed on ${present.join(', ')}.`);
  for (const backend of present) expect(text).toContain(`\n${backend}: passed. ${formats.length} formats and`);
  for (const backend of [...present, 'cpu']) expect(text).toMatch(timesOf(backend));
  expect(text).toContain(`Browser: ${await page.evaluate(() => navigator.userAgent)}`);
  expect(text).toMatch(/^WebGL2 GPU: .*SwiftShader.*; textures up to \d+; a software GPU$/m);
  expect(text).toMatch(/^WebGPU GPU: .*swiftshader.*; a software GPU$/m);
  expect(text).toContain("'auto' picks: webgl2");
  expect(text).not.toContain('failures may be false');
  await expectAllFreed();
  expect(await page.evaluate(() => location.hash)).toBe(LINK);

  await page.evaluate(() => {
    delete Navigator.prototype.clipboard;
    addEventListener('copy', (event) =>
      Object.assign(globalThis, { copied: event.clipboardData.getData('text/plain') }),
    );
  });
  await page.focus('#copy-report');
  await page.keyboard.press('Enter');
  expect((await page.evaluate(() => globalThis.copied)).trim()).toBe(text.trim());
});

test('a GPU that corrupts some uploads fails those formats, and an absent back end is missing', async () => {
  const { report } = await startCheck(asOverHttp, () => {
    const { texSubImage2D } = WebGL2RenderingContext.prototype;
    WebGL2RenderingContext.prototype.texSubImage2D = function (...args) {
      texSubImage2D.apply(
        this,
        args.map((arg) => (arg instanceof Uint32Array ? arg.map((word) => ~word) : arg)),
      );
    };
  });
  const text = await report();
  expect(text).toMatch(/^FAILED on webgl2\.\n/);
  const [, wrong] = /^- Wrong, by up to \d+ codes: (.*)$/m.exec(text);
  expect(wrong).toMatch(/\bARGB2101010 \(\d+\)/);
  expect(wrong).not.toMatch(/\b(GREY|NV12|YUYV) \(/);
  expect(text).not.toMatch(timesOf('webgl2'));
  for (const backend of ['webgpu', 'webgpu-compute']) {
    expect(text).toContain(`\n${backend}: missing. WebGPU is not available: it needs HTTPS or localhost.`);
  }
});

test('a blank canvas, an error and a loss are failures, and the check goes on', async () => {
  const { report, expectAllFreed } = await startCheck(() => {
    const gl = WebGL2RenderingContext.prototype;
    const { drawArrays } = gl;
    let shown = 0;
    gl.drawArrays = function (...args) {
      if (this.getParameter(this.FRAMEBUFFER_BINDING)) return drawArrays.apply(this, args);
      if (++shown === 15) throw new Error('<b>Out of order</b>');
      if (shown === 16) this.getExtension('WEBGL_lose_context').loseContext();
    };
    GPUDevice.prototype.createShaderModule = new Proxy(GPUDevice.prototype.createShaderModule, {
      apply(create, device, args) {
        device.destroy();
        return create.apply(device, args);
      },
    });
  });
  const text = await report();
  const names = formats.map(({ name }) => name);
  expect(text).toMatch(/^FAILED on webgl2, webgpu, webgpu-compute\.\n/);
  expect(text).toMatch(
    new RegExp(
      `^- Wrong on the canvas only, by up to 255 codes: ${names[0]} .* ${names[11]} \\(255\\) and 2 more$`,
      'm',
    ),
  );
  expect(text).toContain(`- Error in ${names[14]}: <b>Out of order</b>`);
  expect(text).toContain(`- Stopped at ${names[15]}: The context was lost.`);
  expect(text.match(/^- Stopped at \w+: The device was lost\.$/gm), text).toHaveLength(2);
  expect(text).toMatch(timesOf('cpu'));
  await expectAllFreed();
});

test('closing the dialog stops the check, even while the GPU does not answer', async () => {
  const { page, expectAllFreed } = await startCheck(() => {
    const { getContext } = HTMLCanvasElement.prototype;
    HTMLCanvasElement.prototype.getContext = function (type, ...rest) {
      return type === 'webgl2' ? null : getContext.call(this, type, ...rest);
    };
    globalThis.reads = 0;
    GPUBuffer.prototype.mapAsync = () => new Promise(() => globalThis.reads++);
  });
  await page.waitForFunction(() => reads === 1);
  expect(await page.evaluate(() => held())).toBe(1);
  await page.keyboard.press('Escape');
  await expectAllFreed();

  // If the first check had kept running, it would make the second read, and on the next back end.
  await page.click('#check-gpu');
  await page.waitForFunction(() => reads > 1);
  expect(await page.$eval('#check-status', (status) => status.textContent)).toBe('Checking webgpu…');
  expect((await page.$eval('#check-report', (box) => box.value)).match(/^webg.*/gm)).toEqual([
    expect.stringMatching(/^webgl2: missing\. WebGL2 is not available/),
  ]);
  await page.click('#check-dialog [type=submit]');
  await expectAllFreed();
  expect(await page.evaluate(() => reads)).toBe(2);
});
