import { describe, expect, test } from 'vitest';
import { allBackendsInCi, backends, gpuApis, useBrowser } from '../support/browser';
import { countingPage } from '../support/count-gpu';

const browser = useBrowser();
const inPage = async (run, ...args) => (await countingPage(browser)).evaluate(run, ...args);

describe.each(allBackendsInCi('contract'))('%s', (backend) => {
  test('a bad frame leaves the last picture, and the caller may reuse its buffer after draw', async () => {
    const result = await inPage(async (backend) => {
      const canvas = document.createElement('canvas');
      const renderer = await lib.createRenderer(canvas, { backend });
      const frame = grey(77);
      renderer.draw(frame);
      frame.data.fill(0);
      let code = '';
      try {
        renderer.draw({ ...frame, width: 64 });
      } catch (error) {
        code = error.code;
      }
      const shown = shownPixel(canvas);
      await new Promise((resolve) => setTimeout(resolve, 100));
      const { data } = await renderer.readPixels();
      return { backend: renderer.backend, code, shown, width: canvas.width, read: [...data.slice(0, 4)] };
    }, backend);
    const pixel = [77, 77, 77, 255];
    expect(result).toEqual({ backend, code: 'buffer-too-small', shown: pixel, width: 8, read: pixel });
  });

  test('readPixels returns the picture at the time of the call, and rejects if there is none', async () => {
    const result = await inPage(async (backend) => {
      const renderer = await lib.createRenderer(document.createElement('canvas'), { backend });
      const early = await renderer.readPixels().catch(String);
      const reads = [10, 20].map((level) => {
        renderer.draw(grey(level));
        return renderer.readPixels();
      });
      const levels = (await Promise.all(reads)).map(({ data }) => data[0]);
      renderer.destroy();
      renderer.destroy();
      return { early, levels, late: await renderer.readPixels().catch(String) };
    }, backend);
    expect(result).toEqual({
      early: expect.stringContaining('nothing has been drawn'),
      levels: [10, 20],
      late: expect.stringContaining('destroyed'),
    });
  });

  test("a draw's options apply to that draw only", async () => {
    const levels = await inPage(async (backend) => {
      const renderer = await lib.createRenderer(document.createElement('canvas'), { backend, levels: { white: 51 } });
      const seen = [];
      for (const options of [undefined, { levels: { white: 85 } }, { levels: undefined }]) {
        renderer.draw({ pixelFormat: 'GREY', width: 1, height: 1, data: Uint8Array.of(10) }, options);
        seen.push((await renderer.readPixels()).data[0]);
      }
      return seen;
    }, backend);
    expect(levels).toEqual([50, 30, 50]);
  });

  test('pixelAspect changes the shape on screen and nothing else', async () => {
    const sizes = await inPage(async (backend) => {
      const canvas = document.body.appendChild(document.createElement('canvas'));
      const renderer = await lib.createRenderer(canvas, { backend });
      return [2, 1].map((pixelAspect) => {
        renderer.draw({ ...grey(0, 40, 40), pixelAspect });
        return [canvas.width, canvas.height, canvas.clientWidth / canvas.clientHeight];
      });
    }, backend);
    expect(sizes).toEqual([
      [40, 40, 2],
      [40, 40, 1],
    ]);
  });

  test('a resizable buffer is drawn like any other', async () => {
    const level = await inPage(async (backend) => {
      const renderer = await lib.createRenderer(document.createElement('canvas'), { backend });
      const data = new ArrayBuffer(96, { maxByteLength: 200 });
      new Uint8Array(data).set(grey(33).data);
      renderer.draw({ ...grey(0), data });
      return (await renderer.readPixels()).data[0];
    }, backend);
    expect(level).toBe(33);
  });
});

test.each(backends)('on %s, a canvas of no size shows nothing but can be read', async (backend) => {
  const levels = await inPage(async (backend) => {
    const canvas = Object.assign(document.createElement('canvas'), { width: 0 });
    const renderer = await lib.createRenderer(canvas, { backend, fit: 'contain' });
    renderer.draw(grey(44));
    const read = (await renderer.readPixels()).data[0];
    canvas.width = 150;
    renderer.draw(grey(55));
    return [read, shownPixel(canvas)[0]];
  }, backend);
  expect(levels).toEqual([44, 55]);
});

describe.each(gpuApis)('resources on %s', (backend) => {
  test('a repeated format and size allocates nothing, and a new size compiles nothing', async () => {
    const [first, again, resized] = await inPage(async (backend) => {
      const renderer = await lib.createRenderer(document.createElement('canvas'), { backend });
      const countAfter = (...frames) => {
        for (const frame of frames) renderer.draw(frame);
        return { ...made };
      };
      const settings = { chromaSiting: 'left', ycbcrEncoding: '709', crop: { x: 1, y: 1, width: 3, height: 3 } };
      return [
        countAfter(grey(1), grey(1, 16)),
        countAfter(grey(2), grey(2, 16), { ...grey(3), ...settings }),
        countAfter(grey(4, 33, 7)),
      ];
    }, backend);
    expect(first).toMatchObject({ texture: 4, program: 1 });
    expect(again).toEqual(first);
    expect(resized.program).toBe(1);
  });

  test('caches are bounded', async () => {
    const result = await inPage(async (backend) => {
      const renderer = await lib.createRenderer(document.createElement('canvas'), { backend });
      const data = new Uint8Array(4096);
      const names = lib.formats
        .filter(({ family }) => family === 'rgb')
        .slice(0, 34)
        .map(({ name }) => name);
      for (const [i, pixelFormat] of [...names, names[0]].entries())
        renderer.draw({ pixelFormat, width: i + 1, height: 1, data });
      await renderer.readPixels();
      return { textures: alive('texture').length, programs: alive('program').length, compiled: made.program };
    }, backend);
    expect(result.textures).toBeLessThanOrEqual(8);
    expect(result.programs).toBeLessThanOrEqual(32);
    // The first format's program was evicted from the cache before that format was drawn again.
    expect(result.compiled).toBeGreaterThanOrEqual(35);
  });

  test("planes go to the GPU from the caller's own memory", async () => {
    const copied = await inPage(async (backend) => {
      const renderer = await lib.createRenderer(document.createElement('canvas'), { backend });
      const data = new Uint8Array(65536);
      return ['YUV420', 'NV12', 'YUYV', 'Y210', 'YUV24', 'NV12MT_16X16', 'MT2110T', 'SRGGB10P'].filter(
        (pixelFormat) => {
          uploaded.length = 0;
          renderer.draw({ pixelFormat, width: 34, height: 33, bytesPerLine: 320, data });
          return uploaded.length === 0 || uploaded.some((buffer) => buffer !== data.buffer);
        },
      );
    }, backend);
    expect(copied).toEqual([]);
  });

  test('a frame too large for the device is refused before any texture is created', async () => {
    const result = await inPage(async (backend) => {
      const renderer = await lib.createRenderer(document.createElement('canvas'), { backend });
      try {
        renderer.draw({ pixelFormat: 'GREY', width: 1, height: 16384, field: 'top', data: new Uint8Array(0) });
      } catch ({ code, message }) {
        return { code, message, textures: made.texture };
      }
    }, backend);
    expect(result).toEqual({ code: 'too-large', message: expect.stringContaining('on this device'), textures: 0 });
  });
});

test.each([
  ['software WebGPU and WebGL2', [], 'webgl2'],
  ['hardware WebGPU', ['software'], 'webgpu'],
  ['software WebGPU alone', ['webgl2'], 'webgpu'],
  ['no GPU', ['webgl2', 'webgpu'], 'cpu'],
])("'auto' with %s", async (_, without, expected) => {
  const result = await inPage(async (without) => {
    const { getContext } = HTMLCanvasElement.prototype;
    HTMLCanvasElement.prototype.getContext = function (type, ...rest) {
      return without.includes(type) ? null : getContext.call(this, type, ...rest);
    };
    if (without.includes('software'))
      Object.defineProperty(GPUAdapter.prototype, 'info', { value: { vendor: 'acme' } });
    const canvas = document.createElement('canvas');
    const renderer = await lib.createRenderer(canvas);
    renderer.draw(grey(99));
    return [renderer.backend, shownPixel(canvas)[0]];
  }, without);
  expect(result).toEqual([expected, 99]);
});

test('a named back end that is not available rejects', async () => {
  const messages = await inPage(() => {
    Object.defineProperty(navigator, 'gpu', { value: undefined });
    const taken = document.createElement('canvas');
    taken.getContext('2d');
    const open = (canvas, backend) => lib.createRenderer(canvas, { backend }).catch(String);
    return Promise.all([
      open(document.createElement('canvas'), 'webgpu'),
      open(taken, 'webgl2'),
      open(taken, 'opengl'),
      open(null),
    ]);
  });
  const expected = [/WebGPU is not available/, /already has a context/, /backend must be one of/, /canvas must be/];
  expect(messages).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
});
