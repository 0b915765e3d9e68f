// What real GPUs get and software ones do not, on a software GPU that passes for one.

import { describe, expect, test } from 'vitest';
import { demosaicing } from '../cases/bayer';
import { packingsOf } from '../cases/boards';
import { alphaOf, managedColour } from '../cases/colour';
import { fieldsOf } from '../cases/fields';
import { filtersOf } from '../cases/formats';
import { testOnBackends } from '../cases/on-backends';
import { exactScalings, reductions, testScalings } from '../cases/scaling';
import { layouts } from '../reference/layouts';
import { backends, everyCase, formatsToRun, gpuApis, someOf, stack, takeErrors, useBrowser } from '../support/browser';
import { elementPage } from '../support/element-page';
import { backendsFor, fewBackendsFor, isOneOfEachKind } from '../support/stacks';

const webgpus = backends.filter((backend) => backend.startsWith('webgpu'));
const pick = (groups, ...names) => Object.fromEntries(names.map((name) => [name, groups[name]]));
const formatsIn = (names, shape) => names.map((name) => ({ name, cases: [[{ pixelFormat: name, ...shape }, {}]] }));
const someScalings = pick(reductions, 'packed, at every ratio', 'deep, at two ratios', 'binned, whole');

/**
 * Runs in a page, and returns the source of every shader that drawing Y10P takes. The tests look in it only for constructs of
 * the shading language whose speed differs between real and software GPUs, because no picture shows that difference.
 */
async function shadersOf(backend) {
  const sources = [];
  const { shaderSource } = WebGL2RenderingContext.prototype;
  WebGL2RenderingContext.prototype.shaderSource = function (shader, source) {
    sources.push(source);
    shaderSource.call(this, shader, source);
  };
  if (backend !== 'webgl2') {
    const { createShaderModule } = GPUDevice.prototype;
    GPUDevice.prototype.createShaderModule = function (descriptor) {
      sources.push(descriptor.code);
      return createShaderModule.call(this, descriptor);
    };
  }
  const renderer = await lib.createRenderer(new OffscreenCanvas(1, 1), { backend });
  renderer.draw({ pixelFormat: 'Y10P', width: 4, height: 1, data: new Uint8Array(5) });
  return sources.join();
}

describe('on a software GPU', () => {
  const browser = useBrowser();

  test.each(gpuApis)('%s copies uniforms to where they are cheap to read', async (backend) => {
    const source = await (await browser.newPage()).evaluate(shadersOf, backend);
    expect(source).toMatch(backend === 'webgl2' ? /\bflat in\b/ : /var<private> \w+: Uniforms/);
    expect(source).not.toMatch(/texelFetch/);
  });

  test.each(backends.filter((backend) => backend === 'webgl2'))(
    'a shader that %s refuses is reported',
    async (backend) => {
      const messages = await (await elementPage(browser)).evaluate(async (backend) => {
        const { shaderSource } = WebGL2RenderingContext.prototype;
        WebGL2RenderingContext.prototype.shaderSource = function (shader, source) {
          shaderSource.call(
            this,
            shader,
            source.includes('// GREY') ? source.replace('vec4 shade(', 'vec4 shady(') : source,
          );
        };
        const refused = { pixelFormat: 'GREY', width: 1, height: 1, data: new Uint8Array(1) };
        const renderer = await lib.createRenderer(document.createElement('canvas'), { backend });
        const thrown = await Promise.try(() => renderer.draw(refused)).catch(String);
        // The elements that share its context go on drawing.
        const [broken, ...others] = Array.from({ length: 6 }, () => add({ backend }));
        broken.draw(refused);
        const [{ message }] = await Promise.all([next(broken, 'error'), ...others.map((each) => show(each, grey(9)))]);
        return [thrown, message];
      }, backend);
      expect(messages).toEqual(Array(2).fill(expect.stringMatching(/WebGL2 refused a shader \(GREY.*shade/)));
    },
  );

  test.each(webgpus)('a pipeline that %s refuses is reported', async (backend) => {
    const page = await elementPage(browser);
    const result = await page.evaluate(async (backend) => {
      const { createShaderModule } = GPUDevice.prototype;
      GPUDevice.prototype.createShaderModule = function (descriptor) {
        return createShaderModule.call(this, {
          ...descriptor,
          code: descriptor.code.replace('fn shade(', 'fn shady('),
        });
      };
      const logged = Promise.withResolvers();
      console.error = logged.resolve;
      const attempt = (run) => Promise.try(run).then(() => 'no error', String);

      const renderer = await lib.createRenderer(document.createElement('canvas'), { backend });
      renderer.draw(grey(1));
      const read = await attempt(() => renderer.readPixels());
      const log = String(await logged.promise);
      const draw = await attempt(() => renderer.draw(grey(2)));

      const device = await (await navigator.gpu.requestAdapter()).requestDevice();
      const converter = lib.createTextureConverter(device);
      const usage = backend === 'webgpu' ? GPUTextureUsage.RENDER_ATTACHMENT : GPUTextureUsage.STORAGE_BINDING;
      const target = device.createTexture({ size: [8, 8], format: 'rgba8unorm', usage });
      converter.convert(grey(3), target);
      await new Promise((resolve) => Object.assign(console, { error: resolve }));
      const convert = await attempt(() => converter.convert(grey(3), target));

      const element = add({ backend });
      element.draw({ pixelFormat: 'GREY', width: 1, height: 1, data: new Uint8Array(1) });
      return [read, log, draw, convert, (await next(element, 'error')).message];
    }, backend);
    expect(result).toEqual(Array(5).fill(expect.stringMatching(/WebGPU refused a pipeline \((NV12|GREY)/)));
    expect(await takeErrors(page)).toContainEqual(expect.stringContaining('WebGPU error'));
  });

  test.each(webgpus)('on %s, no scratch texture is for storage, which would turn compression off', async (backend) => {
    const storable = await (await elementPage(browser)).evaluate(async (backend) => {
      const renderer = await lib.createRenderer(new OffscreenCanvas(2, 2), { backend, fit: 'fill' });
      renderer.draw({ ...grey(1, 40, 40), colorspace: 'bt2020' });
      return alive('texture').map(({ usage }) => Boolean(usage & GPUTextureUsage.STORAGE_BINDING));
    }, backend);
    expect(storable).toEqual([false, false, false, false]);
  });
});

// The limit is to these frames as 4096 is to a 4K one.
describe('on hardware whose textures are barely as wide as the frame', () => {
  const browser = useBrowser({ hardware: true, limit: 64 });

  test.each(gpuApis)('%s reads plain uniforms, and integers with no sampler', async (backend) => {
    const source = await (await browser.newPage()).evaluate(shadersOf, backend);
    expect(source).toMatch(backend === 'webgl2' ? /\btexelFetch\(/ : /\btextureLoad\(/);
    expect(source).not.toMatch(/\bflat\b|std140|var<private> \w+: Uniforms|\btexture\(/);
  });

  const shape = { width: 63, height: 22, pad: 1, crop: { x: 1, y: 3, width: 62, height: 18 } };
  const eye = { width: 31, height: 22, pad: 1, crop: { x: 1, y: 3, width: 30, height: 18 } };
  const formats = formatsToRun(Object.keys(layouts)).flatMap((name) =>
    formatsIn([name], layouts[name].eyes ? eye : shape),
  );
  // `picture-formats.test.ts` has each on both APIs. What differs here follows from the kind of packing.
  const on = (name) => (isOneOfEachKind(name) ? backendsFor(name) : fewBackendsFor(name));
  testOnBackends(browser, 'formats', formats, { on });
  testOnBackends(browser, 'packings', someOf(packingsOf(['SRGGB10', 'Y14', 'Y210', 'RGB48'], [shape])));
  testOnBackends(browser, 'filters', filtersOf(['NV12', 'Y210'], [shape]));
  testOnBackends(browser, 'fields', fieldsOf(['NV12'], [{ height: 16 }]));
  testOnBackends(browser, 'others', [managedColour[0], demosaicing[0], ...alphaOf(['ARGB444'])]);
  testScalings(browser, 'reduced', { ...someScalings, ...pick(reductions, 'binned, from half size down') });
  testScalings(browser, 'exact', pick(exactScalings, 'a larger view', 'alpha'));

  test("an 'auto' element takes a frame that cannot fit to the CPU, and comes back for one that can", async () => {
    const log = await (await elementPage(browser)).evaluate(async () => {
      const early = document.createElement('v4l2-canvas');
      early.draw(grey(10, 100, 8));
      const log = [(await early.readPixels()).data[0]];
      const element = add();
      for (const [level, width] of [
        [20, 100],
        [30, 60],
        [40, 100],
      ]) {
        await show(element, grey(level, width, 8));
        const shown = shownPixel(bitmapOf(element))[0];
        log.push([element.activeBackend === 'cpu', shown, (await element.readPixels()).data[0]]);
      }
      return log;
    });
    expect(log).toEqual([10, [true, 20, 20], [false, 30, 30], [true, 40, 40]]);
  });

  test.each(gpuApis)('an element on %s widens its texels, or says that the frame is too large', async (backend) => {
    const result = await (await elementPage(browser)).evaluate(async (backend) => {
      const [fits, tooLarge] = [add({ backend }), add({ backend })];
      tooLarge.draw(grey(1, 100, 8));
      const failure = next(tooLarge, 'error');
      await show(fits, { pixelFormat: 'Y10P', width: 64, height: 1, data: new Uint8Array(80).fill(255) });
      return [shownPixel(bitmapOf(fits), 63)[0], (await failure).error.code];
    }, backend);
    expect(result).toEqual([255, 'too-large']);
  });
});

// Of the browsers here, only Chromium has this level.
describe.each(stack === 'swiftshader' ? [false, ...(everyCase ? [true] : [])] : [])(
  'on a compatibility device; hardware: %s',
  (hardware) => {
    const browser = useBrowser({ compatibility: true, hardware });

    test('the device is one', async () => {
      const isCore = await (await elementPage(browser)).evaluate(async () => {
        await lib.createRenderer(document.createElement('canvas'), { backend: 'webgpu' });
        return alive('device').map(({ features }) => features.has('core-features-and-limits'));
      });
      expect(isCore).toEqual([false]);
    });

    testOnBackends(browser, 'formats', formatsIn(['YUV420', 'NV12', 'P010', 'SRGGB10P'], { width: 30, height: 14 }), {
      on: () => webgpus,
    });
    testScalings(browser, 'reduced', someScalings, () => webgpus);
  },
);
