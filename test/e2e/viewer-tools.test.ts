import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { useBrowser } from '../support/browser';
import { folderWith, useCommand } from '../support/command';
import { chart, sensorFrame, wordFrame } from '../support/sensor-scene';
import { grey, lowContrastTexts, poll, viewerAt } from '../support/viewer-page';

const browser = useBrowser();
const { view } = useCommand();

const linkFor = (format, width, height) =>
  `#v=1&source=file&pixel-format=${format}&frame-width=${width}&frame-height=${height}`;

async function serve(bytes, hash, flags = '') {
  const { url } = await view(folderWith({ 'a.raw': bytes }), `a.raw --no-open --backend cpu ${flags}`.trim());
  const viewer = await viewerAt(browser, url + hash);
  const { page } = viewer;
  await viewer.expectText('#status').toContain('cpu');
  return {
    ...viewer,
    expectRegion: () =>
      poll(() =>
        page.$$eval('#region-rows tr', (rows) =>
          rows.map((row) => [...row.cells].map((cell) => cell.textContent).join(' ')),
        ),
      ),
    async withShift(action) {
      await page.keyboard.down('Shift');
      await action();
      await page.keyboard.up('Shift');
    },
    async drag(from, to) {
      await page.mouse.move(...from);
      await page.mouse.down();
      await page.mouse.move(...to, { steps: 2 });
      await page.mouse.up();
    },
  };
}

/** A 3×2 frame, and how it appears at each rotation. */
const SIX = Uint8Array.of(10, 50, 90, 130, 170, 210);
// biome-ignore format: pictures
const ROTATED = {
  0: [[10, 50, 90], [130, 170, 210]],
  90: [[130, 10], [170, 50], [210, 90]],
  180: [[210, 170, 130], [90, 50, 10]],
  270: [[90, 210], [50, 170], [10, 130]],
};

test('the picture, probe, region, difference and saved PNG are right under all eight orientations', async () => {
  const link = `${linkFor('GREY', 3, 2)}&view=48,1.5,1&sites=off`;
  const viewer = await serve(SIX, link);
  const { page, box, screen, keys, drag, withShift, probeRows, expectText, expectHash, expectRegion } = viewer;
  await page.evaluate(() => {
    URL.createObjectURL = (blob) => Object.assign(globalThis, { blob }) && '';
    HTMLAnchorElement.prototype.click = () => {};
  });
  const expectCode = () => poll(async () => Number((await probeRows())[0]?.[1]));

  for (const [rotation, rotated] of Object.entries(ROTATED)) {
    for (const flip of [false, true]) {
      const rows = flip ? rotated.map((row) => row.toReversed()) : rotated;
      const rotatedLink = `${link}&rotation=${rotation}&flip=${flip}`;
      await viewer.link(rotatedLink);
      await viewer.expectPixel(0, 0).toEqual(grey(rows[0][0]));
      await poll(async () => (await box('#picture')).height).toBe(48 * rows.length);
      const { left, top } = await box('#picture');
      const at = (x, y) => [left + 48 * x + 24, top + 48 * y + 24];
      await poll(() => screen(...at(1, 0))).toEqual([grey(rows[0][1])]);

      await page.mouse.click(...at(0, 0));
      await expectCode().toBe(rows[0][0]);
      const index = SIX.indexOf(rows[0][0]);
      await expectText('#probe-place').toBe(`${index % 3}, ${Math.floor(index / 3)}`);
      await withShift(() => keys('ArrowRight'));
      await expectCode().toBe(rows[0][1]);
      await withShift(() => keys('ArrowDown'));
      await expectCode().toBe(rows[1][1]);
      await keys('Escape');

      await withShift(() => drag(at(0, 1), at(0, 0)));
      const [low, high] = [rows[0][0], rows[1][0]].sort((a, b) => a - b);
      await expectRegion().toEqual([`Y ${low} ${high} ${(low + high) / 2}.00 ${(high - low) / 2}.00`]);

      await page.evaluate(() => delete globalThis.blob);
      await keys('p');
      await page.waitForFunction(() => globalThis.blob);
      const png = decode(
        Uint8Array.from(await page.evaluate(async () => [...new Uint8Array(await blob.arrayBuffer())])),
      );
      expect([png.width, [...png.data].filter((_, i) => i % png.channels === 0)]).toEqual([
        rows[0].length,
        rows.flat(),
      ]);

      // The right side is half as bright, and so is the difference.
      await viewer.link(`${rotatedLink}&b.levels=0,510&difference=1`);
      await poll(() => screen(...at(1, 0).map((length, axis) => length - 20 * axis))).toEqual([grey(rows[0][1] / 2)]);
      await expectHash().toContain('difference=1');
    }
  }
}, 120_000);

test('sample sites rotate with the picture, and each side of a split has its own orientation', async () => {
  const nv12 = Uint8Array.of(16, 60, 100, 140, 180, 200, 220, 235, 128, 128, 128, 128);
  const link = `${linkFor('NV12', 4, 2)}&view=64,2,1&chroma-siting=top-left`;
  const viewer = await serve(nv12, `${link}&rotation=90`);
  const { page, box, screen, probeRows, expectText } = viewer;
  const { left, top } = await box('#picture');
  // The first pixel, on which a ring of radius 9 lies, is now at the top right.
  const hasRing = async (x, y) => (await screen(left + x + 8, top + y, 2)).some(([r, , b]) => r - b > 80);
  await poll(async () => [await hasRing(96, 32), await hasRing(32, 32), await hasRing(96, 160)]).toEqual([
    true,
    false,
    true,
  ]);

  await viewer.link(`${link}&sites=off&b.flip=true`);
  await expectText('#right-tag').toBe('Mirror: yes');
  const right = await box('#right-picture');
  await page.mouse.move(right.right - 32, right.top + 32);
  await expectText('#probe-place').toBe('0, 0');
  expect([(await probeRows())[0][1], await viewer.text('#probe-note')]).toEqual(['16', 'right side']);
  expect(await screen(right.right - 32, right.top + 32)).toEqual([grey(0)]);
});

test('a click or Enter on grey sets the gains, and a clipped patch is refused', async () => {
  const link = `${linkFor('SRGGB12', 320, 240)}&levels=256,4095&view=1,160,60`;
  const { page, box, keys, type, expectText } = await serve(sensorFrame(chart(1.2)).data, link);
  const expectGains = () =>
    poll(() =>
      page.$eval('[name=white-balance]', ({ value }) => value.split(',').map((gain) => Number(gain).toFixed(1))),
    );
  const { left, top } = await box('#picture');
  await page.click('#pick-grey');
  await page.mouse.click(left + 310, top + 40);
  await expectText('#notes').toContain('at 310, 40 is clipped');
  // The note has moved the picture down. This place is on the grey ramp before and after that.
  await page.mouse.click(left + 200, top + 100);
  await expectGains().toEqual(['1.8', '1.0', '1.6']);
  await expectText('#notes').toBe('');

  await type('white-balance', '3,3,3');
  await keys('a', 'Enter');
  await expectGains().toEqual(['1.8', '1.0', '1.6']);
});

test('on a phone, a region is dragged or typed, and goes in the link', async () => {
  const { data } = wordFrame('Z16', 8, 4, (x) => 1000 * x);
  const { page, box, expectRegion, expectText, expectHash } = await serve(data, `${linkFor('Z16', 8, 4)}&view=16,4,2`);
  await page.setViewport({ width: 360, height: 700 });
  await page.locator('#mark-region').click();
  await expectText('#tool-hint').toContain('Drag');
  const { left, top } = await box('#picture');
  const finger = await page.touchscreen.touchStart(left - 30, top + 8);
  await finger.move(left + 56, top + 24);
  await finger.end();
  await expectRegion().toEqual(['Y 1000 3000 2000.00 816.50']);
  await expectText('#region-note').toBe('4×2 pixels, in code values · 2 with no reading');
  await expectHash().toContain('view=16,4,2&region=0,0,4,2');
  expect(await page.evaluate(lowContrastTexts)).toEqual([]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);

  const typeRegion = async (text) => {
    await page.$eval('#region-box', (input) => [input.focus(), input.select()]);
    await page.keyboard.type(`${text}\n`);
  };
  await typeRegion('1,2');
  await expectText('#region-problem').toContain('x,y,width,height');
  await typeRegion('9,9,1,1');
  await expectText('#region-note').toBe('The region is outside the picture.');
  await typeRegion('7,0,5,1');
  await expectRegion().toEqual(['Y 7000 7000 7000.00 0.00']);
});

test('the probe shows a word with bits above its code', async () => {
  const viewer = await serve(Uint8Array.of(0xc0, 0xff, 1, 0), `${linkFor('Y10', 2, 1)}&probe=0,0`);
  await viewer.expectText('#probe-word').toContain('0xffc0');
  expect(await viewer.probeRows()).toEqual([['Y', '960', '3c0', '0, 1']]);
  await viewer.withShift(() => viewer.keys('ArrowRight'));
  await viewer.expectText('#probe-word').toBe('');
});

test('a dark frame is seen in thumbnails, which follow the levels as channels do; the histogram zooms', async () => {
  const dark = wordFrame(
    'Y16',
    160,
    120,
    (x, y) => 200 + 60 * Math.cos(x / 7 + Math.sin(y / 9)) + 40 * Math.cos(y / 6),
  );
  const { page, type, keys, expectPixel } = await serve(dark.data, '#v=1&source=file&pixel-format=Y16');
  const expectThumbnail = () =>
    poll(() => page.$eval('.guess[aria-pressed=true] v4l2-canvas', async (each) => (await each.readPixels()).data[0]));
  await expectPixel(0, 0).toEqual(grey(1));
  await expectThumbnail().toBeGreaterThan(240);
  await type('levels', '0,1500');
  await expectThumbnail().toBe(51);
  await keys('c');
  await poll(() => page.$eval('#channels [aria-pressed=true]', (button) => button.textContent)).toBe('Y');
  await expectPixel(0, 0).toEqual(grey(51));

  const plotted = () => page.$eval('#histogram', ({ ariaLabel }) => ariaLabel.match(/\d+/g).map(Number));
  const [first, last] = await plotted();
  expect([first > 50, first <= 100, last >= 300, last < 350]).not.toContain(false);
  await page.click('#zoom-codes');
  await poll(plotted).toEqual([0, 65535]);
});

test('zero padding is not taken for full range, and a setting with no effect says so', async () => {
  const luma = Array.from({ length: 64 * 32 }, (_, i) => (i % 64 < 56 ? Math.round(16 + (219 * (i % 64)) / 55) : 0));
  const nv12 = Uint8Array.from([...luma, ...Array(64 * 16).fill(128)]);
  const { page, type, link, visible, expectText } = await serve(nv12, linkFor('NV12', 64, 32), '--demosaic none');
  await expectText('#verdict').toBe('Looks like limited range');
  await expectText('#ineffective-settings').toBe('Demosaic has no effect on this NV12 frame.');
  expect([await visible('[name=levels]'), await visible('[name=chroma-siting]')]).toEqual([false, true]);
  await link(`${linkFor('NV12', 64, 32)}&levels=16,100`);
  await expectText('#ineffective-settings').toBe('Levels and Demosaic have no effect on this NV12 frame.');
  expect([await visible('#set-levels-note'), await page.$eval('#error', (each) => each.textContent)]).toEqual([
    true,
    '',
  ]);
  await type('pixel-format', 'SRGGB8');
  await expectText('#ineffective-settings').toBe('');
  await expectText('#set-levels-note').toBe('');
});
