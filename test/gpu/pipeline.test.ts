// The pipeline's own mechanisms: the inputs that an operation may name, and the precision of intermediates.

import { fileURLToPath } from 'node:url';
import { build } from 'vite';
import { beforeAll, describe, expect, test } from 'vitest';
import { compileKernels } from '../../scripts/compile-kernels.js';
import { expectWithin, unit } from '../cases/compare';
import { noiseFrame } from '../reference/noise';
import { referencePicture } from '../reference/picture';
import { reducedInto, scaledInto } from '../reference/scaling';
import { backends, useBrowser } from '../support/browser';
import { packFrame, unpackPixels } from '../support/transfer';

const browser = useBrowser();

beforeAll(async () => {
  const entry = fileURLToPath(new URL('../support/pipeline-page.ts', import.meta.url));
  const [{ output }] = await build({
    configFile: false,
    logLevel: 'warn',
    plugins: [compileKernels()],
    build: { write: false, minify: false, lib: { entry, formats: ['es'] } },
  });
  browser.serve('/pipeline.js', output[0].code);
});

const whole = ({ width, height }) => [0, 0, width, height];

describe.each(backends)('operations that are added to the tables run on %s', (backend) => {
  const size = { width: 24, height: 18 };
  const noise = (pixelFormat, seed) => [...noiseFrame({ pixelFormat, ...size, seed }).data];
  const draws = [0.25, 0.6].map((share, seed) => ({
    share,
    codes: noise('GREY', `current ${seed}`),
    previous: noise('GREY', `previous ${seed}`),
    gains: noise('RGBA32', seed).map((byte) => byte / 255),
  }));
  const pictureOf = ({ share, codes, previous, gains }) => ({
    ...size,
    data: gains.map((gain, i) =>
      i % 4 === 3 ? 1 : (gain * ((1 - share) * codes[i >> 2] + share * previous[i >> 2])) / 255,
    ),
  });
  const run = async (view, draws) =>
    (await browser.newPage()).evaluate(
      async (...all) => (await load('/pipeline.js')).drawWithAddedOperations(...all),
      backend,
      size,
      view,
      draws,
    );

  test.each([
    ['at 1:1', size, 1],
    ['in a smaller view', { width: 8, height: 6 }, 2],
  ])('%s, with a lookup table and the previous frame that change at each draw', async (_, view, allowed) => {
    const results = await run(view, draws);
    for (const [i, draw] of draws.entries()) {
      const picture = pictureOf(draw);
      expectWithin(unit(results[i].read), picture.data, size.width, 1 / 255, `read ${i}`);
      expectWithin(
        unit(results[i].shown),
        scaledInto(picture, view, whole(view)),
        view.width,
        allowed / 255,
        `shown ${i}`,
      );
    }
  });

  test('and a previous frame that is missing is an error, not a stale picture', async () => {
    await expect(run(size, [draws[0], { ...draws[1], previous: undefined }])).rejects.toThrow(/previous/);
  });
});

/** Runs in a page. Scales a frame into a texture of the given format, and gives its values as float32. */
async function scaleInto(backend, packed, options, { width, height }, format) {
  const frame = unpackFrame(packed);
  if (backend === 'webgl2') {
    return packPixels((await load('/pipeline.js')).scaleOnWebGl2(frame, options, { width, height }));
  }
  globalThis.device ??= await (await navigator.gpu.requestAdapter()).requestDevice();
  const { RENDER_ATTACHMENT, STORAGE_BINDING, COPY_SRC } = GPUTextureUsage;
  const usage = RENDER_ATTACHMENT | COPY_SRC | (backend === 'webgpu-compute' ? STORAGE_BINDING : 0);
  const texture = device.createTexture({ size: [width, height], format, usage });
  const converter = lib.createTextureConverter(device, { backend, ...options });
  converter.convert(frame, texture);

  const bytesPerRow = 256 * Math.ceil(width / 16);
  const buffer = device.createBuffer({
    size: bytesPerRow * height,
    usage: GPUBufferUsage.COPY_DST | GPUBufferUsage.MAP_READ,
  });
  const encoder = device.createCommandEncoder();
  encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow }, [width, height]);
  device.queue.submit([encoder.finish()]);
  await buffer.mapAsync(GPUMapMode.READ);
  const bytes = buffer.getMappedRange();
  const tenBits = (word) => [word & 1023, (word >> 10) & 1023, (word >> 20) & 1023, 341 * (word >>> 30)];
  const readRow = {
    rgba32float: (at) => new Float32Array(bytes, at, 4 * width),
    rgba16float: (at) => new Float16Array(bytes, at, 4 * width),
    rgb10a2unorm: (at) => [...new Uint32Array(bytes, at, width)].flatMap(tenBits).map((code) => code / 1023),
  }[format];
  const values = new Float32Array(4 * width * height);
  for (let y = 0; y < height; y++) values.set(readRow(y * bytesPerRow), 4 * width * y);
  converter.destroy();
  return packPixels(values);
}

const exact = (frame, options, view) => scaledInto(referencePicture(frame, options), view, whole(view));
const shortcut = (frame, options, view) => reducedInto(frame, options, view, whole(view), { keepsDepth: true });

function inTwoSteps(frame, options, view) {
  const step = { width: 26, height: 17 };
  return scaledInto({ ...step, data: shortcut(frame, options, step) }, view, whole(view));
}

const straight = (data) => data.map((value, i) => (i % 4 === 3 ? value : value / data[i | 3]));

// The CPU back end draws only into canvases, which have 8 bits.
describe.each(backends.filter((backend) => backend !== 'cpu'))('a deep frame that is scaled on %s', (backend) => {
  const cropped = { width: 61, height: 39, pad: 1, crop: { x: 5, y: 3, width: 52, height: 34 } };
  const sensor = { levels: { black: 200, white: 4000 }, whiteBalance: [1.5, 1, 1.2] };

  async function expectScaled(page, frame, options, view, expected, format = 'rgba32float', allowed = 1 / 2048) {
    const values = await page.evaluate(scaleInto, backend, packFrame(frame), options, view, format);
    expectWithin(unpackPixels(values, 'float32'), expected, view.width, allowed, `${frame.pixelFormat} in ${format}`);
  }

  // biome-ignore format: one row for each case
  test.each([
    ['repacked', { pixelFormat: 'P010' }, {}, [15, 10], shortcut],
    ['repacked from 16 bits, barely smaller', { pixelFormat: 'Y216', chromaSiting: 'left' }, {}, [50, 33], shortcut],
    ['binned', { pixelFormat: 'SRGGB12P', colorspace: 'raw' }, sensor, [19, 13], shortcut],
    ['converted first', { pixelFormat: 'Y16' }, {}, [7, 5], exact],
    ['enlarged', { pixelFormat: 'P010', colorspace: 'bt2020' }, {}, [64, 50], exact],
    ['with alpha', { pixelFormat: 'yuva422p10le' }, { alpha: 'keep' }, [15, 10], (...all) => straight(exact(...all))],
    ['in two steps', { pixelFormat: 'P010' }, {}, [5, 3], inTwoSteps],
    ['4000 pixels wide', { pixelFormat: 'Y16', width: 4000, height: 1, crop: undefined }, {}, [3901, 1], exact],
  ])('is within 1/2048 in a float target: %s', async (_, spec, options, [width, height], define) => {
    const frame = noiseFrame({ ...cropped, ...spec });
    const view = { width, height };
    await expectScaled(await browser.newPage(), frame, options, view, define(frame, options, view));
  });

  if (backend === 'webgl2') return;

  test('keeps the precision of a half-float or a 10-bit target', async () => {
    const page = await browser.newPage();
    const frame = noiseFrame({ pixelFormat: 'P010', ...cropped });
    const view = { width: 15, height: 10 };
    const expected = shortcut(frame, {}, view);
    await expectScaled(page, frame, {}, view, expected, 'rgba16float');
    // A compute shader cannot write this format. The bound is one of its codes.
    if (backend === 'webgpu') await expectScaled(page, frame, {}, view, expected, 'rgb10a2unorm', 1 / 1023);
  });
});
