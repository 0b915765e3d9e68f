import { describe, expect, test } from 'vitest';
import { expectWithin, unit } from '../cases/compare';
import { ORIENTATIONS } from '../cases/orientations';
import { noiseFrame } from '../reference/noise';
import { referencePicture, turned } from '../reference/picture';
import { reducedInto, scaledInto } from '../reference/scaling';
import { backends, backendsFor, coarseSampler, someOf, useBrowser } from '../support/browser';
import { elementPage } from '../support/element-page';

const browser = useBrowser();
const allowed = (coarseSampler ? 4 : 2) / 255;
const crop = { x: 3, y: 2, width: 48, height: 24 };

describe.each(['NV12', 'YUYV', 'P010', 'SGRBG8'])('%s', (pixelFormat) => {
  test.each(backendsFor(pixelFormat))('in a smaller view, it is the upright view turned, on %s', async (backend) => {
    const frame = noiseFrame({ pixelFormat, width: 55, height: 29, crop, chromaSiting: 'top-left' });
    const view = { width: 19, height: 7 };
    const upright = { ...view, data: reducedInto(frame, {}, view, [0, 0, 19, 7]) };
    for (const orientation of someOf(ORIENTATIONS)) {
      const { data, ...canvas } = turned(upright, orientation);
      const { shown } = await browser.render(
        backend,
        { ...frame, ...orientation },
        { fit: 'fill', canvas, shown: true },
      );
      expectWithin(unit(shown), data, canvas.width, allowed, JSON.stringify(orientation));
    }
  });
});

// The turned picture is 24×48. An odd margin or overhang goes right and down, whichever way the picture is turned.
describe.each([
  ['contain', [31, 48], 1, [3, 0, 24, 48]],
  ['cover', [24, 31], 1, [0, -9, 24, 48]],
  ['contain', [21, 24], 1, [4, 0, 12, 24]],
  ['cover', [12, 13], 1, [0, -6, 12, 24]],
  ['contain', [21, 24], 2, [7, 0, 6, 24]],
])('%s into %j with pixel aspect %d', (fit, [width, height], pixelAspect, place) => {
  test.each(backendsFor(`${fit} ${height}`))('on %s', async (backend) => {
    for (const orientation of ORIENTATIONS.filter(({ rotation }) => rotation % 180)) {
      const frame = noiseFrame({ pixelFormat: 'RGB24', width: 55, height: 29, crop, pixelAspect, ...orientation });
      const canvas = { width, height };
      const { shown } = await browser.render(backend, frame, { fit, canvas, shown: true });
      expectWithin(
        unit(shown),
        scaledInto(referencePicture(frame), canvas, place),
        width,
        allowed,
        JSON.stringify(orientation),
      );
    }
  });
});

// The CPU draws in bands, of which the last is shorter.
test.each([
  ['contain', 307, 5],
  ['cover', 250, -23],
])('a large picture is turned and placed by %s', async (fit, across, left) => {
  const canvas = { width: across, height: 312 };
  for (const orientation of someOf(ORIENTATIONS)) {
    const [width, height] = orientation.rotation % 180 ? [312, 296] : [296, 312];
    const frame = noiseFrame({ pixelFormat: 'RGB24', width, height, ...orientation });
    const { data } = referencePicture(frame);
    const { shown } = await browser.render(backends.at(-1), frame, { fit, canvas, shown: true });
    const expected = Float64Array.from(shown, (_, i) => {
      const [x, y] = [((i >> 2) % across) - left, Math.floor((i >> 2) / across)];
      return x < 0 || x >= 296 ? 0 : data[4 * (296 * y + x) + (i & 3)];
    });
    expectWithin(unit(shown), expected, across, allowed, JSON.stringify(orientation));
  }
});

test('turning takes no pass, texture or shader of its own', async () => {
  const draw = async (backend, orientations) => {
    const renderer = await lib.createRenderer(new OffscreenCanvas(1, 1), { backend });
    for (const orientation of [{}, ...orientations]) renderer.draw({ ...grey(1), ...orientation });
    return made;
  };
  expect(await (await elementPage(browser)).evaluate(draw, backends[0], ORIENTATIONS)).toMatchObject({
    texture: 2,
    program: 1,
  });
});

test("the element's size and a canvas's shape turn, with the pixel aspect", async () => {
  const measure = async (backend) => {
    const element = add({ backend, rotation: 90, 'pixel-aspect': 2 });
    await show(element, grey(1, 40, 30));
    const canvas = document.createElement('canvas');
    (await lib.createRenderer(canvas, { backend })).draw({ ...grey(1, 40, 30), rotation: 270, pixelAspect: 2 });
    const { width, height } = await element.readPixels();
    return [element.offsetWidth, element.offsetHeight, width, height, element.rotation, canvas.style.aspectRatio];
  };
  expect(await (await elementPage(browser)).evaluate(measure, backends[0])).toEqual([30, 80, 30, 40, 90, '30 / 80']);
});
