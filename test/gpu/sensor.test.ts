import { describe, expect, test } from 'vitest';
import { expectWithin, unit } from '../cases/compare';
import { referencePicture } from '../reference/picture';
import { backends, useBrowser } from '../support/browser';
import { elementPage } from '../support/element-page';
import { chart, pixelAt, sensorFrame, wordFrame } from '../support/sensor-scene';
import { packFrame } from '../support/transfer';

const browser = useBrowser();
const AUTO = { levels: 'auto', whiteBalance: 'auto' };

/** Entries 0, 32 … 224 and 255 of the published tables. */
// biome-ignore format: one row a map
const PUBLISHED = {
  turbo: [[48, 18, 59], [70, 107, 227], [40, 188, 235], [50, 242, 152], [164, 252, 60], [238, 207, 58], [251, 126, 33], [208, 47, 5], [122, 4, 3]],
  inferno: [[0, 0, 4], [33, 12, 74], [87, 16, 110], [138, 34, 106], [188, 55, 84], [228, 90, 49], [249, 142, 9], [249, 203, 53], [252, 255, 164]],
};

describe.each(backends)('%s', (backend) => {
  test("'auto' finds the scene's own black, white and gains, anew for each frame", async () => {
    for (const [white, gains] of [
      [0.3, [1.8, 1, 1.6]],
      [0.7, [1.2, 1, 2.5]],
    ]) {
      const frame = sensorFrame(chart(white), { gains, width: 80, height: 40 });
      const truth = { levels: { black: 256, white: 256 + 3839 * white }, whiteBalance: gains };
      const { data, shown } = await browser.render(backend, frame, { ...AUTO, shown: true });
      for (const pixels of [data, shown])
        expectWithin(unit(pixels), referencePicture(frame, truth).data, 80, 3 / 255, 'auto');
    }
  });

  test.each(Object.keys(PUBLISHED))('%s follows the levels, and keeps to its table', async (colorMap) => {
    const codes = [5, ...[0, 32, 64, 96, 128, 160, 192, 224, 255].map((entry) => 1000 + 4 * entry), 9000];
    const table = PUBLISHED[colorMap];
    const expected = unit([table[0], ...table, table[8]].flatMap((rgb) => [...rgb, 255]));
    const options = { colorMap, levels: { black: 1000, white: 2020 }, shown: true };
    // A curve is for light, which a map's colours are not.
    for (const colorspace of ['srgb', 'raw']) {
      const { data, shown } = await browser.render(
        backend,
        { ...wordFrame('Y16', 11, 1, (x) => codes[x]), colorspace },
        options,
      );
      for (const pixels of [data, shown]) expectWithin(unit(pixels), expected, 11, 3 / 255, colorMap);
    }
  });

  test('8-bit grey is mapped before it is reduced, and colour is not mapped', async () => {
    const data = Uint8Array.of(0, 255, 255, 0);
    const options = { colorMap: 'turbo', fit: 'fill', canvas: { width: 1, height: 1 }, shown: true };
    const { shown } = await browser.render(backend, { pixelFormat: 'GREY', width: 2, height: 2, data }, options);
    expectWithin(unit(shown), unit([85, 11, 31, 255]), 1, 4 / 255, 'the mean of the ends');
    const rgb = await browser.render(backend, { pixelFormat: 'RGB24', width: 1, height: 1, data }, options);
    expect([...rgb.data]).toEqual([0, 255, 255, 255]);
  });

  test.each(['gray', 'turbo', 'inferno'])('under %s, no reading is black, and a near one is not', async (colorMap) => {
    const floats = {
      pixelFormat: 'DEPTH32F',
      width: 2,
      height: 1,
      data: new Uint8Array(Float32Array.of(Number.NaN, 0.5).buffer),
    };
    for (const frame of [wordFrame('Z16', 2, 1, (x) => x), wordFrame('DEPTH16', 2, 1, (x) => 0xe000 + x), floats]) {
      const picture = await browser.render(backend, frame, { colorMap, levels: { black: -10, white: 10 } });
      expect(pixelAt(picture, 0, 0)).toEqual([0, 0, 0]);
      expect(Math.max(...pixelAt(picture, 0.5, 0))).toBeGreaterThan(120);
    }
  });
});

test("the element's attributes take 'auto', and frames that differ compile nothing new", async () => {
  const frames = [100, 3000].map((low) => packFrame(wordFrame('Y16', 2, 1, (x) => low + 50 * x)));
  const draw = async (backend, frames) => {
    const element = add({ backend, levels: 'auto' });
    for (const frame of frames) await show(element, unpackFrame(frame));
    const { program } = made;
    return [element.levels, program, ...(await element.readPixels()).data];
  };
  const page = await elementPage(browser);
  expect(await page.evaluate(draw, backends[0], frames)).toEqual(['auto', 1, 0, 0, 0, 255, 255, 255, 255, 255]);
});
