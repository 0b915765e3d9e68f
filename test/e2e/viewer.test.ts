import { decode } from 'fast-png';
import { build } from 'vite';
import { beforeAll, describe, expect, test } from 'vitest';
import { backends, useBrowser } from '../support/browser';
import { grey, poll, viewerAt } from '../support/viewer-page';
import { vividFile } from '../support/vivid';

const browser = useBrowser();

beforeAll(async () => {
  const { output } = await build({ mode: 'production', logLevel: 'error', build: { write: false } });
  // The policy proves that the page needs nothing inline and nothing from elsewhere.
  const headers = { 'content-security-policy': "default-src 'self'; img-src data:" };
  for (const folder of ['plain', 'served']) {
    for (const file of output) browser.serve(`/${folder}/${file.fileName}`, file.code ?? file.source, headers);
  }
});

const openViewer = (hash, path = '/plain/index.html') => viewerAt(browser, path + hash);

const onOrOff = (rgb) => rgb.map((code) => Math.round(code / 255));

/** NV12 4×2. Luma 16, 235, 89 and 162 are 0, 255, 85 and 170 in limited range; chroma is neutral. */
const STEPS = [16, 235, 89, 162, 162, 89, 235, 16, 128, 128, 128, 128];

const formatText = (fourcc, size, stride, length, range = 'Default') =>
  `pi@cam:~$ v4l2-ctl --get-fmt-video\r\nFormat Video Capture:\r\n\tWidth/Height      : ${size}\r\n` +
  `\tPixel Format      : '${fourcc}'\r\n\tField             : None\r\n\tBytes per Line    : ${stride}\r\n` +
  `\tSize Image        : ${length}\r\n\tQuantization      : ${range}\r\n`;

describe('the built-in sources', () => {
  test('the scene plays by default, in any format and back end, and the capture shows', async () => {
    const { page, text, expectText, expectEffectiveValue, keys, box, screen } = await openViewer('');
    await expectText('#status').toContain('Test scene · NV12 640×360');
    const before = await text('#position');
    await expectText('#position').not.toBe(before);
    await keys('Space', 'Home', '.', '.', ',', '1');
    await expectText('#position').toMatch(/^Frame\s+2 of 360$/);
    await expectEffectiveValue('ycbcr-encoding').toBe('601 (default)');
    await page.select('[name=colorspace]', 'rec709');
    await expectEffectiveValue('ycbcr-encoding').toBe('709 (default)');
    await page.select('[name=colorspace]', '');

    await keys('f', 'x', 'Escape', 'Escape', 'f');
    await page.keyboard.type('yvu9');
    await expectText('#format-list [aria-selected=true]').toMatch(/^YVU410 YVU9/);
    await page.keyboard.press('Enter');
    const colourAt = async (x, y) => {
      const { left, top } = await box('v4l2-canvas');
      return onOrOff((await screen(left + x, top + y))[0]);
    };
    for (const backend of backends) {
      await page.select('[name=backend]', backend);
      await expectText('#status').toBe(`Test scene · YVU410 640×360 · ${backend}`);
      expect(await colourAt(445, 294)).toEqual([1, 0, 0]);
    }

    await page.select('#source', 'capture');
    await expectText('#status').toContain('YUYV 320×180');
    await keys('1');
    await poll(() => colourAt(60, 10)).toEqual([1, 1, 0]);
  });

  test('one click compares the true siting with a wrong one; the shader and keys are listed', async () => {
    const { page, expectText, expectHash, keys, visible } = await openViewer('#v=1&frame=0&true-siting=left');
    await expectText('#status').toContain('NV12');
    await page.click('#dial');
    await expectText('#left-tag').toBe('Chroma siting: left');
    await expectText('#right-tag').toBe('Chroma siting: center');
    await expectHash().toContain('view=8,320,138');
    // Row 138's crests are 10.5, 17.5 … pixels from the hub at 320. Grey has as much red as blue.
    const tints = await page.$$eval('v4l2-canvas', (elements) =>
      Promise.all(
        elements.map(async (element) => {
          const { data } = await element.readPixels();
          const tint = (x) => data[4 * (138 * 640 + x)] - data[4 * (138 * 640 + x) + 2];
          return Math.abs(tint(330) + tint(337) + tint(344) + tint(351)) / 4;
        }),
      ),
    );
    expect(tints[0]).toBeLessThan(15);
    expect(tints[1]).toBeGreaterThan(40);

    await keys('g');
    const shader = async (n) => {
      await page.click(`#languages :nth-child(${n})`);
      return page.$eval('#shader-source', (area) => area.value);
    };
    expect(await shader(1)).toMatch(/^#version 300 es\n.*NV12/);
    expect(await shader(2)).toContain('@fragment');
    expect(await shader(3)).toContain('@compute');
    await page.keyboard.press('Escape');
    await keys('?');
    expect(await visible('#shortcuts')).toBe(true);
    await expectText('#shortcuts').toContain('SpacePlay or pause');
  });
});

describe('inspecting a frame', () => {
  test('zoom, pan, the probe, the sites, a channel, the split and a saved PNG', async () => {
    const viewer = await openViewer('#v=1&source=file&frame=1&view=64,2,1');
    const { page, expectText, expectHash, expectPixel, keys, box, screen, probeRows } = viewer;
    await expectText('#empty').toContain('Drop a raw file');
    await viewer.drop({ 'steps_4X2.nv12': [...Array(12).fill(128), ...STEPS] });
    await expectText('#status').toMatch(/NV12 4×2 · \w/);
    await expectText('#position').toBe('Frame 2 of 2');
    const { left, top, width, height } = await box('v4l2-canvas');
    expect([width, height]).toEqual([256, 128]);
    await poll(() => screen(left + 63, top + 8, 2)).toEqual([grey(0), grey(255)]);

    // A chroma ring has a radius of 9, and lies between four pixels or, sited left, between two.
    const ringAt = async (x) => (await screen(left + x + 8, top + 64, 2)).some(([r, , b]) => r - b > 80);
    expect([await ringAt(64), await ringAt(32)]).toEqual([true, false]);
    await page.select('[name=chroma-siting]', 'left');
    await poll(async () => [await ringAt(64), await ringAt(32)]).toEqual([false, true]);

    await page.mouse.click(left + 2.5 * 64, top + 0.5 * 64);
    await expectText('#probe-place').toBe('2, 0');
    await expectText('#probe-origin').toBe('Byte in file');
    await expectText('#probe-rgb').toBe('RGB 85, 85, 85 · #555555');
    expect(await probeRows()).toEqual([
      ['Y', '89', '59', '14'],
      ['Cb', '128', '80', '22'],
      ['Cr', '128', '80', '23'],
    ]);
    await page.keyboard.down('Shift');
    await keys('ArrowDown');
    await page.keyboard.up('Shift');
    await poll(async () => (await probeRows())[0]).toEqual(['Y', '235', 'eb', '18']);
    await keys('Escape');

    await keys('c');
    await expectPixel(2, 0).toEqual(grey(89));
    await keys('c');
    await expectPixel(2, 0).toEqual(grey(128));
    await page.click('#channels button');
    await expectPixel(2, 0).toEqual(grey(85));

    await keys('s');
    await page.select('[name=quantization]', 'full');
    await expectText('#left-tag').toBe('Range: limited');
    await poll(async () => [...(await screen(left + 72, top + 8)), ...(await screen(left + 200, top + 8))]).toEqual([
      grey(255),
      grey(162),
    ]);
    await expectPixel(3, 0).toEqual(grey(170));
    await keys('s');

    await page.evaluate(() => {
      const { createObjectURL } = URL;
      URL.createObjectURL = (blob) => createObjectURL(Object.assign(globalThis, { blob }).blob);
      HTMLAnchorElement.prototype.click = function () {
        globalThis.saved = this.download;
      };
    });
    await keys('p');
    await poll(() => page.evaluate(() => globalThis.saved)).toBe('steps_4X2-1.png');
    const png = decode(Uint8Array.from(await page.evaluate(async () => [...new Uint8Array(await blob.arrayBuffer())])));
    expect([png.width, png.height]).toEqual([4, 2]);
    expect([...png.data].filter((_, i) => i % png.channels === 0)).toEqual([0, 255, 85, 170, 170, 85, 255, 0]);

    await page.mouse.move(left + 128, top + 64);
    await page.mouse.down();
    await page.mouse.move(left + 64, top + 64, { steps: 2 });
    await page.mouse.up();
    await expectHash().toContain('view=64,3,1');
    await keys('ArrowLeft', '-');
    await expectHash().toContain('view=32,2,1');
    // The pixel under the wheel, one to the right of the middle, stays put.
    await page.mouse.move(left + 160, top + 64);
    await page.mouse.wheel({ deltaY: -240 });
    await expectHash().toContain('view=64,2.5,1');
    await keys('0');
    await expectHash().not.toContain('view=');

    await page.focus('#scrub');
    await page.keyboard.press('ArrowLeft');
    await expectText('#position').toBe('Frame 1 of 2');
    await expectPixel(0, 0).toEqual(grey(130));
  });

  test('a narrow screen has no sideways scroll, and two fingers zoom', async () => {
    const { page, expectText, expectHash, box } = await openViewer('#v=1&source=capture&view=1,160,90');
    await page.setViewport({ width: 390, height: 800 });
    await expectText('#status').toContain('YUYV');
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(390);
    const stage = await box('#stage');
    expect((await box('#panel')).top).toBeGreaterThan(stage.bottom);
    const unlabelled = await page.$$eval('input:not([hidden]), select, textarea', (inputs) =>
      inputs.filter((input) => !input.labels.length && !input.ariaLabel).map((input) => input.id),
    );
    expect(unlabelled).toEqual([]);

    const [x, y] = [stage.left + stage.width / 2, stage.top + stage.height / 2];
    const first = await page.touchscreen.touchStart(x - 30, y);
    const second = await page.touchscreen.touchStart(x + 30, y);
    await first.move(x - 90, y);
    await second.move(x + 90, y);
    await expectHash().toMatch(/view=3,160,(90|89\.\d+|90\.\d+)$/);
  });
});

describe('specifying the format', () => {
  test('controls beat pasted text, which beats the name; the histogram detects the range', async () => {
    const viewer = await openViewer('#v=1&source=file&frame=0');
    const { page, expectText, expectHash, expectPixel, expectEffectiveValue, drop, paste, type } = viewer;
    await expectText('#empty').toContain('Drop');
    await drop({ '<img src=x>_6x2_grey.raw': STEPS });
    await expectText('#status').toContain('<img src=x>_6x2_grey.raw · GREY 6×2');
    await expectEffectiveValue('frame-width').toBe('6 (file name)');

    await paste(formatText('NV12', '4/2', 4, 12, 'Full Range'));
    await expectText('#status').toContain('NV12 4×2');
    await expectEffectiveValue('quantization').toBe('full (pasted)');
    await expectPixel(1, 0).toEqual(grey(235));
    await expectHash().toContain('pixel-format=NV12&frame-width=4&frame-height=2');
    await expectText('#verdict').toBe('Looks like limited range');
    await expectText('#spans').toBe('Y 16–235 · Cb 128–128 · Cr 128–128');
    await page.locator('[data-code=range] button').click();
    await expectPixel(1, 0).toEqual(grey(255));
    await page.select('[name=quantization]', 'limited');
    await expectText('#paste-result').toContain('your own settings override its Range');

    await type('frame-width', 2);
    await expectText('#status').toContain('NV12 2×2');
    await expectText('#position').toBe('Frame 1 of 2');
    await page.keyboard.press('ArrowUp');
    await expectText('#status').toContain('NV12 3×2');

    await paste("Width/Height : <b>4</b>/2\nPixel Format : 'NV12'");
    await expectText('#notes').toContain("got '<b>4</b>/2'");
    expect(await page.$$('img, b')).toEqual([]);

    // A dump and its description together, the text in UTF-16 as PowerShell saves it.
    const description = Buffer.from(`\ufeff${formatText('RGB3', '1/2', 4, 8)}`, 'utf16le');
    await drop({ 'fmt.log': description, 'out.bin': [255, 0, 0, 9, 0, 0, 255, 9] });
    await expectText('#status').toContain('out.bin · RGB24 1×2');
    await expectPixel(0, 1).toEqual([0, 0, 255]);

    await page.$eval('#format-text', (area) => area.select());
    await page.focus('#format-text');
    await page.keyboard.sendCharacter(formatText('BGR3', '1/2', 4, 8));
    await expectPixel(0, 1).toEqual([255, 0, 0]);
  });

  test('a nameless dump gets guesses, marked as such, and a picked one goes in the link', async () => {
    const { page, text, expectText, expectHash, drop, visible, type } = await openViewer('#v=1&source=file');
    const dump = Array.from({ length: 160 * 120 }, (_, i) => {
      const [x, y] = [i % 160, Math.floor(i / 160)];
      const luma = 120 + 60 * Math.sin(x / 5 + Math.sin(y / 9)) + 30 * Math.cos(y / 7 + x / 23);
      return [luma, x % 2 ? 128 + 20 * Math.sin(y / 30) : 128 - 20 * Math.cos(x / 40)].map(Math.round);
    }).flat();
    await expectText('#empty').toContain('Drop');
    await drop({ 'dump.bin': dump });
    await expectText('#status').toMatch(/dump\.bin · (YUYV|YVYU) 160×120 \(a guess\)/);
    await expectHash().toContain('frame-width=160&frame-height=120&guessed=pixel-format,frame-width,frame-height');
    expect(await page.$eval('v4l2-canvas', (element) => element.id)).toBe('picture');

    const second = await text('.guess:nth-child(2) span');
    await page.click('.guess:nth-child(2)');
    await expectText('#status').toContain(`${second} · `);
    await expectHash().toContain(`pixel-format=${second.split(' ')[0]}&`);

    for (const [name, value] of Object.entries({ 'pixel-format': 'GREY', 'frame-width': 320, 'frame-height': 120 })) {
      await type(name, value);
    }
    await expectText('#status').toContain('GREY 320×120 ·');
    await expect.poll(() => visible('#guesses')).toBe(false);
  });

  test('a multi-planar --stream-to-hdr file is guessed, in a worker', async () => {
    const { page, drop, expectText } = await openViewer('#v=1&frame=0');
    const workers = [];
    page.on('workercreated', (worker) => workers.push(worker.url()));
    await drop({ 'dump.bin': vividFile('stream/NM12-128x96.hdr.bin') });
    await expectText('#status').toContain('128×96 (a guess)');
    await expectText('#guess-list').toMatch(/^NV12 128×963 frames/);
    expect(workers).toEqual([expect.stringContaining('analysis-worker')]);
  });

  test('the served file opens with its flags, and a refusal is explained', async () => {
    const fields = { 'pixel-format': 'NV12', 'frame-width': '4', 'frame-height': '2', skip: '3', quantization: 'full' };
    const source = { kind: 'file', name: 'cam_2x2_yuyv.raw', size: 15, url: 'file', fields };
    browser.serve('/served/source.json', JSON.stringify(source));
    browser.serve('/served/file', Buffer.from([1, 2, 3, ...STEPS]));

    const { page, expectText, expectPixel, expectEffectiveValue, link, probeRows } = await openViewer(
      '',
      '/served/index.html',
    );
    await expectText('#status').toContain('cam_2x2_yuyv.raw · NV12 4×2');
    await expectEffectiveValue('quantization').toBe('full (flag)');
    await expectPixel(1, 0).toEqual(grey(235));
    await link('v=1&quantization=limited&probe=1,0');
    await expectPixel(1, 0).toEqual(grey(255));
    await poll(async () => (await probeRows())[0]).toEqual(['Y', '235', 'eb', '4']);

    browser.serve('/served/source.json', (_, response) => response.writeHead(403).end());
    await page.reload();
    await expectText('#notes').toContain('with its token');
  });
});

test('bad files, settings and links get a message that names the cause', async () => {
  const viewer = await openViewer('#v=1&frame=0&chroma-siting=<b>up</b>&view=0,0,0&pixel-format=YUYV');
  const { page, expectText, expectPixel, drop, type, link, visible } = viewer;
  await expectText('#status').toContain('YUYV 640×360');
  await expectText('#notes').toMatch(/chromaSiting must be .* got '<b>up<\/b>'\.\nview must be/);
  await link('v=1&frame=0&crop=0,0,900,9');
  await expectText('#error').toContain("at most the frame's width, 640");
  await page.click('#reset-after-error');
  await expectText('#error').toBe('');

  await drop({ 'short_8x8.nv12': STEPS });
  await expectText('#error').toMatch(/has 12 bytes.* needs 96/);
  await drop({ 'photo_4x2.nv12': [0xff, 0xd8, 0xff, 0xe0, 0, 16, ...Buffer.from('JFIF\0'), ...Array(40).fill(1)] });
  await expectText('#error').toContain('JPEG');
  await drop({ 'huge.y4m': 'YUV4MPEG2 W99999999 H2 F30:1 C420\nFRAME\n' });
  await expectText('#error').toContain('16384');

  await drop({ 'cut_4x2.nv12': [...STEPS, 1, 2, 3] });
  await expectText('#notes').toContain('cut off: it has 3 of 12 bytes');
  await expectText('#error').toBe('');
  await expectPixel(1, 0).toEqual(grey(255));
  await page.click('#dismiss');
  expect(await visible('#notice')).toBe(false);
  await type('bytes-per-line', 3);
  await expectText('#error').toContain('at least 4');
  await type('bytes-per-line', '');
  await expectText('#error').toBe('');
});

test('a version 1 link, as first written, still opens', async () => {
  // Never edit this link: users have saved links like it.
  const link =
    '#v=1&source=scene&pixel-format=YUV420&frame-width=320&frame-height=180&quantization=full&chroma-filter=nearest' +
    '&true-siting=left&frame=7&channel=y&view=24,40,140&probe=40,140&sites=off&split=0.25&b.quantization=limited';
  const { page, expectText, expectPixel, expectHash, probeRows, visible } = await openViewer(link);
  await expectText('#status').toContain('Test scene · YUV420 320×180');
  await expectText('#position').toMatch(/^Frame\s+8 of/);
  await expectText('#zoom').toBe('24×');
  await expectText('#right-tag').toBe('Range: limited');
  // The white bar, at byte 140 × 320 + 40.
  await expectPixel(40, 139).toEqual(grey(235));
  expect((await probeRows())[0][3]).toBe('44840');
  expect(await page.$eval('#true-siting', (select) => select.value)).toBe('left');
  expect([await visible('#legend'), await visible('#notice')]).toEqual([false, false]);
  await page.select('[name=chroma-filter]', '');
  await expectHash().toBe(link.replace('&chroma-filter=nearest', ''));
});

test('foreign names work in links and the search, and doubtful names get a note', async () => {
  const { expectText, type, drop, visible } = await openViewer('#v=1&frame=0&pixel-format=gst:Y444');
  await expectText('#status').toContain('YUV444M');
  await type('pixel-format', 'rgb8');
  await expectText('#notes').toMatch(/read as RGB332.*ros:rgb8/);
  await type('pixel-format', 'RGB888');
  await expectText('#error').toMatch(/libcamera:RGB888.*android:RGB888/);
  await type('pixel-format', 'xrgb88');
  await expectText('#status').toContain('XBGR32');
  expect(await visible('#notice')).toBe(false);

  await type('pixel-format', '');
  await drop({ 'a_8x2_RGGB.raw': new Uint8Array(32) });
  await expectText('#notes').toContain('gives no depth');
  await type('pixel-format', 'BayerRG12');
  await expectText('#status').toContain('SRGGB12 8×2');
  expect(await visible('#notice')).toBe(false);
});
