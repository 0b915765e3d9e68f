import { describe, expect, test } from 'vitest';
import { allBackendsInCi, useBrowser } from '../support/browser';

const browser = useBrowser();

test('WebGL2 filters a picture into a drawing buffer that the browser has made smaller than the canvas', async () => {
  const page = await browser.newPage();
  await page.evaluate(async () => {
    const canvas = document.createElement('canvas');
    const gl = canvas.getContext('webgl2', { preserveDrawingBuffer: true, antialias: false });
    Object.defineProperties(gl, { drawingBufferWidth: { value: 8 }, drawingBufferHeight: { value: 8 } });
    const stripes = new Uint8Array(16 * 16).map((_, i) => (i % 2) * 200);
    const renderer = await lib.createRenderer(canvas, { backend: 'webgl2' });
    renderer.draw({ pixelFormat: 'GREY', width: 16, height: 16, data: stripes });
    globalThis.middle = () => {
      const pixel = new Uint8Array(4);
      gl.readPixels(4, 4, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, pixel);
      return pixel[0];
    };
  });
  await expect.poll(() => page.evaluate(() => Math.abs(middle() - 100)), { timeout: 20_000 }).toBeLessThanOrEqual(1);
});

// Each frame is all 0 but for its last pixel, whose bytes are given from the end of the first plane.
describe.each(allBackendsInCi('large').filter((backend) => backend !== 'cpu'))('%s', (backend) => {
  test.each([
    ['RGB48', 4096, 2160, [0, 255, 0, 128, 0, 0], [254, 128, 0]],
    ['ABGR64_12', 4096, 2160, [0, 0, 0, 128, 0, 255, 0, 0], [254, 128, 0]],
    ['NV12MT_16X16', 4096, 2160, [255], [76, 255, 28]],
    ['YUV420', 7680, 4320, [255], [76, 255, 28]],
    ['UYVY', 7680, 4320, [255], [76, 255, 28]],
  ])('%s at %i×%i reaches its last pixel', async (pixelFormat, width, height, tail, rgb) => {
    const page = await browser.newPage();
    const pixel = await page.evaluate(
      async (backend, format, tail) => {
        const { size, planes } = lib.frameLayout(format);
        const data = new Uint8Array(size);
        data.set(tail, planes[0].size - tail.length);
        const renderer = await lib.createRenderer(document.createElement('canvas'), { backend });
        const crop = { x: format.width - 2, y: format.height - 1, width: 2, height: 1 };
        renderer.draw({ ...format, data, crop, quantization: 'full' });
        return [...(await renderer.readPixels()).data.slice(4, 7)];
      },
      backend,
      { pixelFormat, width, height },
      tail,
    );
    expect(pixel).toEqual(rgb);
  });

  test('a picture that is read back in bands has every row in its place', async () => {
    const page = await browser.newPage();
    const wrongRows = await page.evaluate(async (backend) => {
      const [width, height] = [4096, 1100];
      const data = new Uint16Array(width * height).map((_, i) => 50 * Math.floor(i / width));
      const renderer = await lib.createRenderer(document.createElement('canvas'), { backend });
      renderer.draw({ pixelFormat: 'Y16', width, height, data });
      const pixels = (await renderer.readPixels({ type: 'float32' })).data;
      return [...Array(height).keys()].filter(
        (y) => Math.round(pixels[4 * (y * width + width - 1)] * 65535) !== 50 * y,
      );
    }, backend);
    expect(wrongRows).toEqual([]);
  });
});
