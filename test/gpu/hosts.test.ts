import { describe, expect, test } from 'vitest';
import { backends, takeErrors, useBrowser } from '../support/browser';

const browser = useBrowser();

const worker = `
import '/watch-gpu.js';
import { createRenderer } from '/lib/index.js';
import '/lib/element.js';

onmessage = async ({ data: { backend, canvas } }) => {
  try {
    const renderer = await createRenderer(canvas, { backend });
    const wasm = (shared) => new WebAssembly.Memory({ initial: 1, maximum: 2, shared }).buffer;
    const levels = [];
    for (const buffer of [new SharedArrayBuffer(99), wasm(false), wasm(true)]) {
      const data = new Uint8Array(buffer, 7, 6);
      data.fill(128).fill(50 + levels.length, 0, 4);
      renderer.draw({ pixelFormat: 'NV12', width: 2, height: 2, quantization: 'full', data });
      levels.push((await renderer.readPixels()).data[0]);
    }
    postMessage({ levels, errors: await takeGpuErrors() });
  } catch (error) {
    postMessage(String(error));
  }
};`;

const strictPage = `
import { createRenderer } from '/lib/index.js';
import '/lib/element.js';

const violations = [];
addEventListener('securitypolicyviolation', (event) => violations.push(event.blockedURI));
const frame = { pixelFormat: 'Y10P', width: 4, height: 2, data: new Uint8Array(10).fill(255) };
globalThis.result = Promise.all(new URLSearchParams(location.search).getAll('backend').map(async (backend) => {
  const renderer = await createRenderer(document.createElement('canvas'), { backend });
  renderer.draw(frame);
  const element = document.body.appendChild(Object.assign(document.createElement('v4l2-canvas'), { backend }));
  element.draw(frame);
  await new Promise((resolve) => element.addEventListener('frame', resolve));
  return [(await renderer.readPixels()).data[0], element.offsetWidth];
})).then((drawn) => ({ drawn, violations }));`;

describe.each(backends)('%s', (backend) => {
  test('draws in a module worker, from shared and WASM memory', async () => {
    browser.serve('/worker.js', worker);
    const result = await (await browser.newPage()).evaluate((backend) => {
      const canvas = document.body.appendChild(document.createElement('canvas')).transferControlToOffscreen();
      const worker = new Worker('/worker.js', { type: 'module' });
      worker.postMessage({ backend, canvas }, [canvas]);
      return new Promise((resolve) => {
        worker.onmessage = worker.onerror = (event) => resolve(event.data ?? event.message);
      });
    }, backend);
    expect(result).toEqual({ levels: [50, 51, 52], errors: [] });
  });
});

test.each([
  ['a GPU', backends.filter((backend) => backend !== 'cpu'), '', []],
  ['the CPU, which tries WebAssembly once', ['cpu'], '', ['wasm-eval']],
  ['the CPU, with WebAssembly allowed', ['cpu'], "'wasm-unsafe-eval'", []],
])('works under a policy that allows neither eval nor anything inline, on %s', async (_, used, allowed, violations) => {
  browser.serve('/strict.js', strictPage);
  browser.serve('/strict.html', '<!doctype html><body><script type="module" src="/strict.js"></script>', {
    'content-security-policy': `default-src 'self' ${allowed}; require-trusted-types-for 'script'`,
  });
  const page = await browser.newPage(`/strict.html?${used.map((each) => `backend=${each}`).join('&')}`, { lib: false });
  expect(await page.evaluate(() => result)).toEqual({ drawn: used.map(() => [255, 4]), violations });
  // Firefox also reports a violation as the page's error.
  expect((await takeErrors(page)).filter((error) => !/blocked WebAssembly/.test(error))).toEqual([]);
});

describe.each(backends.filter((backend) => backend.startsWith('webgpu')))('createTextureConverter, %s', (backend) => {
  /** Converts a 2×1 frame, and gives the target's first row or the error's message. */
  async function convertInto(targets) {
    return (await browser.newPage()).evaluate(
      async (backend, targets) => {
        const device = await (await navigator.gpu.requestAdapter()).requestDevice();
        const converter = lib.createTextureConverter(device, { alpha: 'keep' });
        const needed = backend === 'webgpu' ? 'RENDER_ATTACHMENT' : 'STORAGE_BINDING';
        const rows = [];
        for (const { format, width = 2, usage = needed } of targets) {
          const texture = device.createTexture({
            size: [width, 1],
            format,
            usage: GPUTextureUsage[usage] | GPUTextureUsage.COPY_SRC,
          });
          try {
            converter.convert(
              { pixelFormat: 'RGBA32', width: 2, height: 1, data: Uint8Array.of(10, 20, 30, 255, 200, 100, 0, 51) },
              texture,
            );
          } catch (error) {
            rows.push(error.message);
            continue;
          }
          const buffer = device.createBuffer({ size: 256, usage: GPUBufferUsage.COPY_DST | GPUBufferUsage.MAP_READ });
          const encoder = device.createCommandEncoder();
          encoder.copyTextureToBuffer({ texture }, { buffer }, [width, 1]);
          device.queue.submit([encoder.finish()]);
          await buffer.mapAsync(GPUMapMode.READ);
          const floats = format === 'rgba32float';
          const values = new (floats ? Float32Array : Uint8Array)(buffer.getMappedRange(), 0, 4 * width);
          rows.push([...values].map((value) => (floats ? Math.round(255 * value) : value)));
        }
        converter.destroy();
        return rows;
      },
      backend,
      targets,
    );
  }

  test("fills an app's own texture, or says why it cannot", async () => {
    const row = [10, 20, 30, 255, 200, 100, 0, 51];
    const render = 'RENDER_ATTACHMENT';
    const cases = [
      [{ format: 'rgba8unorm' }, row],
      [{ format: 'rgba32float' }, row],
      [{ format: 'rgba8unorm-srgb', usage: render }, row],
      [{ format: 'bgra8unorm', usage: render }, [30, 20, 10, 255, 0, 100, 200, 51]],
      // The mean of the two, weighted by alpha.
      [{ format: 'rgba8unorm', width: 1, usage: render }, [42, 33, 25, 153]],
      [
        { format: 'rgba8unorm', width: 1, usage: 'STORAGE_BINDING' },
        expect.stringContaining('RENDER_ATTACHMENT to scale'),
      ],
      [{ format: 'rgba8unorm', usage: 'TEXTURE_BINDING' }, expect.stringContaining('target.usage must include')],
      [{ format: 'rgba8uint' }, expect.stringContaining('target.format must be')],
    ];
    expect(await convertInto(cases.map(([target]) => target))).toEqual(cases.map(([, expected]) => expected));
  });
});
