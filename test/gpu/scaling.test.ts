import { describe, expect, test } from 'vitest';
import { expectWithin, unit } from '../cases/compare';
import { exactScalings, reducedFormats, reductions, testScalings } from '../cases/scaling';
import { noiseFrame } from '../reference/noise';
import { referencePicture } from '../reference/picture';
import { reducedInto, scaledInto } from '../reference/scaling';
import { allBackendsInCi, backends, backendsFor, coarseSampler, someOf, useBrowser } from '../support/browser';
import { elementPage, screen } from '../support/element-page';
import { packFrame } from '../support/transfer';
import { vividFrame } from '../support/vivid';

const browser = useBrowser();

testScalings(browser, 'reduced', { ...reductions, ...reducedFormats });
testScalings(browser, 'exact', exactScalings);

/** Defines `zonePlate()`, whose frequency rises from 0 at the top-left corner, and `ripple(canvas)`. */
function installZonePlate() {
  const [width, height] = [3840, 2160];
  globalThis.zonePlate = (pixelFormat = 'GREY') => {
    // The bytes from one luma sample's top byte to the next, and the first of them. All others are neutral chroma, or 0.
    const [step, first] = { YUYV: [2, 0], P010: [2, 1] }[pixelFormat] ?? [1, 0];
    const format = { pixelFormat, width, height, quantization: 'full' };
    const data = new Uint8ClampedArray(lib.frameLayout(format).size).fill(128);
    if (first) new Uint16Array(data.buffer).fill(0x8000);
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++)
        data[first + step * (y * width + x)] = 127.5 + 127.5 * Math.cos((Math.PI * (x * x + y * y)) / (2 * width));
    }
    return { ...format, data };
  };
  // All past 2 × 3840 / ratio source pixels from the corner is over twice too fine to show, and should be flat.
  globalThis.ripple = (canvas) => {
    const context = new OffscreenCanvas(canvas.width, canvas.height).getContext('2d');
    context.drawImage(canvas, 0, 0);
    const { data } = context.getImageData(0, 0, canvas.width, canvas.height);
    let [coarse, fine] = [0, 0];
    for (let y = 1; y < canvas.height - 1; y++) {
      for (let x = 1; x < canvas.width - 1; x++) {
        const swing = Math.abs(data[4 * (canvas.width * y + x) + 1] - 127.5);
        if (Math.hypot(x, y) > (2 * canvas.width ** 2) / width) fine = Math.max(fine, swing);
        else coarse = Math.max(coarse, swing);
      }
    }
    return { size: [canvas.width, canvas.height], coarse, fine };
  };
}

function expectNoShimmer({ size, coarse, fine }, view = [320, 180]) {
  expect(size).toEqual(view);
  expect(coarse).toBeGreaterThan(115);
  // A triangle's first side lobe is 4.7%, or 6 codes here; a box would leave 28, and plain bilinear all 127.
  expect(fine).toBeLessThan(8);
}

describe.each(allBackendsInCi('placing'))('%s', (backend) => {
  test.each(
    someOf([
      ['fill', [13, 9], 1, [0, 0, 13, 9]],
      ['fill', [45, 7], 1, [0, 0, 45, 7]],
      ['contain', [20, 20], 1, [0, 5, 20, 10]],
      ['contain', [30, 21], 1, [0, 3, 30, 15]],
      ['contain', [20, 20], 0.25, [5, 0, 10, 20]],
      ['cover', [10, 10], 1, [-5, 0, 20, 10]],
      ['cover', [30, 6], 1, [0, -5, 30, 15]],
      ['cover', [60, 10], 1, [0, -10, 60, 30]],
    ]),
  )('%s into %j with pixel aspect %d', async (fit, [width, height], pixelAspect, place) => {
    const crop = { x: 3, y: 2, width: 30, height: 15 };
    const frame = noiseFrame({ pixelFormat: 'RGBA32', width: 37, height: 19, crop, pixelAspect });
    const canvas = { width, height };
    const result = await browser.render(backend, frame, { fit, canvas, alpha: 'keep', shown: true });
    expect([result.canvas, result.width, result.height]).toEqual([canvas, 30, 15]);
    const expected = scaledInto(referencePicture(frame, { alpha: 'keep' }), canvas, place);
    // Two passes, each rounded to 8 bits, and a canvas's own premultiplication.
    expect(Math.max(...[...result.shown].map((v, i) => Math.abs(v - 255 * expected[i])))).toBeLessThanOrEqual(2);
  });

  test('past an eighth, it goes in steps', async () => {
    const frame = noiseFrame({ pixelFormat: 'NV12', width: 99, height: 50 });
    const [step, canvas] = [
      { width: 25, height: 25 },
      { width: 5, height: 4 },
    ];
    const { shown } = await browser.render(backend, frame, { fit: 'fill', canvas, shown: true });
    const between = { ...step, data: reducedInto(frame, {}, step, [0, 0, 25, 25]) };
    expectWithin(unit(shown), scaledInto(between, canvas, [0, 0, 5, 4]), 5, 2 / 255, 'NV12');
  });

  test.each([
    ['contain', [20, 20], [0, 5, 20, 10]],
    ['cover', [12, 12], [-6, 0, 24, 12]],
  ])('a shortcut is placed by %s, and readPixels stays exact', async (fit, [width, height], place) => {
    for (const pixelFormat of ['YUYV', 'SRGGB8']) {
      const [frame, canvas] = [noiseFrame({ pixelFormat, width: 60, height: 30 }), { width, height }];
      const { shown, data } = await browser.render(backend, frame, { fit, canvas, shown: true });
      const allowed = (coarseSampler ? 4 : 2) / 255;
      expectWithin(unit(shown), reducedInto(frame, {}, canvas, place), width, allowed, pixelFormat);
      expectWithin(unit(data), referencePicture(frame).data, 60, 1 / 255, pixelFormat);
    }
  });

  test('a picture of any shape can be brought to one pixel', async () => {
    const frame = { pixelFormat: 'GREY', width: 4000, height: 3, data: new Uint8Array(12000).fill(90) };
    const { shown } = await browser.render(backend, frame, {
      fit: 'fill',
      canvas: { width: 1, height: 1 },
      shown: true,
    });
    expect([...shown]).toEqual([90, 90, 90, 255]);
  });
});

describe.each(
  someOf([
    ['GREY', [320, 180], backendsFor('grey')],
    ['YUV420', [960, 540], backendsFor('planar')],
    ['YUYV', [700, 394], backendsFor('packed 4:2:2')],
    ['P010', [480, 270], backendsFor('deep')],
  ]),
)('a 4K zone plate in %s does not shimmer in %j', (pixelFormat, view, some) => {
  test.each(some)('on %s', async (backend) => {
    const page = await browser.newPage();
    await page.evaluate(installZonePlate);
    const draw = async (backend, pixelFormat, view) => {
      const canvas = new OffscreenCanvas(...view);
      (await lib.createRenderer(canvas, { backend, fit: 'fill' })).draw(zonePlate(pixelFormat));
      return ripple(canvas);
    };
    expectNoShimmer(await page.evaluate(draw, backend, pixelFormat, view), view);
  });
});

test('nor does it in the element', async () => {
  const page = await elementPage(browser);
  await page.evaluate(installZonePlate);
  const result = await page.evaluate(async (backend) => {
    const element = add({ backend, width: 320 });
    await show(element, zonePlate());
    return ripple(bitmapOf(element));
  }, backends[0]);
  expectNoShimmer(result);
});

test.each([
  ['at 1:1', [8, 20]],
  ['in a smaller view', [3, 3]],
])('%s, NV12 takes one pass, with nothing drawn in between', async (_, size) => {
  const draw = async (backend, size) => {
    (await lib.createRenderer(new OffscreenCanvas(...size), { backend, fit: 'contain' })).draw(grey(1));
    return made;
  };
  expect(await (await elementPage(browser)).evaluate(draw, backends[0], size)).toMatchObject({
    texture: 2,
    program: 1,
  });
});

test('a view that is dragged through every size compiles few shaders, and allocates little', async () => {
  const made = await (await elementPage(browser)).evaluate(async (backend) => {
    const canvas = new OffscreenCanvas(1, 1);
    const renderer = await lib.createRenderer(canvas, { backend, fit: 'fill' });
    for (let side = 160; side >= 8; side--) {
      Object.assign(canvas, { width: side, height: side });
      renderer.draw(grey(1, 160, 160));
    }
    return made;
  }, backends[0]);
  // 1:1; 2, 3, 4, 6 and 8 taps; a first step of exactly a half; and 6 and 8 taps after a step. WebGPU may need one of
  // them twice, for the formats of the canvas and of a scratch texture.
  expect(made.program).toBeLessThanOrEqual(backends[0] === 'webgl2' ? 9 : 10);
  expect(made.texture).toBeLessThanOrEqual(4);
});

describe.each([
  ['NV12', 'NV12', 2],
  ['YUYV', 'YUYV', 1],
  ['SGRBG10', 'BA10', 2],
])("the driver's %s, shown small in the element", (pixelFormat, fourcc, textures) => {
  test.each(backendsFor(pixelFormat))('on %s', async (backend) => {
    const frame = vividFrame(`detail/${fourcc}.raw`);
    const view = { width: 40, height: 30 };
    const page = await elementPage(browser);
    const showSmall = async (backend, packed, view) => {
      await show(add({ backend, ...view }), unpackFrame(packed));
      return made.texture;
    };
    expect(await page.evaluate(showSmall, backend, packFrame(frame), view)).toBeLessThanOrEqual(textures);
    const at = await screen(page);
    const onScreen = Array.from({ length: 40 * 30 }, (_, i) => [...at(i % 40, Math.floor(i / 40)), 255]).flat();
    const { width, height, data } = frame;
    const expected = reducedInto({ pixelFormat, width, height, data }, {}, view, [0, 0, 40, 30]);
    expectWithin(unit(onScreen), expected, 40, (coarseSampler ? 4 : 2) / 255, pixelFormat);
  });
});
