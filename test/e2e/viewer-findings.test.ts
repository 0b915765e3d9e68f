import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { useBridge, write } from '../support/bridge';
import { useBrowser } from '../support/browser';
import { folderWith, useCommand } from '../support/command';
import { chart, sensorFrame, wordFrame } from '../support/sensor-scene';
import { grey, lowContrastTexts, poll, viewerAt } from '../support/viewer-page';

const browser = useBrowser();
const { view } = useCommand();
const { piped } = useBridge();

/** A smooth pattern with values from 0 to 1. It is 1 at (0, 0). */
const waves = (x, y) => 0.5 + 0.3 * Math.cos(x / 7 + Math.sin(y / 9)) + 0.2 * Math.cos(y / 6 + x / 23);

/** Y10 160×120 whose first code is `top`, shifted up in its words. */
const y10 = (shift, top = 1023) => wordFrame('Y10', 160, 120, (x, y) => Math.round(top * waves(x, y)) << shift).data;
const Y10 = '--format Y10 --size 160x120';
const Y10_LINK = '#v=1&source=file&pixel-format=Y10&frame-width=160&frame-height=120';
/** The code 1023 in a word's top ten bits reads as 960 in its bottom ten, which is drawn as 239. */
const MASKED = grey(239);

const SENSOR = sensorFrame(chart(0.5), { noise: 2 }).data;
const RAW12 = '--format SRGGB12 --size 320x240';

async function serve(files, args, hash = '') {
  const folder = folderWith(files);
  const { url } = await view(folder, `--no-open --backend cpu ${args}`);
  const viewer = await viewerAt(browser, url + hash);
  const capture = (bytes) => {
    writeFileSync(join(folder, '.next'), bytes);
    renameSync(join(folder, '.next'), join(folder, 'a.raw'));
  };
  const analysisKey = async () => (await viewer.hash()).match(/examined=(\w+-\w+)/)?.[1];
  /** Performs an action, and waits until the page has analysed the result. */
  async function waitForAnalysis(action) {
    await poll(analysisKey).toBeDefined();
    const before = await analysisKey();
    await action();
    await poll(analysisKey).not.toBe(before);
  }
  return { ...viewer, url, capture, waitForAnalysis };
}

describe('a file', () => {
  test('is fixed on opening, reports the fix, and keeps an Undo through a reload and a new capture', async () => {
    const viewer = await serve({ 'a.raw': y10(6) }, `a.raw ${Y10}`);
    const {
      page,
      keys,
      capture,
      waitForAnalysis,
      expectFindings,
      expectPixel,
      expectText,
      expectHash,
      expectEffectiveValue,
    } = viewer;
    await expectFindings().toEqual(['packing Undo']);
    await expectPixel(0, 0).toEqual(grey(255));
    await expectText('#findings-count').toBe('1 finding applied');
    await expectText('#findings-said').toContain('1 finding applied');
    await expectEffectiveValue('packing').toBe('msb (finding)');
    await expectHash().toContain('fix.packing.packing=msb');
    await page.reload();
    await expectFindings().toEqual(['packing Undo']);
    await expectText('#finding-list').toContain('now unpacked in the way that they are stored');

    await keys('i', 'Enter');
    await expectText('#finding-list').toContain('top 10 bits');
    await expectPixel(0, 0).toEqual(MASKED);
    await expectHash().toContain('undone=packing');
    await page.reload();
    await expectFindings().toEqual(['packing Apply']);
    await waitForAnalysis(() => capture(y10(6, 1020)));
    await expectFindings().toEqual(['packing Apply']);
    await keys('i', 'Space');
    await expectPixel(0, 0).toEqual(grey(254));
    expect(await page.evaluate(() => document.activeElement.textContent)).toBe('Undo');
  });

  test('does not pass its fixes to another file, version or side that does not need them', async () => {
    const files = { 'a.raw': y10(6), 'b.raw': y10(0, 800), 'c.raw': y10(6, 800) };
    const viewer = await serve(files, `. ${Y10}`);
    const { page, keys, capture, link, hash, expectFindings, expectPixel, expectText, expectHash } = viewer;
    await expectFindings().toEqual(['packing Undo']);
    await keys(']');
    await expectPixel(0, 0).toEqual(grey(199));
    await expectFindings().toEqual([]);
    await keys('[');
    await expectHash().toMatch(/file=a.raw.*fix.packing/);
    const hashWithFix = await hash();
    for (const other of ['b.raw', 'c.raw']) {
      await link(`${hashWithFix}&b.file=${other}`);
      await expectText('#right-tag').toBe(other);
      await poll(() => page.$eval('#right-picture', async (each) => (await each.readPixels()).data[0])).toBe(199);
    }

    capture(y10(0, 600));
    await expectPixel(0, 0).toEqual(grey(150));
    await expectFindings().toEqual([]);
    await page.goto('about:blank');
    capture(y10(4, 400));
    await page.goto(viewer.url + hashWithFix);
    await expectPixel(0, 0).toEqual(grey(100));
    await expectHash().toContain('fix.packing.packing=msb14');
  });

  test('is only offered fixes if its link has no analysis key or the user edits a setting', async () => {
    const viewer = await serve({ 'a.raw': y10(6) }, 'a.raw', Y10_LINK);
    const { page, type, capture, waitForAnalysis, expectFindings, expectPixel, expectHash } = viewer;
    await expectFindings().toEqual(['packing Apply']);
    await expectPixel(0, 0).toEqual(MASKED);
    await expectHash().toBe(`${Y10_LINK.replace('source=file', 'source=file&file=a.raw')}&complete=on`);

    await page.goto('about:blank');
    await page.goto(`${viewer.url}${Y10_LINK.replace('Y10', 'Y16')}&examined=new`);
    await waitForAnalysis(() => type('pixel-format', 'Y10'));
    await expectFindings().toEqual(['packing Apply']);
    await waitForAnalysis(() => capture(y10(6, 1020)));
    await expectFindings().toEqual(['packing Apply']);
  });

  test('keeps a link’s fix that is no longer found', async () => {
    const link = `${Y10_LINK}&fix.old.levels=0,2046`;
    const { expectFindings, expectPixel, toggleFinding } = await serve({ 'a.raw': y10(0) }, 'a.raw', link);
    await expectFindings().toEqual(['old Undo']);
    await expectPixel(0, 0).toEqual(grey(128));
    await toggleFinding('old');
    await expectPixel(0, 0).toEqual(grey(255));
    await expectFindings().toEqual(['old Apply']);
  });

  test('that cannot be read has the finding beside the error', async () => {
    const viewer = await serve({ 'a.raw': y10(0).subarray(0, 30_000) }, 'a.raw', Y10_LINK);
    await viewer.expectText('#error').toContain('has 30000 bytes');
    await viewer.expectText('#remedy-message').toContain('cut short');
    await viewer.page.click('#apply-remedy');
    await viewer.expectPixel(0, 0).toEqual(grey(255));
    expect([await viewer.visible('#problem'), await viewer.visible('#remedy')]).toEqual([false, false]);
  });
});

describe('a setting from the user', () => {
  test('overrules a fix from a flag or a control, and the other fixes stay, on a phone too', async () => {
    const viewer = await serve({ 'a.raw': SENSOR }, `a.raw ${RAW12} --transfer-function srgb`);
    const { page, type, box, toggleFinding, expectFindings, expectText, expectEffectiveValue, expectHash } = viewer;
    await page.setViewport({ width: 360, height: 700 });
    await expectFindings().toEqual(['linear Apply', 'dark Undo', 'unbalanced Undo']);
    await expectText('[data-code=linear]').toContain('Conflicts with your setting');
    expect(await page.evaluate(lowContrastTexts)).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    await page.click('#findings-count');
    const [stage, button] = [await box('#stage'), await box('[data-code=linear] button')];
    expect([stage.top >= 0, button.top >= stage.bottom, button.bottom <= 700]).not.toContain(false);
    await toggleFinding('linear');
    await expectEffectiveValue('transfer-function').toBe('linear light (finding)');

    await type('levels', '256,3000');
    await expectFindings().toEqual(['linear Undo', 'unbalanced Undo']);
    await expectHash().toMatch(/&levels=256,3000&fix.linear.*fix.unbalanced/);
    await type('pixel-format', 'YUYV');
    await expectText('#findings-said').toBe('');
    await expectEffectiveValue('transfer-function').toBe('srgb (flag)');
    await type('pixel-format', '');
    await expectFindings().toEqual(['linear Undo', 'unbalanced Undo']);
  });

  test('overrules --auto, which applies unsure fixes even over a driver’s setting', async () => {
    const limited = Uint8Array.from({ length: 160 * 120 }, (_, i) =>
      Math.min(Math.max(280 * waves(i % 160, Math.floor(i / 160)) - 14, 16), 235),
    );
    const text = "Width/Height : 160/120\nPixel Format : 'GREY'\nQuantization : Full Range\n";
    for (const [flags, button] of [
      ['', 'Apply'],
      ['--auto --quantization full', 'Apply'],
      ['--auto', 'Undo'],
    ]) {
      // With several files, the page does the analysis and the command does not.
      const args = `a.raw b.raw --format-from a.txt ${flags}`;
      const { expectFindings, expectPixel } = await serve({ 'a.raw': limited, 'b.raw': limited, 'a.txt': text }, args);
      await expectFindings().toEqual([`range ${button}`]);
      await expectPixel(0, 0).toEqual(grey(button === 'Undo' ? 255 : 235));
    }
  });
});

test('a live source is fixed, and is not analysed again while it plays', async () => {
  const { url, child } = await piped(`--backend cpu ${Y10}`);
  const { page, toggleFinding, expectFindings, expectPixel } = await viewerAt(browser, url);
  await write(child.stdin, y10(6));
  await expectFindings().toEqual(['packing Undo']);
  await expectPixel(0, 0).toEqual(grey(255));
  await page.evaluate(() => {
    globalThis.jobs = 0;
    const { postMessage } = Worker.prototype;
    Worker.prototype.postMessage = function (message) {
      globalThis.jobs++;
      postMessage.call(this, message);
    };
  });
  for (const [top, level] of [
    [800, 199],
    [600, 150],
    [1023, 255],
  ]) {
    await write(child.stdin, y10(6, top));
    await expectPixel(0, 0).toEqual(grey(level));
  }
  await toggleFinding('packing');
  await expectPixel(0, 0).toEqual(MASKED);
  expect(await page.evaluate(() => globalThis.jobs)).toBe(0);
});

test('the built-in capture is offered fixes, but none is applied automatically', async () => {
  const link = '#v=1&source=capture&bytes-per-line=644&frame-height=170&examined=new';
  const { expectFindings, expectText } = await serve({}, '.', link);
  await expectFindings().toContain('stride Apply');
  await expectText('#findings-said').toBe('');
});
