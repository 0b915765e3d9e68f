// Faults that users met in the viewer, each repeated with the steps that they took.

import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { useBrowser } from '../support/browser';
import { folderWith, useCommand } from '../support/command';
import { mosaic, PATCHES, patchesOf, ROWS, videoPlanes } from '../support/dumps';
import { chart, sensorFrame, wordFrame } from '../support/sensor-scene';
import { grey, lowContrastTexts, poll, viewerAt } from '../support/viewer-page';

const browser = useBrowser();
const { view } = useCommand();

const video = (format, options) => Buffer.concat(videoPlanes(format, 160, 120, options));
const sensor = (options) => mosaic(160, 120, { linear: true, ...options });
const formatText = (fourcc, size) => `Width/Height : ${size}\nPixel Format : '${fourcc}'\n`;

async function open(url) {
  const viewer = await viewerAt(browser, url);
  const { page } = viewer;
  const pixels = (selector = '#picture') =>
    page.$eval(selector, async (element) => {
      const { width, height, data } = await element.readPixels();
      return { width, height, data: [...data] };
    });
  return {
    ...viewer,
    pixels,
    /** Polls the largest error in the scene's colour patches. */
    expectPatchError: (selector) =>
      poll(async () => {
        const picture = await pixels(selector);
        const patches = patchesOf({ ...picture, data: Uint8Array.from(picture.data) });
        return Math.max(...patches.flatMap((rgb, i) => rgb.map((code, c) => Math.abs(code - PATCHES[i][c]))));
      }),
    async compareWith(name) {
      await page.click('#split');
      await viewer.choose('#compare-file', name);
    },
    /** Clicks Save raw, and returns the downloaded file. */
    async saveRaw() {
      const downloadPath = folderWith();
      await (await page.createCDPSession()).send('Browser.setDownloadBehavior', { behavior: 'allow', downloadPath });
      await page.click('#save-raw');
      await poll(() => readdirSync(downloadPath)).toEqual([expect.stringMatching(/\.raw$/)]);
      const [name] = readdirSync(downloadPath);
      return { name, bytes: readFileSync(join(downloadPath, name)) };
    },
  };
}

async function serve(files, args = '.', hash = '') {
  const folder = folderWith(files);
  const { url, child } = await view(folder, `--no-open --backend cpu ${args}`);
  return { ...(await open(url + hash)), url, child, folder };
}

describe('stepping through files', () => {
  test('each nameless dump gets its own guess, and Copy link holds that guess', async () => {
    const files = { 'a.bin': video('NV12'), 'b.bin': video('YUV420', { seed: 2 }) };
    const { page, keys, text, pixels, expectText } = await serve(files);
    await expectText('#status').toMatch(/a\.bin · NV(12|21) 160×120 \(a guess\)/);
    await keys(']');
    await expectText('#status').toMatch(/b\.bin · Y(UV|VU)420 160×120 \(a guess\) · cpu/);
    await page.evaluate(() => {
      navigator.clipboard.writeText = async (copied) => Object.assign(globalThis, { copied });
    });
    await page.click('#copy-link');
    await expectText('#copy-link').toBe('Copied');
    const { hash } = new URL(await page.evaluate(() => globalThis.copied));
    const [status, sent] = [await text('#status'), await pixels()];

    const receiver = await serve(files, '. --format GREY --size 160x180 --flip', hash);
    await receiver.expectText('#status').toBe(status);
    await poll(receiver.pixels).toEqual(sent);
  });

  test('a typed setting carries over visibly, and can be removed', async () => {
    const files = { 'a_160x120_NV12.raw': video('NV12'), 'b_160x120_NV12.raw': video('NV12', { seed: 2 }) };
    const { page, keys, expectText, expectPatchError } = await serve(files);
    await expectPatchError().toBeLessThan(4);
    await page.select('[name=ycbcr-encoding]', '709');
    await expectText('#changes-count').toBe('1 setting changed');
    await keys(']');
    await expectText('#changes-count').toBe('1 setting carried over');
    await expectText('#change-list').toMatch(/Carried over from a_160x120_NV12\.raw.*matrix: 709/);
    await expectPatchError().toBeGreaterThan(8);
    await page.click('#changes-count');
    await page.keyboard.press('Enter');
    await expectPatchError().toBeLessThan(4);
    await expectText('#changes-count').toBe('');
  });

  test('a text file describes the same dumps in a served folder and in a dropped one', async () => {
    const files = {
      'a.raw': Buffer.alloc(8, 10),
      'b_2x4_grey.raw': Buffer.alloc(8, 20),
      'format.txt': formatText('GREY', '4/2'),
    };
    const served = await serve(files);
    const dropped = await serve({});
    await dropped.expectText('#empty').toContain('Drop');
    await dropped.drop(files);
    for (const { page, keys, expectText, expectEffectiveValue } of [dropped, served]) {
      await page.bringToFront();
      await expectText('#status').toContain('a.raw · GREY 4×2');
      await expectEffectiveValue('frame-width').toBe('4 (text file)');
      await expectText('#file-position').toBe('File 1 of 2');
      await keys(']');
      await expectText('#status').toContain('b_2x4_grey.raw · GREY 2×4');
    }
  });
});

describe('comparing two files', () => {
  test('a colour fix goes on both sides', async () => {
    const full = video('NV21', { full: true });
    const link = '#v=1&source=file&file=a.raw';
    const args = '. --format NV21 --size 160x120';
    const viewer = await serve({ 'a.raw': full, 'b.raw': full }, args, link);
    await viewer.expectFindings().toEqual(['range Apply']);
    await viewer.compareWith('b.raw');
    // The link keeps the left file's fix off, whereas the right file gets its own.
    await viewer.expectText('#comparison-settings').toBe('The sides differ in Range (left limited; right full).');
    for (const button of ['Undo', 'Apply']) {
      await viewer.toggleFinding('range');
      await viewer.expectFindings().toEqual([`range ${button}`]);
      await viewer.expectText('#comparison-settings').toBe('Both sides have the same settings.');
      await viewer.expectText('#comparison-result').toBe('The pictures are identical.');
    }
  });

  test('a padded twin keeps its stride fix, and halved codes show as a difference', async () => {
    const { page, keys, choose, compareWith, expectText } = await serve({
      'a_160x120_SRGGB10.raw': sensor(),
      'half_160x120_SRGGB10.raw': sensor({ row: (codes) => ROWS.plain(codes.map((code) => code >> 1)) }),
      'padded_160x120_SRGGB10.raw': sensor({ stride: 384 }),
    });
    await expectText('#findings-count').toBe('3 findings applied');
    await compareWith('padded_160x120_SRGGB10.raw');
    await expectText('#comparison-result').toBe('The pictures are identical.');
    await expectText('#comparison-settings').toContain('Bytes per line (left 320; right 384)');

    await choose('#compare-file', 'half_160x120_SRGGB10.raw');
    await expectText('#comparison-result').toMatch(/^PSNR 1?\d\.\d+ dB/);
    await expectText('#comparison-settings').toContain('uses the left side’s automatic levels');
    await keys('e');
    await page.keyboard.type('20,56,2,2\n');
    const code = sensor().readUInt16LE(2 * (56 * 160 + 20));
    await expectText('#region-rows').toMatch(new RegExp(`^Left R${code}.*Right R${code >> 1}`));
  });

  test('a nameless file on the right keeps its own layout when the left file changes', async () => {
    const { keys, compareWith, expectText, pixels } = await serve({
      'a_160x120_NV12.raw': video('NV12'),
      'b_4x2_grey.raw': Buffer.alloc(8),
      'c.bin': Buffer.concat(videoPlanes('NV12', 192, 108)),
    });
    await expectText('#status').toContain('a_160x120');
    await compareWith('c.bin');
    await expectText('#right-tag').toBe('c.bin (format guessed)');
    await keys(']');
    await expectText('#comparison-result').toContain('4×2 and 192×108');
    expect((await pixels('#right-picture')).width).toBe(192);
  });
});

describe('measuring and saving', () => {
  test('the missing part of a file that is cut short is not probed, measured or saved', async () => {
    const bytes = Buffer.from([10, 20, 30, 40, 50, 60]);
    const link = '#v=1&source=file&partial=true&probe=2,1&region=0,1,4,1';
    const { page, keys, probeRows, saveRaw, expectText } = await serve({ 'a_4x2_GREY.raw': bytes }, '.', link);
    await poll(probeRows).toEqual([['Y', '–', '–', 'Not in the file']]);
    await expectText('#region-rows').toBe('Y506055.005.00');
    await expectText('#region-note').toContain('2 samples are not in the file');
    await expectText('#spans').toBe('Y 10–60');
    expect((await saveRaw()).bytes).toEqual(bytes);

    await keys('x');
    await page.keyboard.type('1, 1\n');
    await poll(probeRows).toEqual([['Y', '60', '3c', '5']]);
    await page.keyboard.type('x\n');
    await expectText('#probe-problem').toContain('x,y in whole pixels');
  });

  test('Save raw says what the name cannot hold, and two files get two names', async () => {
    const files = { 'before_160x120_NV12.raw': video('NV12'), 'after_160x120_NV12.raw': video('NV12') };
    const { page, keys, visible, saveRaw, expectText } = await serve(files);
    await expectText('#status').toContain('after_160x120_NV12.raw · NV12');
    const first = await saveRaw();
    await keys(']');
    await expectText('#status').toContain('before_160x120_NV12.raw · NV12');
    expect(await visible('#notice')).toBe(false);
    await page.select('[name=colorspace]', 'rec709');
    await page.select('[name=rotation]', '90');
    const second = await saveRaw();
    expect([first.name, second.name]).toEqual([expect.stringMatching(/^after-/), expect.stringMatching(/^before-/)]);
    await expectText('#notes').toMatch(/cannot hold.*\n(?=.*Colorspace: rec709)(?=.*Rotation: 90°)/);
  });
});

describe('sensor frames', () => {
  const SENSOR = { 'a.raw': sensorFrame(chart(0.5), { noise: 2 }).data };
  const RAW12 = 'a.raw --format SRGGB12 --size 320x240';

  test('--auto lists its findings with Undo, the numbers are rounded, and sliders change them', async () => {
    const { page, expectFindings, expectEffectiveValue, expectHash, expectPixel } = await serve(
      SENSOR,
      `${RAW12} --auto`,
    );
    await expectFindings().toEqual(['linear Undo', 'dark Undo', 'unbalanced Undo']);
    await expectEffectiveValue('white-balance').toMatch(/^1\.[78]\d?, 1, 1\.[56]\d? \(finding\)$/);
    await expectEffectiveValue('levels').toMatch(/^2\d\d, \d{4} \(finding\)$/);
    await page.focus('#slide-white-balance-red');
    await page.keyboard.press('Home');
    await expectHash().toMatch(/white-balance=0,1,1\.[56]/);
    await expectPixel(280, 40).toEqual([0, expect.any(Number), expect.any(Number)]);
    await page.focus('#slide-levels-black');
    await page.keyboard.press('End');
    // The black level stops just below the white level, so the picture stays valid.
    await expectPixel(40, 40).toEqual(grey(0));
    await page.click('#auto-levels');
    await expectHash().toContain('&levels=auto');
  });

  test('a grey that is picked before the black level is applied gives the right gains', async () => {
    const { page, keys, expectFindings, expectText } = await serve(SENSOR, RAW12, '#v=1&source=file&probe=120,60');
    await expectFindings().toEqual(['linear Apply', 'dark Apply', 'unbalanced Apply']);
    await keys('a', 'Enter');
    await expectText('#notes').toContain('allow for a black level of 25');
    const gains = await page.$eval('[name=white-balance]', ({ value }) => value.split(',').map(Number));
    expect(gains).toEqual([expect.closeTo(1.8, 1), 1, expect.closeTo(1.6, 1)]);
  });
});

describe('messages', () => {
  const PADDED = { 'a_160x120_NV12.raw': video('NV12', { stride: 192 }) };

  test('an undone stride fix is not blamed on the name, and is no remedy for a mistyped width', async () => {
    const { type, visible, toggleFinding, expectFindings, expectText } = await serve(PADDED);
    await expectFindings().toEqual(['stride Undo']);
    await expectText('[data-code=stride] p').toContain('now read at their true stride');
    await toggleFinding('stride');
    await expectText('[data-code=stride] p').toContain('the picture is sheared');
    expect(await visible('#notice')).toBe(false);
    await type('frame-width', 'abc');
    await expectText('#error').toContain("Width must be a number; got 'abc'");
    await expectText('#set-frame-width-note').toContain('must be a number');
    expect(await visible('#remedy')).toBe(false);
  });

  test('a dark frame is reported with nothing to apply, and a guess that gives no picture is doubted', async () => {
    const dark = wordFrame('Y10', 160, 120, () => 64, { noise: 2 }).data;
    const { keys, visible, expectText } = await serve({ 'a_160x120_Y10.raw': dark, 'b.bin': dark });
    await expectText('[data-code=dark-frame] p').toContain('The frame is dark');
    expect([await visible('[data-code=dark-frame] button'), await visible('#no-picture')]).toEqual([false, false]);
    await keys(']');
    await poll(() => visible('#no-picture')).toBe(true);
  });

  test('the opening screen invites a file', async () => {
    const { page, visible, expectText } = await open((await view('.', '--no-open')).url);
    await expectText('#status').toContain('Test scene');
    expect(await page.evaluate(lowContrastTexts)).toEqual([]);
    const [chooser] = await Promise.all([page.waitForFileChooser(), page.click('#open-own')]);
    await chooser.accept([join(folderWith(PADDED), 'a_160x120_NV12.raw')]);
    await expectText('#findings-count').toBe('1 finding applied');
    expect(await visible('#invitation')).toBe(false);
  });
});

describe('the page', () => {
  const CLIPS = { 'a_4x2_grey.raw': Buffer.alloc(8 * 900, 10), 'b_4x2_grey.raw': Buffer.alloc(8 * 900, 20) };

  test('gives the keys back after a button or a menu has been used', async () => {
    const { page, expectText, expectHash } = await serve(CLIPS, '.', '#frame=4');
    await expectText('#position').toMatch(/^Frame\s+5 of 900$/);
    await page.click('#fit');
    await page.keyboard.press('Space');
    await expectHash().not.toContain('&frame=');
    await page.focus('#source');
    await page.keyboard.press('ArrowDown');
    await expectText('#status').toContain('b_4x2');
    await page.keyboard.press(']');
    await expectText('#status').toContain('a_4x2');
  });

  test.each([390, 800, 1400])(
    'at %i pixels wide, covers neither the probed pixel nor the region’s figures',
    async (width) => {
      const { page, box, link, expectText } = await serve({ 'a_160x120_NV12.raw': video('NV12') });
      await page.setViewport({ width, height: 600 });
      const overlaps = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
      for (const [x, y] of [0, 80, 159].flatMap((x) => [0, 60, 119].map((y) => [x, y]))) {
        await link(`v=1&source=file&probe=${x},${y}&region=0,0,40,40`);
        await expectText('#probe-place').toBe(`${x}, ${y}`);
        const [picture, card, region] = [await box('#picture'), await box('#probe'), await box('#region')];
        const [left, top] = [picture.left + (x * picture.width) / 160, picture.top + (y * picture.height) / 120];
        const pixel = { left, top, right: left + picture.width / 160, bottom: top + picture.height / 120 };
        expect([overlaps(card, pixel), overlaps(card, region), overlaps(region, picture)]).toEqual([
          false,
          false,
          false,
        ]);
      }
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
      expect((await box('#check-gpu')).bottom).toBeLessThan(100);
    },
  );

  test('sends few requests for a version of a file that has been rewritten', async () => {
    const clip = (level) => Buffer.alloc(512 * 512 * 60, level);
    const { page, folder, expectPixel } = await serve({ 'a_512x512_grey.raw': clip(10) });
    let refused = 0;
    page.on('response', (response) => {
      if (response.status() >= 400) refused++;
    });
    for (const level of [20, 30, 40]) {
      await expectPixel(0, 0).toEqual(grey(level - 10));
      writeFileSync(join(folder, 'a_512x512_grey.raw'), clip(level));
    }
    await expectPixel(0, 0).toEqual(grey(40));
    expect(refused).toBeLessThan(20);
  });

  test('follows the command when it is started again with other flags or another kind of source', async () => {
    const first = await serve({ 'a.raw': Buffer.alloc(8, 10) }, 'a.raw --format GREY --size 4x2');
    const { expectText, expectPixel } = first;
    let { child } = first;
    async function restart(args) {
      child.kill();
      await once(child, 'exit');
      ({ child } = await view(
        first.folder,
        `--no-open --backend cpu --port ${new URL(first.url).port} ${args}`.trim(),
      ));
    }
    await expectText('#status').toContain('a.raw · GREY 4×2');
    await restart('a.raw --format GREY --size 2x4');
    await expectText('#status').toContain('a.raw · GREY 2×4');
    await restart('- --format GREY --size 3x1');
    child.stdin.write(Buffer.alloc(3, 77));
    await expectText('#status').toContain('GREY 3×1');
    await expectPixel(0, 0).toEqual(grey(77));
    await restart('a.raw --format GREY --size 8x1');
    await expectText('#status').toContain('a.raw · GREY 8×1');
    await expectText('#error').toBe('');
  });
});
