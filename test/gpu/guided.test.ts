import { describe, expect, test } from 'vitest';
import { expectPixels, expectShown } from '../cases/compare';
import { testOnBackends } from '../cases/on-backends';
import { referencePicture } from '../reference/picture';
import { backends, someOf, useBrowser } from '../support/browser';
import { elementPage } from '../support/element-page';
import { DOWNSAMPLERS, psnrAgainst, screen, subsampled } from '../support/screens';
import { random } from '../support/sensor-scene';

const browser = useBrowser();
const realBrowser = useBrowser({ hardware: true });
const GUIDED = { chromaFilter: 'guided' };
const { box, cosited, none } = DOWNSAMPLERS;

/** Full-range YUV420, 48×32. */
function planes(lumaAt, chromaAt) {
  const plane = (width, height, at) =>
    Array.from({ length: width * height }, (_, i) => Math.round(at(i % width, Math.floor(i / width))));
  const chroma = [0, 1].flatMap((channel) => plane(24, 16, (x, y) => chromaAt(x, y)[channel]));
  return {
    pixelFormat: 'YUV420',
    width: 48,
    height: 32,
    quantization: 'full',
    data: Uint8Array.from([...plane(48, 32, lumaAt), ...chroma]),
  };
}

const SCREENS = [
  ['dark', 'center', box, box, 13],
  ['light', 'center', box, box, 13],
  ['dark', 'left', cosited, box, 9],
  ['light', 'top-left', cosited, cosited, 9],
  ['dark', 'left', cosited, none, 9],
].map(([theme, chromaSiting, across, down, gain]) => {
  const rows = screen(theme, 140, 30);
  const frame = { ...subsampled(rows, across, down), chromaSiting };
  return {
    name: `${theme} ${frame.pixelFormat}, ${chromaSiting}`,
    rows,
    frame,
    gain,
    expected: referencePicture(frame, GUIDED),
  };
});

describe.each(backends)('%s', (backend) => {
  // Noise fits badly, so only such pictures have steep slopes and near-singular fits.
  test.each(SCREENS)(
    'writing is as defined, and gains at least $gain dB: $name',
    async ({ rows, frame, gain, expected }) => {
      const guided = await browser.render(backend, frame, { ...GUIDED, shown: true });
      expectPixels(guided, expected, 'uint8', 2 / 255, 'readPixels');
      expectShown(guided.shown, expected, 2 / 255, 'guided');
      expect(psnrAgainst(rows, guided) - psnrAgainst(rows, await browser.render(backend, frame))).toBeGreaterThan(gain);
    },
  );

  test('under one colour, no edge or noise in luma adds any', async () => {
    const next = random(1);
    for (const lumaAt of [() => 77, (x, y) => (x + y / 3 > 21 ? 200 : 60), () => 20 + 30 * next()]) {
      const frame = planes(lumaAt, () => [110, 150]);
      const { data } = await browser.render(backend, frame, { ...GUIDED, type: 'float32' });
      expectPixels(
        { ...frame, data },
        referencePicture(frame, { chromaFilter: 'nearest' }),
        'float32',
        1e-5,
        'flat chroma',
      );
    }
  });

  test('noise in the dark has little more colour than bilinear leaves it', async () => {
    const next = random(2);
    const noise = (amount) => 2 * amount * (next() + next() + next() - 1.5);
    const frame = planes(
      () => 30 + noise(6),
      () => [128 + noise(2), 128 + noise(2)],
    );
    const colour = ({ data }) =>
      data.reduce((total, code, i) => (i % 4 ? total : total + Math.abs(code - data[i + 2])), 0);
    const [guided, bilinear] = [await browser.render(backend, frame, GUIDED), await browser.render(backend, frame)];
    expect(colour(guided)).toBeLessThan(1.15 * colour(bilinear));
  });

  test('fine stripes in luma take under a tenth of the colour of an edge that they have nothing to do with', async () => {
    const frame = planes(
      (x, y) => (x < 24 ? 125 : 130) + (y % 2 ? 60 : -60),
      (x) => (x < 12 ? [108, 128] : [148, 128]),
    );
    const { data } = await browser.render(backend, frame, GUIDED);
    const blueness = (x, y) => data[4 * (48 * y + x) + 2] - data[4 * (48 * y + x)];
    const edge = blueness(47, 16) - blueness(0, 16);
    for (let x = 0; x < 48; x++) expect(Math.abs(blueness(x, 16) - blueness(x, 17))).toBeLessThan(edge / 10);
  });
});

describe.each([
  ['software', browser, false],
  ['real', realBrowser, true],
])('on a %s GPU', (_, own, hardware) => {
  test.each(backends.filter((backend) => backend !== 'cpu'))(
    '%s takes two passes more, unless it has tiles',
    async (backend) => {
      const draw = async (backend) => {
        const renderer = await lib.createRenderer(new OffscreenCanvas(1, 1), { backend, chromaFilter: 'guided' });
        for (const chromaSiting of ['center', 'top-left']) renderer.draw({ ...grey(1), chromaSiting });
        return made;
      };
      const expected =
        hardware && backend === 'webgpu-compute' ? { texture: 2, program: 1 } : { texture: 4, program: 3 };
      expect(await (await elementPage(own)).evaluate(draw, backend)).toMatchObject(expected);
    },
  );
});

// Tiles are 64 sites wide and 4 high.
const crop = { x: 5, y: 3, width: 262, height: 19 };
const tiled = ['NV12', 'YUYV', 'YUV410', 'P010'].map((pixelFormat) => ({
  name: pixelFormat,
  cases: [
    { width: 269, height: 23, crop },
    { width: 269, height: 23, crop, chromaSiting: 'bottom-left', rotation: 90 },
    { width: 131, height: 9, chromaSiting: 'top-left' },
    { width: 1, height: 1 },
  ].map((shape) => [{ pixelFormat, ...shape }, GUIDED]),
}));
testOnBackends(realBrowser, "in a real GPU's shaders", someOf(tiled), {
  on: () => backends.filter((backend) => backend !== 'cpu'),
});
