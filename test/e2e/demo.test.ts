import { decode } from 'fast-png';
import { build } from 'vite';
import { beforeAll, expect, test } from 'vitest';
import { backends, useBrowser } from '../support/browser';

const browser = useBrowser();

beforeAll(async () => {
  const { output } = await build({ mode: 'production', logLevel: 'error', build: { write: false } });
  // The policy proves that the page needs nothing inline and nothing from elsewhere.
  const headers = { 'content-security-policy': "default-src 'self'; img-src data:" };
  for (const file of output) browser.serve(`/demo/${file.fileName}`, file.code ?? file.source, headers);
});

const textOf = (page, selector) => expect.poll(() => page.$eval(selector, (e) => e.textContent), { timeout: 20_000 });

/** What the screen shows at a pixel of the picture, with each channel rounded to off or on. */
async function colourAt(page, x, y) {
  const box = await (await page.$('canvas')).boundingBox();
  const clip = { x: Math.round(box.x + x), y: Math.round(box.y + y), width: 1, height: 1 };
  const { data } = decode(await page.screenshot({ clip, captureBeyondViewport: false }));
  return [...data.subarray(0, 3)].map((code) => Math.round(code / 255));
}

test('the page plays the scene, shows the capture and draws a dropped file', async () => {
  const page = await browser.newPage('/demo/index.html', { lib: false });
  await page.setViewport({ width: 1100, height: 700 });
  await textOf(page, '#status').toContain('NV12 640×360');
  await page.click('[name=play]');
  await page.select('[name=format]', 'YVU410');
  for (const backend of backends) {
    await page.select('[name=backend]', backend);
    await textOf(page, '#status').toBe(`Test scene · YVU410 640×360 · ${backend}`);
    expect(await colourAt(page, 445, 294)).toEqual([1, 0, 0]);
  }

  await page.select('[name=backend]', 'cpu');
  await textOf(page, '#status').toContain('cpu');
  const snapshot = () => page.$eval('canvas', (canvas) => canvas.toDataURL());
  const before = await snapshot();
  await page.click('[name=play]');
  await expect.poll(async () => (await snapshot()) === before, { timeout: 20_000 }).toBe(false);

  await page.select('[name=source]', 'capture');
  await textOf(page, '#status').toContain('YUYV 320×180');
  expect(await colourAt(page, 60, 10)).toEqual([1, 1, 0]);

  await page.evaluate(() => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(
      new File([Uint8Array.from({ length: 253 }, (_, i) => ((i % 32) % 3 === 2 ? 255 : 0))], '<b>blue</b>.raw'),
    );
    document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
  });
  await textOf(page, '#error').toContain('has 253 bytes');
  await page.evaluate(() => {
    for (const [name, value] of Object.entries({ width: 9, height: 8, stride: 32 })) {
      document.querySelector(`[name=${name}]`).value = value;
    }
  });
  await page.select('[name=format]', 'RGB24');
  await textOf(page, '#status').toBe('<b>blue</b>.raw · RGB24 9×8 · cpu');
  await textOf(page, '#error').toBe('');
  expect(await colourAt(page, 4, 4)).toEqual([0, 0, 1]);
});
