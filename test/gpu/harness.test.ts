import { describe, expect, test } from 'vitest';
import { backends, stack, takeErrors, useBrowser } from '../support/browser';
import { renderOn } from '../support/render';
import { packFrame } from '../support/transfer';

const { newPage, render, serve } = useBrowser();
const grey = { pixelFormat: 'GREY', width: 2, height: 1, data: Uint8Array.of(0, 255) };

describe(`the stack is ${stack}`, () => {
  test('browser', async () => {
    const page = await newPage();
    expect(await page.browser().version()).toMatch(stack === 'firefox' ? /firefox/i : /chrome/i);
    expect(await page.evaluate(() => crossOriginIsolated)).toBe(true);
  });

  if (backends.includes('webgl2')) {
    test('WebGL2 driver', async () => {
      const page = await newPage();
      const found = await page.evaluate(() => {
        const gl = document.createElement('canvas').getContext('webgl2');
        const name = gl.getParameter(gl.getExtension('WEBGL_debug_renderer_info').UNMASKED_RENDERER_WEBGL);
        return { name, norm16: gl.getExtension('EXT_texture_norm16') !== null };
      });
      const [name, norm16] = {
        'chromium-llvmpipe': [/llvmpipe/, true],
        firefox: [/llvmpipe/, false],
      }[stack] ?? [/SwiftShader/, false];
      expect(found).toEqual({ name: expect.stringMatching(name), norm16 });
    });
  }

  if (backends.includes('webgpu')) {
    test('WebGPU adapter', async () => {
      const page = await newPage();
      const info = await page.evaluate(async () => {
        const { architecture, description, isFallbackAdapter } = (await navigator.gpu.requestAdapter()).info;
        return { architecture, description, isFallbackAdapter };
      });
      // Firefox does not name its adapter. Its only software one is lavapipe.
      expect(info).toMatchObject(stack === 'firefox' ? { isFallbackAdapter: true } : { architecture: 'swiftshader' });
    });
  }
});

const badGl = () => {
  globalThis.gl = document.createElement('canvas').getContext('webgl2');
  gl.enable(0);
};
const badGpu = async () => {
  globalThis.device = await (await navigator.gpu.requestAdapter()).requestDevice();
  device.createBuffer({ size: 4, usage: 0 });
};
const faults = [
  ['an uncaught exception', `void queueMicrotask(() => { throw new Error('boom'); })`, /boom/],
  ['an unhandled rejection', `void load('/reject.js')`, /boom/],
  ...(backends.includes('webgl2')
    ? [
        ['a GL error', `(${badGl})()`, /GL error 0x500/],
        ['a GL error that the page read', `(${badGl})(); gl.getError()`, /GL error 0x500/],
        ['a GL error before a loss', `(${badGl})(); gl.getExtension('WEBGL_lose_context').loseContext()`, /0x500/],
      ]
    : []),
  ...(backends.includes('webgpu')
    ? [
        ['a WebGPU error', `(${badGpu})()`, /WebGPU error/],
        ['a WebGPU error before destroy()', `(${badGpu})().then(() => device.destroy())`, /WebGPU error/],
      ]
    : []),
];

describe('errors in the page', () => {
  test.each(faults)('%s is noticed', async (_name, script, message) => {
    serve('/reject.js', `Promise.reject(new Error('boom'));`);
    const page = await newPage();
    await page.evaluate(script);
    // Only a rejection may be reported later than the call that caused it.
    if (script.includes('reject')) await expect.poll(async () => (await takeErrors(page)).join()).toMatch(message);
    else expect((await takeErrors(page)).join()).toMatch(message);
  });

  const [fault, message] = backends.includes('webgl2') ? [badGl, /GL error/] : [badGpu, /WebGPU error/];

  test.fails('one that is left fails the test', async () => {
    await (await newPage()).evaluate(fault);
  });

  test('one makes render reject', async () => {
    const page = await newPage();
    await page.evaluate(fault);
    await expect(renderOn(page, backends[0], grey)).rejects.toThrow(message);
  });
});

test('a frame reaches the page as it was', async () => {
  const { buffer } = Uint8Array.from({ length: 16 }, (_, i) => i);
  const data = [
    new Uint8Array(buffer, 3, 2),
    new Uint16Array(buffer, 6, 2),
    new DataView(buffer, 15),
    new SharedArrayBuffer(5),
  ];
  const page = await newPage();
  const arrived = await page.evaluate((packed) => {
    const { data } = unpackFrame(packed);
    return data.map((part) => [part.constructor.name, part.byteOffset ?? -1, part.byteLength, part[0] ?? -1]);
  }, packFrame({ data }));
  expect(arrived).toEqual([
    ['Uint8Array', 3, 2, 3],
    ['Uint16Array', 6, 4, 0x0706],
    ['DataView', 15, 1, -1],
    ['SharedArrayBuffer', -1, 5, -1],
  ]);
});

test("a test's own page is served with its headers, and watched", async () => {
  serve('/script.js', `try { eval('1'); } catch { throw new Error('no eval'); }`);
  const url = serve('/strict.html', '<script src="/script.js"></script>', {
    'content-security-policy': "default-src 'self'",
  });
  expect(await takeErrors(await newPage(url))).toContainEqual(expect.stringContaining('no eval'));
});

test.each(backends)('render gives pixels, the canvas and errors on %s', async (backend) => {
  const picture = Uint8ClampedArray.of(0, 0, 0, 255, 255, 255, 255, 255);
  const size = { width: 2, height: 1 };
  expect(await render(backend, grey, { shown: true })).toEqual({
    ...size,
    data: picture,
    shown: picture,
    canvas: size,
  });
  expect((await render(backend, grey, { type: 'float32' })).data).toEqual(Float32Array.of(0, 0, 0, 1, 1, 1, 1, 1));
  await expect(render(backend, { ...grey, height: 2 })).rejects.toMatchObject({
    name: 'FrameError',
    code: 'buffer-too-small',
  });
});
