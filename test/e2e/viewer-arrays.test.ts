import { expect, test } from 'vitest';
import { bigEndian, brcmHeader, littleEndian, npyFile } from '../support/arrays';
import { useBrowser } from '../support/browser';
import { folderWith, useCommand } from '../support/command';
import { filled, join } from '../support/recordings';
import { grey, poll, viewerAt } from '../support/viewer-page';

const browser = useBrowser();
const { view } = useCommand();

/** A 16×16 mosaic whose only light is on the top-left photosite of each cell. */
const MOSAIC = Array.from({ length: 256 }, (_, i) => (i % 2 === 0 && (i >> 4) % 2 === 0 ? 65535 : 0));
const FILES = {
  'a.npy': npyFile('<u2', [16, 16], littleEndian(MOSAIC)),
  'a.pgm': join('P5 16 16 65535\n', bigEndian(MOSAIC)),
};
const [RED, BLUE] = [
  [255, 0, 0],
  [0, 0, 255],
];

test.each(Object.keys(FILES))('a format that is typed for %s takes effect, and is in the link', async (name) => {
  const folder = folderWith(FILES);
  const { url } = await view(folder, `--no-open ${name}`);
  const viewer = await viewerAt(browser, url);
  await viewer.expectPixel(4, 4).toEqual(grey(255));
  await viewer.type('pixel-format', 'SRGGB16');
  await viewer.expectPixel(4, 4).toEqual(RED);
  await viewer.expectHash().toContain('SRGGB16');
  const link = await viewer.hash();

  // The link wins over the receiver's own flag.
  const other = await view(folder, `--no-open ${name} --format SBGGR16`);
  await (await viewerAt(browser, other.url)).expectPixel(4, 4).toEqual(BLUE);
  await (await viewerAt(browser, other.url + link)).expectPixel(4, 4).toEqual(RED);
});

test('a typed format carries over to the next array', async () => {
  const dim = npyFile('<u2', [16, 16], littleEndian(MOSAIC.map((_, i) => MOSAIC[(i + 17) % 256])));
  const { url } = await view(folderWith({ 'a.npy': FILES['a.npy'], 'b.npy': dim }), '--no-open a.npy b.npy');
  const { expectPixel, type, keys } = await viewerAt(browser, url);
  await expectPixel(4, 4).toEqual(grey(255));
  await type('pixel-format', 'SRGGB16');
  await expectPixel(4, 4).toEqual(RED);
  await keys(']');
  await expectPixel(5, 5).toEqual(BLUE);
});

test('a flat array asks for its format, and is shown once that is typed', async () => {
  const { url } = await view(folderWith({ a: npyFile('|u1', [64], filled(64, 90)) }), '--no-open a');
  const { expectPixel, expectText, type } = await viewerAt(browser, url);
  await expectText('body').toMatch(/does not state its pixel format, width and height/);
  for (const [name, value] of Object.entries({ 'pixel-format': 'GREY', 'frame-width': 8, 'frame-height': 8 }))
    await type(name, value);
  await expectPixel(4, 4).toEqual(grey(90));
});

test('the element shows each kind of array, and follows its pixel-format attribute', async () => {
  const raspiraw = join(brcmHeader(16, 16, { order: 2, depth: 6 }), littleEndian(MOSAIC));
  const page = await browser.newPage();
  await page.evaluate(async () => {
    await load('/lib/element.js');
    document.body.innerHTML = '<v4l2-canvas></v4l2-canvas>';
  });
  const set = (name, value) =>
    page.$eval('v4l2-canvas', (element, ...args) => element.setAttribute(...args), name, value);
  const pixel = () =>
    page.$eval('v4l2-canvas', async (element) =>
      [...((await element.readPixels().catch(() => {}))?.data ?? [])].slice(272, 275),
    );
  await set('src', browser.serve('/a.raw', raspiraw));
  await poll(pixel).toEqual(BLUE);
  await set('src', browser.serve('/a.pgm', FILES['a.pgm']));
  await poll(pixel).toEqual(grey(255));
  await set('pixel-format', 'SRGGB16');
  await poll(pixel).toEqual(RED);
  await set('pixel-format', 'SBGGR16');
  await set('src', browser.serve('/a.npy', FILES['a.npy']));
  await poll(pixel).toEqual(BLUE);
  expect(await page.$eval('v4l2-canvas', (element) => element.frameCount)).toBe(1);
});
