import { describe, expect, test } from 'vitest';
import {
  analyzeFile,
  analyzeFrame,
  applyFixes,
  conflictsWithUser,
  isLayoutFinding,
} from '../../src/analysis/findings/index';
import { convert } from '../../src/index';
import { bytesSource } from '../../src/readers/byte-source';
import { openClip } from '../../src/readers/clip';
import { layouts } from '../reference/layouts';
import { noiseFrame } from '../reference/noise';
import { mosaic, patchError, patchesOf, ROWS, scene, videoPlanes } from '../support/dumps';
import { hdrBuffer, join } from '../support/recordings';
import { pixelAt, random, wordFrame } from '../support/sensor-scene';
import { everyCase } from '../support/stacks';
import { captures, vividFile, vividFrame } from '../support/vivid';

const [width, height] = [168, 126];
const formatOf = (pixelFormat, more) => ({ pixelFormat, width, height, ...more });
const video = (pixelFormat, options) => Buffer.concat(videoPlanes(pixelFormat, width, height, options));
const clip = (frameAt) => Buffer.concat([1, 2, 3].map(frameAt));
const noise = (length, next = random(length)) => Buffer.from(Array.from({ length }, () => 256 * next()));
/** Three frames' worth of a stream, without its first `lost` bytes. */
const startingLate = (make, lost, frame = make()) =>
  Buffer.concat([frame, frame, frame, frame]).subarray(lost, lost + 3 * frame.length);
const codesOf = (findings) => findings.map(({ code }) => code);

/** Returns the findings, and the last frame's picture with their fixes applied. Asserts that no findings remain. */
async function analyzeAndFix(bytes, declared, index) {
  const source = bytesSource(bytes);
  const findings = await analyzeFile(source, declared, index);
  const settings = applyFixes(declared, findings);
  expect(await analyzeFile(source, settings, index)).toEqual([]);
  const opened = await openClip(source, settings);
  const { frame } = await opened.frame(opened.frameCount - 1);
  return { codes: codesOf(findings), findings, frameCount: opened.frameCount, picture: convert(frame, settings) };
}

/** Android's NV21 has no padding after each plane's last row. */
const androidPlanes = (stride, seed) =>
  videoPlanes('NV21', width, height, { stride, seed }).map((plane) => plane.subarray(0, plane.length - stride + width));

// biome-ignore format: one fault to each row of the table
const LAYOUT_FAULTS = [
  ['samples in the top bits', () => mosaic(width, height, { row: ROWS.msb }), formatOf('SRGGB10'), ['packing']],
  ['samples in the top bits, repeated in the low bits',
    () => mosaic(width, height, { row: ROWS['msb, repeated below'] }),
    formatOf('SRGGB10'), ['packing']],
  ['samples whose top bit is bit 13', () => mosaic(width, height, { row: ROWS.msb14 }),
    formatOf('SRGGB10'), ['packing']],
  ['the wrong packing', () => mosaic(width, height, { row: ROWS.msb }),
    formatOf('SRGGB10', { packing: 'msb14' }), ['packing']],
  ['swapped bytes', () => mosaic(width, height, { row: ROWS['big-endian'] }), formatOf('SRGGB10'), ['packing']],
  ['swapped 16-bit words', () => mosaic(width, height, { row: ROWS['msb, repeated below'] }).swap16(),
    formatOf('SRGGB16'), ['packing']],
  ['a bit stream', () => mosaic(width, height, { row: ROWS.bitstream }), formatOf('SRGGB10'), ['packing']],
  ['a bit stream whose stride is given', () => mosaic(width, height, { row: ROWS.bitstream, stride: 256 }),
    formatOf('SRGGB10', { bytesPerLine: 256 }), ['packing']],
  ['a padded bit stream', () => mosaic(width, height, { row: ROWS.bitstream, stride: 256 }),
    formatOf('SRGGB10'), ['packing', 'stride']],
  ['a bit stream with room for words', () => mosaic(width, height, { row: ROWS.bitstream, stride: 512 }),
    formatOf('SRGGB10'), ['packing', 'stride']],
  ["MIPI's packing", () => mosaic(width, height, { row: ROWS.mipi }), formatOf('SRGGB10'), ['format']],
  ['a padded packed mosaic', () => mosaic(width, height, { row: ROWS.mipi, stride: 224 }),
    formatOf('SRGGB10P'), ['stride']],
  ['an unstated stride', () => clip((seed) => video('YUV420', { stride: 192, seed })),
    formatOf('YUV420'), ['stride'], 3],
  ['a stride of two bytes more', () => video('NV12', { stride: 170, padding: 77 }), formatOf('NV12'), ['stride']],
  ['a stride that the file does not have', () => video('NV12'), formatOf('NV12', { bytesPerLine: 192 }), ['stride']],
  ['a padded height', () => clip((seed) => video('NV12', { rows: 128, seed })), formatOf('NV12'), ['padded-height'], 3],
  ["a padded height within a driver's sizeimage", () => video('YUV420', { rows: 128 }),
    formatOf('YUV420', { sizeImage: 32256 }), ['padded-height']],
  ['spare rows after each mosaic',
    () => clip((seed) => Buffer.concat([mosaic(width, height, { seed })], 2 * width * 128)),
    formatOf('SRGGB10'), ['padded-height'], 3],
  ['a stride and a padded height', () => video('NV12', { stride: 256, rows: 128 }),
    formatOf('NV12'), ['stride', 'padded-height']],
  ["Android's planes", () => clip((seed) => Buffer.concat(androidPlanes(192, seed))),
    formatOf('NV21'), ['stride', 'short-planes'], 3],
  ['NV21 without its last byte', () => clip((seed) => video('NV21', { seed }).subarray(0, -1)),
    formatOf('NV21'), ['short-planes'], 3],
  ["Android's three planes",
    () => (([y, vu]) => Buffer.concat([y, vu.subarray(0, -1), vu.subarray(1)]))(androidPlanes(width)),
    formatOf('NV21'), ['short-planes']],
  ['a width that is too great', () => video('NV12'), formatOf('NV12', { width: 170 }), ['format']],
  ['padded buffers in a --stream-to-hdr file',
    () => join([1, 2].map((seed) => hdrBuffer(video('NV12', { stride: 192, seed })))),
    formatOf('NV12'), ['stride'], 2],
  ['a header', () => Buffer.concat([noise(100), video('NV12')]), formatOf('NV12'), ['header']],
  ['a header of odd length', () => Buffer.concat([noise(37), mosaic(width, height)]), formatOf('SRGGB10'), ['header']],
  ['a header and a stride', () => Buffer.concat([noise(500), video('NV12', { stride: 192 })]),
    formatOf('NV12'), ['stride', 'header']],
  ['embedded rows above each frame', () => clip((seed) => Buffer.concat([noise(4 * width), mosaic(width, height, { seed })])),
    formatOf('SRGGB10'), ['header'], 3],
  ['embedded rows above and below each frame',
    () => clip((seed) => Buffer.concat([noise(4 * width), mosaic(width, height, { seed }), noise(6 * width)])),
    formatOf('SRGGB10'), ['header'], 3],
  ['a trailer', () => Buffer.concat([video('NV12'), noise(1000)]), formatOf('NV12'), ['trailer']],
  ['a trailer after each frame', () => clip((seed) => Buffer.concat([video('YUV420', { seed }), noise(64)])),
    formatOf('YUV420'), ['trailer'], 3],
  ['a start in the middle of the luma', () => startingLate(() => video('NV12'), 40 * width), formatOf('NV12'), ['mid-frame'], 2],
  ['a start at an odd byte', () => startingLate(() => video('NV12'), 30 * width + 71), formatOf('NV12'), ['mid-frame'], 2],
  ['a start in the middle of a row', () => startingLate(() => mosaic(width, height), 60 * width + 120),
    formatOf('SRGGB10'), ['mid-frame'], 2],
];

test.each(LAYOUT_FAULTS)('finds and fixes %s', async (_, make, declared, codes, frameCount = 1) => {
  const result = await analyzeAndFix(make(), declared);
  expect([result.codes, result.frameCount]).toEqual([codes, frameCount]);
  expect(patchError(result.picture)).toBeLessThanOrEqual(2);
});

test('a truncated second frame causes no finding for the complete first one', async () => {
  const bytes = Buffer.concat([video('NV12'), video('NV12', { seed: 2 }).subarray(0, 9000)]);
  expect(await analyzeFile(bytesSource(bytes), formatOf('NV12'))).toEqual([]);
  expect(codesOf(await analyzeFile(bytesSource(bytes), formatOf('NV12'), 1))).toEqual(['cut-short']);
});

describe('a frame that is cut short', () => {
  const isStriped = (picture, v) =>
    new Set([...Array(50).keys()].map((i) => String(pixelAt(picture, i / 50, v)))).size > 1;
  const isMagenta = ([r, g, b]) => Math.min(r, b) > g + 40;
  const hasMagenta = (picture, v) => [...Array(100).keys()].some((i) => isMagenta(pixelAt(picture, i / 100, v)));

  test('shows the rows that are present, and stripes below them', async () => {
    const { codes, picture } = await analyzeAndFix(mosaic(width, height).subarray(0, 30000), formatOf('SRGGB10'));
    expect(codes).toEqual(['cut-short']);
    expect(patchError(picture)).toBeLessThanOrEqual(2);
    expect([hasMagenta(picture, 0.3), hasMagenta(picture, 0.9), isStriped(picture, 0.9)]).toEqual([false, true, true]);
  });

  test('is marked where only its chroma is missing, in Y4M too', async () => {
    const bytes = join(`YUV4MPEG2 W${width} H${height} C420jpeg\nFRAME\n`, video('YUV420').subarray(0, -1000));
    const { codes, picture } = await analyzeAndFix(bytes, {});
    expect(codes).toEqual(['cut-short']);
    expect(patchError(picture)).toBeLessThanOrEqual(2);
    expect([hasMagenta(picture, 0.3), hasMagenta(picture, 0.95)]).toEqual([false, true]);
  });

  test('has its exposure measured without the stripes', async () => {
    const { codes, picture } = await analyzeAndFix(
      mosaic(width, height, { linear: true }).subarray(0, 30000),
      formatOf('SRGGB10'),
    );
    expect(codes).toEqual(['cut-short', 'linear', 'dark', 'unbalanced']);
    expect(patchError(picture)).toBeLessThanOrEqual(14);
  });

  test('can be shown in any format, but a tiny part of a frame gets no finding', async () => {
    for (const pixelFormat of Object.keys(layouts)) {
      const { data, ...declared } = noiseFrame({ pixelFormat, width: 37, height: 21, pad: 1 });
      const present = data.subarray(0, data.length >> 1);
      const { frame } = await (await openClip(bytesSource(present), { ...declared, partial: true })).frame(0);
      expect(frame.data.subarray(0, present.length), pixelFormat).toEqual(present);
      expect(convert(frame).height).toBe(21);
    }
    expect(
      await analyzeFile(bytesSource(new Uint8Array(9)), formatOf('NV12', { width: 16384, height: 16384 })),
    ).toEqual([]);
  });

  test('is not a sure finding if the bytes that are present form no picture', async () => {
    expect(await analyzeFile(bytesSource(new Uint8Array(5000)), formatOf('NV12'))).toMatchObject([
      { code: 'cut-short', sure: false },
      { code: 'dark-frame' },
    ]);
  });
});

describe('range', () => {
  test.each([
    ['full range declared as limited', { full: true }, formatOf('NV12')],
    ['limited range declared as full', {}, formatOf('NV12', { quantization: 'full' })],
    ['limited range declared with the full-range JPEG colorspace', {}, formatOf('NV12', { colorspace: 'jpeg' })],
  ])('%s', async (_, options, declared) => {
    const { codes, picture } = await analyzeAndFix(video('NV12', options), declared);
    expect(codes).toEqual(['range']);
    expect(patchError(picture)).toBeLessThanOrEqual(2);
  });

  test.each([0, 3, 255])('padding of %d that is drawn as picture is no sign of full range', async (padding) => {
    const bytes = video('NV12', { stride: 192, rows: 128, padding });
    expect(await analyzeFile(bytesSource(bytes), formatOf('NV12', { width: 192, height: 128 }))).toEqual([]);
  });

  test('neither ringing nor the extended values of xvYCC are a sign of full range', async () => {
    const ringing = video('NV12').map((code, i) => (i < width * height && i % 97 === 0 ? 250 : code));
    expect(await analyzeFile(bytesSource(ringing), formatOf('NV12'))).toEqual([]);
    expect(
      await analyzeFile(bytesSource(video('NV12', { full: true })), formatOf('NV12', { ycbcrEncoding: 'xv601' })),
    ).toEqual([]);
  });
});

test('a header that states limited range is overruled only by shadows and highlights together', async () => {
  const y4m = (planes) => join(`YUV4MPEG2 W${width} H${height} C420jpeg XCOLORRANGE=LIMITED\nFRAME\n`, planes);
  const full = video('YUV420', { full: true });
  const shadowsOnly = full.map((code, i) => (i < width * height ? 0.8 * code : code));
  const sureOf = async (bytes, declared = {}) =>
    (await analyzeFile(bytesSource(bytes), declared)).find(({ code }) => code === 'range')?.sure;
  expect([
    await sureOf(y4m(full)),
    await sureOf(y4m(shadowsOnly)),
    await sureOf(shadowsOnly, formatOf('YUV420')),
  ]).toEqual([true, false, true]);
});

describe('a sensor frame', () => {
  test('with every fault at once is fixed in one analysis', async () => {
    const { codes, findings, picture } = await analyzeAndFix(
      mosaic(width, height, { linear: true, row: ROWS.msb, stride: 384 }),
      formatOf('SRGGB10'),
    );
    expect(codes).toEqual(['packing', 'stride', 'linear', 'dark', 'unbalanced']);
    expect(findings.every(({ sure }) => sure)).toBe(true);
    expect(patchError(picture), String(patchesOf(picture))).toBeLessThanOrEqual(12);
  });

  test("keeps the user's colour settings, but not the user's layout", async () => {
    const findings = await analyzeFile(
      bytesSource(mosaic(width, height, { linear: true, stride: 384 })),
      formatOf('SRGGB10'),
    );
    const applicable = (userSettings) =>
      codesOf(findings.filter((finding) => !conflictsWithUser(finding, userSettings)));
    expect(applicable({ bytesPerLine: 336, colorspace: 'srgb' })).toEqual(['stride', 'dark', 'unbalanced']);
    expect(applicable({ levels: { black: 0 }, whiteBalance: [1, 1, 1] })).toEqual(['stride', 'linear']);
  });

  test.each([
    ['Y16', 29300, 1500],
    ['Z16', 500, 3000],
    ['GREY', 20, 30],
  ])('%s from %d over %d codes is too narrow to see', async (pixelFormat, low, span) => {
    const at = scene(width, height);
    const { data } = wordFrame(pixelFormat, width, height, (x, y) => low + span * at(x, y)[1]);
    const { codes, picture } = await analyzeAndFix(
      pixelFormat === 'GREY' ? data.filter((_, i) => i % 2 === 0) : data,
      formatOf(pixelFormat),
    );
    expect(codes).toEqual(['narrow']);
    expect(Math.abs(patchesOf(picture)[0][0] - 128)).toBeLessThanOrEqual(8);
  });
});

describe('a sensor with an unusual frame', () => {
  const at = scene(width, height);
  /** A noisy sensor with a black level of 64. `siteAt` gives the weights of red, green and blue at a photosite. */
  function sensed(siteAt, lineAt = () => undefined) {
    const codeAt = (x, y) =>
      lineAt(x, y) ??
      100 + 400 * at(x, y).reduce((sum, level, channel) => sum + level ** 2.2 * siteAt(x, y)[channel], 0);
    return wordFrame('SRGGB10', width, height, codeAt, { noise: 1.5, top: 1023 }).data;
  }
  const [R, G, B, IR] = [
    [0.55, 0, 0],
    [0, 1, 0],
    [0, 0, 0.4],
    [0.05, 0.02, 0.02],
  ];
  const tiled = (rows) => (x, y) => rows[y % rows.length][x % rows.length];
  const RGGB = tiled([
    [R, G],
    [G, B],
  ]);
  const findingsOf = async (bytes, format = 'SRGGB10') =>
    Object.fromEntries(
      (await analyzeFile(bytesSource(bytes), formatOf(format))).map((finding) => [finding.code, finding]),
    );

  test.each([
    ['SGRBG10', ['SRGGB10', 'SBGGR10']],
    ['SGBRG10', ['SRGGB10', 'SBGGR10']],
  ])(
    'that is announced as %s gets both possible orders, and nothing that rests on them is sure',
    async (format, orders) => {
      const findings = await findingsOf(sensed(RGGB), format);
      expect(orders).toContain(findings['bayer-order'].fix.pixelFormat);
      for (const order of orders) expect(findings['bayer-order'].message).toContain(order);
      expect(Object.keys(findings)).toContain('unbalanced');
      expect(Object.values(findings).filter(({ sure }) => sure)).toEqual([]);
    },
  );

  test('gets a crop for embedded data and optical black, which do not move the automatic levels', async () => {
    const lineAt = (x, y) => (y < 2 ? (x * 37) % 50 : y < 6 || x >= width - 8 ? 64 : undefined);
    const findings = await findingsOf(sensed(RGGB, lineAt));
    expect(findings['edge-lines'].fix).toEqual({ crop: { x: 0, y: 6, width: width - 8, height: height - 6 } });
    expect([findings.dark.sure, findings['bayer-order']]).toEqual([true, undefined]);

    const withZeroRow = sensed(RGGB, (_, y) => (y === 0 ? 0 : undefined));
    const [plain, edged] = [sensed(RGGB), withZeroRow].map((data) =>
      patchesOf(convert(formatOf('SRGGB10', { data }), { levels: 'auto' })),
    );
    // The row of zeros is replaced by the next sampled row, so the two samples differ slightly.
    expect(
      Math.max(...edged.flatMap((rgb, i) => rgb.map((code, c) => Math.abs(code - plain[i][c])))),
    ).toBeLessThanOrEqual(1);
  });

  test('gets the shifted pattern after an odd number of such rows', async () => {
    const findings = await findingsOf(
      sensed(
        (x, y) => RGGB(x, y + 1),
        (_, y) => (y < 5 ? 64 : undefined),
      ),
    );
    expect([findings['edge-lines'].fix.crop.y, findings['bayer-order'].fix]).toEqual([5, { pixelFormat: 'SGBRG10' }]);
  });

  // biome-ignore format: patterns
  test.each([
    ['RGB-IR', [[B, G, R, G], [G, IR, G, IR], [R, G, B, G], [G, IR, G, IR]]],
    ['quad Bayer', [[R, R, G, G], [R, R, G, G], [G, G, B, B], [G, G, B, B]]],
    ['6×6', [[G, B, G, G, R, G], [R, G, R, B, G, B], [G, B, G, G, R, G], [G, R, G, G, B, G], [B, G, B, R, G, R], [G, R, G, G, B, G]]],
  ])('with a %s filter is reported, and gets no gains', async (name, rows) => {
    const findings = await findingsOf(sensed(tiled(rows)));
    expect(findings.mosaic).toMatchObject({ message: expect.stringContaining(name), fix: {} });
    expect([findings.unbalanced, findings['bayer-order']]).toEqual([undefined, undefined]);
  });

  test.each([
    ['Y10', 64, 3],
    ['SBGGR12', 256, 20],
    ['Y10', 0, 0],
  ])('in %s with the lens cap on is reported as dark, and gets no levels', async (format, black, sigma) => {
    const findings = await findingsOf(wordFrame(format, width, height, () => black, { noise: sigma }).data, format);
    expect(Object.values(findings)).toMatchObject([{ code: 'dark-frame', fix: {}, sure: false }]);
  });

  test.each([
    ['YUYV', 'Y10', 1023],
    ['UYVY', 'Y12', 4095],
    ['YUYV', 'Y16', 65535],
  ])('that is announced as %s is read as %s', async (announced, pixelFormat, white) => {
    const { data } = wordFrame(pixelFormat, width, height, (x, y) => 0.98 * white * at(x, y)[1], { noise: 1 });
    expect(Object.values(await findingsOf(data, announced))).toMatchObject([
      { code: 'format', fix: { pixelFormat }, sure: false },
    ]);
  });

  test('whose lower half is thermal data shows that half', async () => {
    const half = height / 2;
    const codeAt = (x, y) =>
      y < half ? 0x8000 + Math.round(16 + 219 * at(x, 2 * y)[1]) : 18_800 + 900 * at(x, 2 * (y - half))[1];
    const { codes, findings, picture } = await analyzeAndFix(
      wordFrame('Y16', width, height, codeAt).data,
      formatOf('YUYV'),
    );
    expect([codes, findings[0].fix.crop]).toEqual([['gray-half', 'narrow'], { x: 0, y: half, width, height: half }]);
    expect(Math.abs(patchesOf(picture)[0][0] - 128)).toBeLessThanOrEqual(8);
  });

  test('from a RealSense stereo pair gets levels for its 10-bit values', async () => {
    const data = wordFrame('Y16I', 2 * width, height, (x, y) => 1023 * at(x >> 1, y)[1]).data;
    const { codes, picture } = await analyzeAndFix(data, formatOf('Y16I'));
    expect([codes, Math.max(...picture.data.filter((_, i) => i % 400 === 0))]).toEqual([['narrow'], 255]);
  });
});

test('a live frame is analysed like a file, in one buffer or in several', async () => {
  const data = mosaic(width, height, { row: ROWS.msb, stride: 384 });
  expect((await analyzeFrame(formatOf('SRGGB10', { data }))).map(({ fix }) => fix)).toEqual([
    { packing: 'msb' },
    { bytesPerLine: 384 },
  ]);
  const planes = videoPlanes('NV12', width, height, { full: true });
  expect(codesOf(await analyzeFrame(formatOf('NV12M', { data: planes })))).toEqual(['range']);
});

describe('no false alarms', () => {
  test.each([
    ['NV12', () => clip((seed) => video('NV12', { seed })), formatOf('NV12')],
    ['padded YUV420', () => video('YUV420', { stride: 192 }), formatOf('YUV420', { bytesPerLine: 192 })],
    ['full range', () => video('NV21', { full: true }), formatOf('NV21', { quantization: 'full' })],
    ['a mosaic with gamma and white balance', () => mosaic(width, height), formatOf('SRGGB10')],
    ['flags above the samples', () => mosaic(width, height, { row: ROWS['with flags above'] }), formatOf('SRGGB10')],
    [
      'diagonal stripes',
      () => new Uint8Array(width * height).map((_, i) => 8 * ((i % width) + Math.floor(i / width))),
      formatOf('GREY'),
    ],
  ])('on %s', async (_, make, declared) => {
    expect(await analyzeFile(bytesSource(make()), declared)).toEqual([]);
  });

  test.each(['bars', 'detail', 'padded', 'colour', 'fields'])(
    "about layout in the driver's %s captures",
    async (folder) => {
      for (const { file } of captures(folder).filter((_, i) => everyCase || i % 8 === 0)) {
        const { data, ...declared } = vividFrame(file);
        expect((await analyzeFile(bytesSource(vividFile(file)), declared)).filter(isLayoutFinding), file).toEqual([]);
      }
    },
    120_000,
  );

  const formats = Object.keys(layouts).filter((_, i) => everyCase || i % 12 === 0);
  test.each(formats)('about layout in noise or in tiny frames of %s', async (pixelFormat) => {
    for (const [width, height] of [
      [1, 1],
      [7, 3],
      [40, 24],
    ]) {
      const { data, ...declared } = noiseFrame({ pixelFormat, width, height });
      expect((await analyzeFile(bytesSource(data), declared)).filter(isLayoutFinding), `${width}×${height}`).toEqual(
        [],
      );
    }
  });
});
