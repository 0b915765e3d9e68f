import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { useBrowser } from '../support/browser';
import { folderWith, useCommand } from '../support/command';
import { grey, lowContrastTexts, poll, viewerAt } from '../support/viewer-page';

const browser = useBrowser();
const { view } = useCommand();

/** GREY frames of 4×2, each of one level. */
const frames = (...levels) => Buffer.concat(levels.map((level) => Buffer.alloc(8, level)));
const GREY = '--format GREY --size 4x2';
const GREY_LINK = '#v=1&source=file&pixel-format=GREY&frame-width=4&frame-height=2';

/** YUYV in rows of 1024 bytes, of which 1000 are picture. */
function padded(phase = 0) {
  const dump = Buffer.alloc(1024 * 332);
  for (let y = 0; y < 332; y++) {
    for (let x = 0; x < 500; x++) {
      const luma = 120 + 60 * Math.sin(x / 5 + Math.sin(y / 9) + phase) + 30 * Math.cos(y / 7 + x / 23);
      const chroma = x % 2 ? 128 + 20 * Math.sin(y / 30) : 128 - 20 * Math.cos(x / 40);
      dump.set([Math.round(luma), Math.round(chroma)], 1024 * y + 2 * x);
    }
  }
  return dump;
}

async function serve(files, args, hash = '') {
  const folder = folderWith(files);
  const { url, child } = await view(folder, `--no-open --backend cpu ${args}`);
  const viewer = await viewerAt(browser, url + hash);
  const { page } = viewer;
  return {
    ...viewer,
    child,
    at: (name) => join(folder, name),
    write: (name, bytes, options) => fs.writeFileSync(join(folder, name), bytes, options),
    expectFiles: () => poll(() => page.$$eval('#source option', (all) => all.slice(2).map(({ text }) => text))),
    expectStale: () => poll(() => viewer.visible('#stale')),
  };
}

describe('a served file that changes', () => {
  test('is reloaded with the same settings and zoom, however it was changed', async () => {
    const viewer = await serve(
      { 'cap.raw': frames(10), 'next.raw': frames(20) },
      'cap.raw',
      `${GREY_LINK}&frame=0&view=32,1,1`,
    );
    const { page, at, write, expectPixel, expectText, expectHash, expectStale } = viewer;
    await expectPixel(0, 0).toEqual(grey(10));
    fs.renameSync(at('next.raw'), at('cap.raw'));
    await expectPixel(0, 0).toEqual(grey(20));
    write('cap.raw', frames(30), { flag: 'r+' });
    await expectPixel(0, 0).toEqual(grey(30));
    write('cap.raw', frames(40, 41, 42));
    await expectText('#position').toBe('Frame 1 of 3');
    write('cap.raw', frames(50, 51));
    await expectText('#position').toBe('Frame 1 of 2');

    for (const [damage, message] of [
      [() => write('cap.raw', ''), 'The file is empty'],
      [() => write('cap.raw', 'abc'), 'has 3 bytes'],
      [() => fs.rmSync(at('cap.raw')), 'cap.raw is gone'],
    ]) {
      damage();
      await expectText('#error').toContain(message);
      await expectStale().toBe(true);
    }
    write('cap.raw', frames(60));
    await expectPixel(0, 0).toEqual(grey(60));
    await expectStale().toBe(false);
    await expectText('#error').toBe('');
    await expectHash().toBe(
      '#v=1&source=file&file=cap.raw&pixel-format=GREY&frame-width=4&frame-height=2&complete=on&frame=0&view=32,1,1',
    );

    write('cap.raw', frames(70));
    await page.reload();
    await expectPixel(0, 0).toEqual(grey(70));
    viewer.child.kill();
    await expectText('#error').toContain('does not answer');
    await expectStale().toBe(true);
  });

  test('can be watched while it is being written', async () => {
    const frame = (level) => Buffer.alloc(512 * 256, level);
    const viewer = await serve({ 'cap.raw': frame(0) }, 'cap.raw --format GREY --size 512x256', '#v=1&frame=9999');
    await viewer.expectPixel(0, 0).toEqual(grey(0));
    const timer = setInterval(() => fs.appendFileSync(viewer.at('cap.raw'), frame(200)), 15);
    onTestFinished(() => clearInterval(timer));
    await viewer.expectPixel(511, 255).toEqual(grey(200));
    const shown = async () => Number((await viewer.text('#position')).match(/\d+/)[0]);
    await poll(shown).toBeGreaterThan(await shown());
  });

  test('keeps a picked guess with new thumbnails, and is guessed again if its length changes', async () => {
    const { page, text, at, write, expectText } = await serve({ 'cap.raw': padded() }, 'cap.raw');
    const thumbnail = () => page.$eval('.guess v4l2-canvas', async (element) => (await element.readPixels()).data[40]);
    await expectText('#status').toContain('500×332 (a guess)');
    write('cap.raw', padded().subarray(0, 1024 * 200));
    await expectText('#status').toContain('500×200 (a guess)');
    const second = await text('.guess:nth-child(2) span');
    await page.click('.guess:nth-child(2)');
    const before = await thumbnail();
    write('cap.raw', padded(2).subarray(0, 1024 * 200));
    await poll(thumbnail).not.toBe(before);
    expect(await text('#status')).toContain(second);
    await expectText('.guess[aria-pressed=true] span').toBe(second);
    fs.rmSync(at('cap.raw'));
    await expectText('#error').toContain('is gone');
    expect(await text('#status')).toContain(second);
  });
});

describe('several files', () => {
  test('a series is stepped through with one set of settings, and each file then keeps its own', async () => {
    const files = { 'f10.raw': frames(100, 101), 'f2.raw': frames(20, 21), 'g_2x8_grey.raw': frames(7, 7) };
    const viewer = await serve(files, '.', `${GREY_LINK}&frame=1&view=32,1,1`);
    const { page, write, keys, type, choose, expectPixel, expectText, expectHash, expectFiles } = viewer;
    await expectPixel(0, 0).toEqual(grey(21));
    await keys(']');
    await expectPixel(0, 0).toEqual(grey(101));
    await expectHash().toContain('file=f10.raw');
    await expectText('#zoom').toBe('32×');
    await type('frame-height', 1);
    await expectText('#status').toContain('f10.raw · GREY 4×1');
    await keys(']');
    await expectText('#status').toContain('g_2x8_grey.raw · GREY 2×8');
    await keys(']');
    await expectText('#status').toContain('f2.raw · GREY 4×2');

    write('f3.raw', frames(30, 31));
    await expectFiles().toEqual(['f2.raw', 'f3.raw', 'f10.raw', 'g_2x8_grey.raw']);
    fs.rmSync(viewer.at('g_2x8_grey.raw'));
    await expectText('#file-position').toBe('File 1 of 3');
    await page.click('#previous-file');
    await expectText('#status').toContain('f10.raw · GREY 4×1');
    await choose('#source', 'f3.raw');
    await expectHash().toContain('file=f3.raw');
    await page.reload();
    await expectText('#status').toContain('f3.raw · GREY 4×1');
  });

  test('settings survive a change of source, and a served file stays beside dropped ones', async () => {
    const viewer = await serve({ 'cap.raw': frames(10) }, 'cap.raw', `${GREY_LINK}&view=32,1,1`);
    const { choose, drop, type, expectText, expectPixel, expectFiles } = viewer;
    await expectPixel(0, 0).toEqual(grey(10));
    await choose('#source', 'Test scene');
    await expectText('#status').toContain('NV12 640×360');
    await type('frame-width', 64);
    await drop({ 'cap.raw': frames(90), 'z_1x1_grey.raw': [5] });
    await expectPixel(0, 0).toEqual(grey(90));
    await expectFiles().toEqual(['cap.raw', 'local/cap.raw', 'z_1x1_grey.raw']);
    await choose('#source', 'Test scene');
    await expectText('#status').toContain('NV12 64×360');
    await choose('#source', 'cap.raw');
    await expectPixel(0, 0).toEqual(grey(10));
    await expectText('#zoom').toBe('32×');
  });

  test('an empty folder waits for its first file; a folder can be chosen or dropped too', async () => {
    const { page, write, expectText, expectPixel, expectFiles } = await serve({}, `. ${GREY}`);
    await expectText('#empty').toContain('Drop');
    write('first.raw', frames(10));
    await expectPixel(0, 0).toEqual(grey(10));

    const [chosen, dropped] = ['c', 'd'].map((letter) => {
      const folder = folderWith({
        [`${letter}10_4x2.grey`]: frames(1),
        [`${letter}9_4x2.grey`]: frames(2),
        '.hidden': 'x',
      });
      fs.mkdirSync(join(folder, 'sub'));
      fs.writeFileSync(join(folder, 'sub/inner.raw'), 'x');
      return folder;
    });
    await (await page.$('#folder')).uploadFile(chosen);
    await expectText('#status').toContain('c9_4x2.grey');
    const session = await page.createCDPSession();
    for (const type of ['dragEnter', 'dragOver', 'drop']) {
      const data = { items: [], files: [dropped], dragOperationsMask: 1 };
      await session.send('Input.dispatchDragEvent', { type, x: 200, y: 200, data });
    }
    await expectFiles().toEqual(['first.raw', 'c9_4x2.grey', 'c10_4x2.grey', 'd9_4x2.grey', 'd10_4x2.grey']);
  });

  test('--frame opens at that frame', async () => {
    const { expectText, expectPixel, expectHash } = await serve(
      { 'a.raw': frames(0, 1, 2, 33, 4) },
      `a.raw ${GREY} --frame 3`,
    );
    await expectText('#position').toBe('Frame 4 of 5');
    await expectPixel(0, 0).toEqual(grey(33));
    await expectHash().toContain('frame=3');
  });
});

describe('comparing', () => {
  test('two files get a PSNR and a difference picture, frame by frame and as they change', async () => {
    const y4m = (size, bytes) =>
      Buffer.concat([Buffer.from(`YUV4MPEG2 ${size} Cmono XCOLORRANGE=FULL\nFRAME\n`), bytes]);
    const files = {
      'a.raw': frames(100, 50),
      'b.raw': frames(102, 50),
      'c.y4m': y4m('W2 H4', frames(1)),
      'd.y4m': y4m('W4 H2', frames(105)),
    };
    const viewer = await serve(files, '.', `${GREY_LINK}&frame=0`);
    const { page, write, keys, choose, box, screen, expectText, expectHash } = viewer;
    const expectResult = () => expectText('#comparison-result');
    const expectMiddle = () =>
      poll(async () => {
        const { x, y, width, height } = await box('#stage');
        return (await screen(x + width / 2 + 40, y + height / 2 + 20))[0];
      });
    await expectText('#status').toContain('a.raw');
    await keys('s');
    await expectResult().toBe('The pictures are identical.');
    await choose('#compare-file', 'b.raw');
    // 20 log(255 / 2)
    await expectResult().toBe('PSNR 42.11 dB · largest difference 2');
    await expectText('#right-tag').toBe('b.raw');
    await expectMiddle().toEqual(grey(102));
    await keys('d');
    await page.select('#gain', '32');
    await expectMiddle().toEqual(grey(64));
    await expectHash().toContain('difference=32&b.file=b.raw');
    await page.reload();
    await expectMiddle().toEqual(grey(64));

    await keys('.');
    await expectResult().toBe('The pictures are identical.');
    write('b.raw', frames(51));
    await expectResult().toBe('PSNR 48.13 dB · largest difference 1');
    await expectText('#right-tag').toBe('b.raw · its last frame');
    fs.rmSync(viewer.at('b.raw'));
    await expectText('#error').toContain('Right side: b.raw is gone');
    await expectResult().toBe('');

    await choose('#compare-file', 'c.y4m');
    await expectResult().toBe('Pictures of different sizes cannot be compared: 4×2 and 2×4.');
    // The file on the right stays while the left one changes.
    await choose('#compare-file', 'a.raw');
    await choose('#source', 'd.y4m');
    await expectResult().toBe('PSNR 34.15 dB · largest difference 5');
  });

  test('two settings of one file get a PSNR too', async () => {
    const link = `${GREY_LINK}&b.quantization=limited&difference=1`;
    const { expectText } = await serve({ 'a.raw': frames(235) }, 'a.raw', link);
    // Limited range makes 235 white: 20 log(255 / 20).
    await expectText('#comparison-result').toBe('PSNR 22.11 dB · largest difference 20');
  });
});

test('a guessed stride is kept when the format and size are set, and all text has enough contrast', async () => {
  const { page, keys, type, visible, expectText, expectEffectiveValue, expectHash } = await serve(
    { 'cap.raw': padded() },
    'cap.raw',
  );
  await expectText('.guess[aria-pressed=true]').toContain('stride 1024');
  await keys('s');
  expect(await page.evaluate(lowContrastTexts)).toEqual([]);
  await keys('s');

  await type('pixel-format', 'YUYV');
  await type('frame-width', 500);
  await type('frame-height', 332);
  await expectHash().toContain('bytes-per-line=1024&pixel-format=YUYV&frame-width=500&frame-height=332');
  await expectEffectiveValue('bytes-per-line').toBe('1024 (guess)');
  expect(await visible('.guess')).toBe(true);
  await type('bytes-per-line', 1024);
  await poll(() => visible('#guesses')).toBe(false);
});

test('on a phone, the picture stays visible above whichever setting is edited', async () => {
  const { page, box, expectText } = await serve({ 'cap.raw': padded() }, 'cap.raw');
  await page.setViewport({ width: 390, height: 664 });
  await expectText('#status').toContain('(a guess)');
  for (const name of ['frame-width', 'chroma-siting', 'frame-height']) {
    await page.focus(`[name=${name}]`);
    const [stage, input] = [await box('#stage'), await box(`[name=${name}]`)];
    expect([stage.top >= 0, stage.height > 200, input.top >= stage.bottom, input.bottom <= 664]).not.toContain(false);
  }
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(390);
});
