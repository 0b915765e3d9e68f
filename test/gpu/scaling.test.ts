import { describe, expect, test } from 'vitest';
import { noiseFrame } from '../reference/noise';
import { referencePicture } from '../reference/picture';
import { scaledInto } from '../reference/scaling';
import { backends, useBrowser } from '../support/browser';
import { elementPage } from '../support/element-page';

const browser = useBrowser();

/** Defines `zonePlate()`, whose frequency rises from 0 at the top-left corner, and `ripple(canvas)`. */
function installZonePlate() {
  const [width, height] = [3840, 2160];
  globalThis.zonePlate = () => {
    const data = new Uint8ClampedArray(width * height);
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++)
        data[y * width + x] = 127.5 + 127.5 * Math.cos((Math.PI * (x * x + y * y)) / (2 * width));
    }
    return { pixelFormat: 'GREY', width, height, data };
  };
  // At a twelfth of the size, all past 640 source pixels from the corner is over twice too fine to show, and should be flat.
  globalThis.ripple = (canvas) => {
    const context = new OffscreenCanvas(320, 180).getContext('2d');
    context.drawImage(canvas, 0, 0);
    const { data } = context.getImageData(0, 0, 320, 180);
    let [coarse, fine] = [0, 0];
    for (let y = 1; y < 179; y++) {
      for (let x = 1; x < 319; x++) {
        const swing = Math.abs(data[4 * (320 * y + x)] - 127.5);
        if (Math.hypot(x, y) > 640 / 12) fine = Math.max(fine, swing);
        else coarse = Math.max(coarse, swing);
      }
    }
    return { size: [canvas.width, canvas.height], coarse, fine };
  };
}

function expectNoShimmer({ size, coarse, fine }) {
  expect(size).toEqual([320, 180]);
  expect(coarse).toBeGreaterThan(115);
  // A triangle's first side lobe is 4.7%, or 6 codes here; a box would leave 28, and plain bilinear all 127.
  expect(fine).toBeLessThan(8);
}

describe.each(backends)('%s', (backend) => {
  test.each([
    ['fill', [13, 9], 1, [0, 0, 13, 9]],
    ['fill', [45, 7], 1, [0, 0, 45, 7]],
    ['contain', [20, 20], 1, [0, 5, 20, 10]],
    ['contain', [30, 21], 1, [0, 3, 30, 15]],
    ['contain', [20, 20], 0.25, [5, 0, 10, 20]],
    ['cover', [10, 10], 1, [-5, 0, 20, 10]],
    ['cover', [30, 6], 1, [0, -5, 30, 15]],
    ['cover', [60, 10], 1, [0, -10, 60, 30]],
  ])('%s into %j with pixel aspect %d', async (fit, [width, height], pixelAspect, place) => {
    const crop = { x: 3, y: 2, width: 30, height: 15 };
    const frame = noiseFrame({ pixelFormat: 'RGBA32', width: 37, height: 19, crop, pixelAspect });
    const canvas = { width, height };
    const result = await browser.render(backend, frame, { fit, canvas, alpha: 'keep', shown: true });
    expect([result.canvas, result.width, result.height]).toEqual([canvas, 30, 15]);
    const expected = scaledInto(referencePicture(frame, { alpha: 'keep' }), canvas, place);
    // Three passes, each rounded to 8 bits, and a canvas's own premultiplication.
    expect(Math.max(...[...result.shown].map((v, i) => Math.abs(v - 255 * expected[i])))).toBeLessThanOrEqual(2);
  });

  test('a 4K zone plate does not shimmer in a small view', async () => {
    const page = await browser.newPage();
    await page.evaluate(installZonePlate);
    const result = await page.evaluate(async (backend) => {
      const canvas = new OffscreenCanvas(320, 180);
      (await lib.createRenderer(canvas, { backend, fit: 'contain' })).draw(zonePlate());
      return ripple(canvas);
    }, backend);
    expectNoShimmer(result);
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

test('at 1:1 nothing is drawn in between', async () => {
  const textures = await (await elementPage(browser)).evaluate(async (backend) => {
    (await lib.createRenderer(new OffscreenCanvas(8, 20), { backend, fit: 'contain' })).draw(grey(1));
    return made.texture;
  }, backends[0]);
  expect(textures).toBe(2);
});
