// Faults that users have reported against other renderers, each as the smallest frame that shows it.
import { describe, expect, test } from 'vitest';
import { allBackendsInCi, coarseSampler, useBrowser } from '../support/browser';
import { expectRows, rowsOf } from '../support/expect-rows';
import { renderOn } from '../support/render';

const { render, newPage } = useBrowser();

// Limited-range BT.601, worked out from R = 1.1644 (Y − 16) + 1.5960 (Cr − 128),
// G = 1.1644 (Y − 16) − 0.3918 (Cb − 128) − 0.8130 (Cr − 128) and B = 1.1644 (Y − 16) + 2.0172 (Cb − 128).
const RED = { yuv: [81, 90, 240], rgb: [254.4, 0, 0] };
const BLUE = { yuv: [41, 240, 110], rgb: [0.4, 0, 255] };
const GREY = { yuv: [126, 128, 128], rgb: [128.1, 128.1, 128.1] };

const nearest = { chromaFilter: 'nearest' };
const blendTolerance = coarseSampler ? 3 : 1;
const plain = (width, height, rgb) => rowsOf(width, height, () => rgb);

/** `rows` rows of `stride` bytes, in which pixel x is the bytes `pixel(x, y)`. Padding is 0, which shows as green. */
function plane(width, rows, stride, pixel) {
  const bytes = new Uint8Array(stride * rows);
  for (let y = 0; y < rows; y++) bytes.set(Array.from({ length: width }, (_, x) => pixel(x, y)).flat(), y * stride);
  return bytes;
}

const concat = (planes) => new Uint8Array(Buffer.concat(planes));

/**
 * A 4:2:0 frame in one buffer of the exact size, semi-planar if it has two strides. `colour` is asked per 2×2 block.
 */
function frame420(pixelFormat, width, height, strides, colour, storedRows = height) {
  const chromaWidth = Math.ceil(width / 2);
  const chromaHeight = Math.ceil(height / 2);
  const luma = new Uint8Array(strides[0] * storedRows);
  luma.set(plane(width, height, strides[0], (x, y) => colour(x >> 1, y >> 1).yuv[0]));
  const chroma = (strides.length === 2 ? [[1, 2]] : [[1], [2]]).map((channels, i) =>
    plane(chromaWidth, chromaHeight, strides[i + 1], (x, y) => channels.map((channel) => colour(x, y).yuv[channel])),
  );
  const rows = rowsOf(width, height, (x, y) => colour(x >> 1, y >> 1).rgb);
  return { frame: { pixelFormat, width, height, data: concat([luma, ...chroma]) }, rows };
}

const diagonals = (x, y) => [RED, BLUE, GREY][(x + y) % 3];

describe.each(allBackendsInCi('reports'))('on %s', (backend) => {
  test.each([
    [321, 241, [321, 161, 161]],
    [3, 3, [3, 2, 2]],
  ])('the last row and column of %i×%i have their own chroma', async (width, height, strides) => {
    const edge = (x, y) => (x === width >> 1 || y === height >> 1 ? RED : BLUE);
    const { frame, rows } = frame420('YUV420', width, height, strides, edge);
    expectRows(await render(backend, { ...frame, bytesPerLine: strides }, nearest), rows, 1);

    // The last sample lies on these pixels when sited top-left, so bilinear shows it unblended too.
    const { data } = await render(backend, { ...frame, chromaSiting: 'top-left' });
    expectRows({ width, height: 1, data: data.subarray(-4 * width) }, plain(width, 1, RED.rgb), 1);
    const column = data.filter((_, i) => (i >> 2) % width === width - 1);
    expectRows({ width: 1, height, data: column }, plain(1, height, RED.rgb), 1);
  });

  test('rows that are no multiple of 4 bytes do not shear', async () => {
    const { frame, rows } = frame420('YUV420', 6, 2, [6, 3, 3], diagonals);
    expect(frame.data.length).toBe(18);
    expectRows(await render(backend, frame, nearest), rows, 1);
  });

  test("padded NV12's chroma has the luma's stride", async () => {
    const { frame, rows } = frame420('NV12', 6, 4, [8, 8], diagonals);
    expectRows(await render(backend, { ...frame, bytesPerLine: 8 }, nearest), rows, 1);
  });

  test('each plane has its own stride', async () => {
    const luma = plane(720, 480, 768, (x, y) => diagonals(x, y).yuv[0]);
    const chroma = plane(720, 480, 1472, (x, y) => diagonals(x, y).yuv.slice(1));
    const nv24 = {
      pixelFormat: 'NV24',
      width: 720,
      height: 480,
      bytesPerLine: [768, 1472],
      data: concat([luma, chroma]),
    };
    expectRows(
      await render(backend, nv24),
      rowsOf(720, 480, (x, y) => diagonals(x, y).rgb),
      1,
    );

    const { frame, rows } = frame420('YUV420M', 8, 4, [8, 4, 8], diagonals);
    const data = [frame.data.slice(0, 32), frame.data.slice(32, 40), frame.data.slice(40)];
    expectRows(await render(backend, { ...frame, bytesPerLine: [8, 4, 8], data }, nearest), rows, 1);
  });

  test.each([
    ['offsets', { offsets: [0, 1920 * 1088] }],
    ['a crop', { height: 1088, crop: { x: 0, y: 0, width: 1920, height: 1080 } }],
  ])('1080p with chroma at row 1088 is right with %s', async (_way, description) => {
    // Stripes 3 chroma rows in period, so that the 4 rows by which chroma would slip show everywhere.
    const { frame, rows } = frame420('NV12', 2, 1080, [2, 2], diagonals, 1088);
    const data = new Uint8Array(1920 * 1088 * 1.5);
    for (let y = 0; y < 1088 + 540; y++)
      Buffer.from(data.buffer, 1920 * y, 1920).fill(frame.data.subarray(2 * y, 2 * y + 2));
    const pixels = await render(backend, { ...frame, width: 1920, data, ...description }, nearest);

    // Each row is one colour, which is far quicker to check than two million pixels one by one.
    expect([pixels.width, pixels.height]).toEqual([1920, 1080]);
    const words = new Uint32Array(pixels.data.buffer);
    expect(words.findIndex((word, i) => i % 1920 > 0 && word !== words[i - 1])).toBe(-1);
    const firstTwo = concat(rows.map((_, y) => new Uint8Array(words.buffer, 4 * 1920 * y, 8)));
    expectRows({ width: 2, height: 1080, data: firstTwo }, rows, 1);
  });

  test.each(['nearest', 'bilinear', 'bicubic', 'lanczos'])(
    'nothing below a crop shows at 3×, %s',
    async (chromaFilter) => {
      const { frame } = frame420('NV12', 16, 16, [16, 16], (_, y) => (y < 5 ? RED : { yuv: [0, 0, 0] }));
      const crop = { x: 0, y: 0, width: 16, height: 10 };
      const options = { chromaFilter, fit: 'fill', canvas: { width: 48, height: 30 }, shown: true };
      const { canvas, shown } = await render(backend, { ...frame, crop }, options);
      expectRows({ ...canvas, data: shown }, plain(48, 30, RED.rgb), 1);
    },
  );

  const flat = (yuv, description) => ({ ...frame420('NV12', 2, 2, [2, 2], () => ({ yuv })).frame, ...description });

  test('full range does not crush blacks', async () => {
    expectRows(await render(backend, flat([16, 128, 128], { quantization: 'full' })), plain(2, 2, [16, 16, 16]), 0);
  });

  test('Rec. 709 red is red', async () => {
    expectRows(await render(backend, flat([63, 102, 240], { colorspace: 'rec709' })), plain(2, 2, [255, 0, 0]), 1);
  });

  test.each([
    ['NV12', [90, 240]],
    ['NV21', [240, 90]],
  ])('%s red is not blue', async (pixelFormat, chroma) => {
    const frame = { pixelFormat, width: 2, height: 2, data: Uint8Array.of(81, 81, 81, 81, ...chroma) };
    expectRows(await render(backend, frame), plain(2, 2, RED.rgb), 1);
  });

  test('left-sited chroma is unblended on even columns', async () => {
    const data = Uint8Array.from([128, 128, 178, 178].flatMap((cr) => [126, 128, 126, cr]));
    const pixels = await render(backend, { pixelFormat: 'YUYV', width: 8, height: 1, chromaSiting: 'left', data });
    const [before, halfway, after] = [GREY.rgb, [168, 107.8, 128.1], [207.9, 87.4, 128.1]];
    expectRows(pixels, [[before, before, before, null, after, after, after, after]], 1);
    expectRows(pixels, [[before, before, before, halfway, after, after, after, after]], blendTolerance);
  });

  test('10-bit white is white', async () => {
    const data = Uint16Array.of(940 << 6, 512 << 6, 940 << 6, 512 << 6);
    expectRows(
      await render(backend, { pixelFormat: 'Y210', width: 2, height: 1, data }),
      plain(2, 1, [255, 255, 255]),
      0,
    );
  });

  const stripes = {
    pixelFormat: 'YUYV',
    width: 3840,
    height: 2,
    data: plane(1920, 2, 7680, () => [16, 128, 235, 128]),
  };

  test('single pixels stay exact at a width of 3840', async () => {
    expectRows(
      await render(backend, stripes),
      rowsOf(3840, 2, (x) => Array(3).fill(x % 2 ? 255 : 0)),
      0,
    );
  });

  // Desktop drivers compute at full precision whatever is declared, so only the source can tell what a phone would do.
  if (backend === 'webgl2') {
    test('shaders declare highp for floats, ints and samplers', async () => {
      const page = await newPage();
      await page.evaluate(() => {
        const { shaderSource } = WebGL2RenderingContext.prototype;
        globalThis.sources = [];
        WebGL2RenderingContext.prototype.shaderSource = function (shader, source) {
          globalThis.sources.push({
            source,
            fragment: this.getShaderParameter(shader, this.SHADER_TYPE) === this.FRAGMENT_SHADER,
          });
          shaderSource.call(this, shader, source);
        };
      });
      await renderOn(page, backend, stripes);
      await renderOn(page, backend, { ...stripes, pixelFormat: 'Y210', height: 1 }, { fit: 'contain' });

      const sources = await page.evaluate(() => globalThis.sources);
      expect(sources.filter(({ source }) => /sampler2D/.test(source)).length).toBeGreaterThanOrEqual(2);
      for (const { source, fragment } of sources) {
        expect(source).not.toMatch(/\b(lowp|mediump)\b/);
        const samplers = [...source.matchAll(/(?<!highp )\b[iu]?sampler2D\b/g)].map(([type]) => type);
        // A vertex shader's floats and ints are highp by default.
        for (const type of [...(fragment ? ['float', 'int'] : []), ...samplers]) {
          expect(source).toContain(`precision highp ${type};`);
        }
      }
    });
  }

  test.each(['709', 'srgb', 'oprgb', 'smpte240m', 'none', 'dci_p3', 'smpte2084'])(
    'luma below black is black through the transfer function %s',
    async (transferFunction) => {
      const frame = flat([0, 128, 128], { colorspace: 'bt2020', transferFunction });
      // Floats, since a NaN would come out as byte 0 and pass for black.
      expectRows(await render(backend, frame, { colorManagement: 'full', type: 'float32' }), plain(2, 2, [0, 0, 0]), 0);
    },
  );

  test('no stale picture is left when the size changes', async () => {
    for (const [width, height, shift] of [
      [16, 16, 0],
      [32, 8, 1],
      [16, 16, 2],
    ]) {
      const { frame, rows } = frame420('NV12', width, height, [width, width], (x, y) => diagonals(x + shift, y));
      const pixels = await render(backend, frame, { ...nearest, shown: true });
      expectRows(pixels, rows, 1);
      expectRows({ ...pixels.canvas, data: pixels.shown }, rows, 1);
    }
  });
});
