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
import { pixelAt, wordFrame } from '../support/sensor-scene';
import { everyCase } from '../support/stacks';
import { captures, vividFile, vividFrame } from '../support/vivid';

const [width, height] = [168, 126];
const as = (pixelFormat, more) => ({ pixelFormat, width, height, ...more });
const video = (pixelFormat, options) => Buffer.concat(videoPlanes(pixelFormat, width, height, options));
const clip = (frameAt) => Buffer.concat([1, 2, 3].map(frameAt));
const codesOf = (findings) => findings.map(({ code }) => code);

/** The findings, and the last frame's picture once they are applied, after which there must be no more. */
async function mend(bytes, said, index) {
  const source = bytesSource(bytes);
  const findings = await analyzeFile(source, said, index);
  const settings = applyFixes(said, findings);
  expect(await analyzeFile(source, settings, index)).toEqual([]);
  const opened = await openClip(source, settings);
  const { frame } = await opened.frame(opened.frameCount - 1);
  return { codes: codesOf(findings), findings, frameCount: opened.frameCount, picture: convert(frame, settings) };
}

/** Android's NV21: no padding after each plane's last row. */
const androidPlanes = (stride, seed) =>
  videoPlanes('NV21', width, height, { stride, seed }).map((plane) => plane.subarray(0, plane.length - stride + width));

// biome-ignore format: one row a fault
const LAYOUT_FAULTS = [
  ['the top bits', () => mosaic(width, height, { row: ROWS.msb }), as('SRGGB10'), ['packing']],
  ['the top bits, repeated below', () => mosaic(width, height, { row: ROWS['msb, repeated below'] }), as('SRGGB10'), ['packing']],
  ['bit 13 on top', () => mosaic(width, height, { row: ROWS.msb14 }), as('SRGGB10'), ['packing']],
  ['the wrong packing', () => mosaic(width, height, { row: ROWS.msb }), as('SRGGB10', { packing: 'msb14' }), ['packing']],
  ['swapped bytes', () => mosaic(width, height, { row: ROWS['big-endian'] }), as('SRGGB10'), ['packing']],
  ['swapped 16-bit words', () => mosaic(width, height, { row: ROWS['msb, repeated below'] }).swap16(), as('SRGGB16'), ['packing']],
  ['a bit stream', () => mosaic(width, height, { row: ROWS.bitstream }), as('SRGGB10'), ['packing']],
  ['a bit stream whose stride is given', () => mosaic(width, height, { row: ROWS.bitstream, stride: 256 }), as('SRGGB10', { bytesPerLine: 256 }), ['packing']],
  ['a padded bit stream', () => mosaic(width, height, { row: ROWS.bitstream, stride: 256 }), as('SRGGB10'), ['packing', 'stride']],
  ['a bit stream with room for words', () => mosaic(width, height, { row: ROWS.bitstream, stride: 512 }), as('SRGGB10'), ['packing', 'stride']],
  ["MIPI's packing", () => mosaic(width, height, { row: ROWS.mipi }), as('SRGGB10'), ['format']],
  ['a padded packed mosaic', () => mosaic(width, height, { row: ROWS.mipi, stride: 224 }), as('SRGGB10P'), ['stride']],
  ['an unstated stride', () => clip((seed) => video('YUV420', { stride: 192, seed })), as('YUV420'), ['stride'], 3],
  ['a stride of two bytes more', () => video('NV12', { stride: 170, padding: 77 }), as('NV12'), ['stride']],
  ['a stride that the file does not have', () => video('NV12'), as('NV12', { bytesPerLine: 192 }), ['stride']],
  ['a padded height', () => clip((seed) => video('NV12', { rows: 128, seed })), as('NV12'), ['padded-height'], 3],
  ["a padded height within a driver's sizeimage", () => video('YUV420', { rows: 128 }), as('YUV420', { sizeImage: 32256 }), ['padded-height']],
  ['spare rows after each mosaic', () => clip((seed) => Buffer.concat([mosaic(width, height, { seed })], 2 * width * 128)), as('SRGGB10'), ['padded-height'], 3],
  ['a stride and a padded height', () => video('NV12', { stride: 256, rows: 128 }), as('NV12'), ['stride', 'padded-height']],
  ["Android's planes", () => clip((seed) => Buffer.concat(androidPlanes(192, seed))), as('NV21'), ['stride', 'short-planes'], 3],
  ['NV21 without its last byte', () => clip((seed) => video('NV21', { seed }).subarray(0, -1)), as('NV21'), ['short-planes'], 3],
  ["Android's three planes", () => (([y, vu]) => Buffer.concat([y, vu.subarray(0, -1), vu.subarray(1)]))(androidPlanes(width)), as('NV21'), ['short-planes']],
  ['a width that is too great', () => video('NV12'), as('NV12', { width: 170 }), ['format']],
  ['padded buffers in a --stream-to-hdr file', () => join([1, 2].map((seed) => hdrBuffer(video('NV12', { stride: 192, seed })))), as('NV12'), ['stride'], 2],
];

test.each(LAYOUT_FAULTS)('it finds and mends %s', async (_, make, said, codes, frameCount = 1) => {
  const result = await mend(make(), said);
  expect([result.codes, result.frameCount]).toEqual([codes, frameCount]);
  expect(patchError(result.picture)).toBeLessThanOrEqual(2);
});

test('what follows a frame that is sound is no fault of it', async () => {
  const bytes = Buffer.concat([video('NV12'), video('NV12', { seed: 2 }).subarray(0, 9000)]);
  expect(await analyzeFile(bytesSource(bytes), as('NV12'))).toEqual([]);
  expect(codesOf(await analyzeFile(bytesSource(bytes), as('NV12'), 1))).toEqual(['cut-short']);
});

describe('a frame that is cut short', () => {
  const isStriped = (picture, v) =>
    new Set([...Array(50).keys()].map((i) => String(pixelAt(picture, i / 50, v)))).size > 1;
  const isMagenta = ([r, g, b]) => Math.min(r, b) > g + 40;
  const hasMagenta = (picture, v) => [...Array(100).keys()].some((i) => isMagenta(pixelAt(picture, i / 100, v)));

  test('keeps what is there, and is striped below', async () => {
    const { codes, picture } = await mend(mosaic(width, height).subarray(0, 30000), as('SRGGB10'));
    expect(codes).toEqual(['cut-short']);
    expect(patchError(picture)).toBeLessThanOrEqual(2);
    expect([hasMagenta(picture, 0.3), hasMagenta(picture, 0.9), isStriped(picture, 0.9)]).toEqual([false, true, true]);
  });

  test('is marked where only its chroma is missing, in Y4M too', async () => {
    const bytes = join(`YUV4MPEG2 W${width} H${height} C420jpeg\nFRAME\n`, video('YUV420').subarray(0, -1000));
    const { codes, picture } = await mend(bytes, {});
    expect(codes).toEqual(['cut-short']);
    expect(patchError(picture)).toBeLessThanOrEqual(2);
    expect([hasMagenta(picture, 0.3), hasMagenta(picture, 0.95)]).toEqual([false, true]);
  });

  test('has its exposure judged without the stripes', async () => {
    const { codes, picture } = await mend(mosaic(width, height, { linear: true }).subarray(0, 30000), as('SRGGB10'));
    expect(codes).toEqual(['cut-short', 'linear', 'dark', 'unbalanced']);
    expect(patchError(picture)).toBeLessThanOrEqual(14);
  });

  test('can be shown in any format, and a sliver of one is left to the reader to refuse', async () => {
    for (const pixelFormat of Object.keys(layouts)) {
      const { data, ...said } = noiseFrame({ pixelFormat, width: 37, height: 21, pad: 1 });
      const kept = data.subarray(0, data.length >> 1);
      const { frame } = await (await openClip(bytesSource(kept), { ...said, partial: true })).frame(0);
      expect(frame.data.subarray(0, kept.length), pixelFormat).toEqual(kept);
      expect(convert(frame).height).toBe(21);
    }
    expect(await analyzeFile(bytesSource(new Uint8Array(9)), as('NV12', { width: 16384, height: 16384 }))).toEqual([]);
  });

  test('is not taken for sure if what is there is no picture', async () => {
    expect(await analyzeFile(bytesSource(new Uint8Array(5000)), as('NV12'))).toMatchObject([
      { code: 'cut-short', sure: false },
    ]);
  });
});

describe('range', () => {
  test.each([
    ['full taken for limited', { full: true }, as('NV12')],
    ['limited taken for full', {}, as('NV12', { quantization: 'full' })],
    ['limited under the name of full', {}, as('NV12', { colorspace: 'jpeg' })],
  ])('%s', async (_, options, said) => {
    const { codes, picture } = await mend(video('NV12', options), said);
    expect(codes).toEqual(['range']);
    expect(patchError(picture)).toBeLessThanOrEqual(2);
  });

  test.each([0, 3, 255])('padding of %d that is drawn as picture is no sign of full range', async (padding) => {
    const bytes = video('NV12', { stride: 192, rows: 128, padding });
    expect(await analyzeFile(bytesSource(bytes), as('NV12', { width: 192, height: 128 }))).toEqual([]);
  });

  test('nor is ringing, and nor is what xvYCC is for', async () => {
    const ringing = video('NV12').map((code, i) => (i < width * height && i % 97 === 0 ? 250 : code));
    expect(await analyzeFile(bytesSource(ringing), as('NV12'))).toEqual([]);
    expect(
      await analyzeFile(bytesSource(video('NV12', { full: true })), as('NV12', { ycbcrEncoding: 'xv601' })),
    ).toEqual([]);
  });
});

describe('a sensor', () => {
  test('with every fault at once is mended at once', async () => {
    const { codes, findings, picture } = await mend(
      mosaic(width, height, { linear: true, row: ROWS.msb, stride: 384 }),
      as('SRGGB10'),
    );
    expect(codes).toEqual(['packing', 'stride', 'linear', 'dark', 'unbalanced']);
    expect(findings.every(({ sure }) => sure)).toBe(true);
    expect(patchError(picture), String(patchesOf(picture))).toBeLessThanOrEqual(12);
  });

  test("keeps the user's own word on colour, but not on layout", async () => {
    const findings = await analyzeFile(
      bytesSource(mosaic(width, height, { linear: true, stride: 384 })),
      as('SRGGB10'),
    );
    const left = (own) => codesOf(findings.filter((finding) => !conflictsWithUser(finding, own)));
    expect(left({ bytesPerLine: 336, colorspace: 'srgb' })).toEqual(['stride', 'dark', 'unbalanced']);
    expect(left({ levels: { black: 0 }, whiteBalance: [1, 1, 1] })).toEqual(['stride', 'linear']);
  });

  test.each([
    ['Y16', 29300, 1500],
    ['Z16', 500, 3000],
    ['GREY', 20, 30],
  ])('%s from %d over %d codes is too narrow to see', async (pixelFormat, low, span) => {
    const at = scene(width, height);
    const { data } = wordFrame(pixelFormat, width, height, (x, y) => low + span * at(x, y)[1]);
    const { codes, picture } = await mend(
      pixelFormat === 'GREY' ? data.filter((_, i) => i % 2 === 0) : data,
      as(pixelFormat),
    );
    expect(codes).toEqual(['narrow']);
    expect(Math.abs(patchesOf(picture)[0][0] - 128)).toBeLessThanOrEqual(8);
  });
});

test('a live frame is examined as a file is, in one buffer or in several', async () => {
  const data = mosaic(width, height, { row: ROWS.msb, stride: 384 });
  expect((await analyzeFrame(as('SRGGB10', { data }))).map(({ fix: mend }) => mend)).toEqual([
    { packing: 'msb' },
    { bytesPerLine: 384 },
  ]);
  const planes = videoPlanes('NV12', width, height, { full: true });
  expect(codesOf(await analyzeFrame(as('NV12M', { data: planes })))).toEqual(['range']);
});

describe('no false alarms', () => {
  test.each([
    ['NV12', () => clip((seed) => video('NV12', { seed })), as('NV12')],
    ['padded YUV420', () => video('YUV420', { stride: 192 }), as('YUV420', { bytesPerLine: 192 })],
    ['full range', () => video('NV21', { full: true }), as('NV21', { quantization: 'full' })],
    ['a finished mosaic', () => mosaic(width, height), as('SRGGB10')],
    ['flags above the samples', () => mosaic(width, height, { row: ROWS['with flags above'] }), as('SRGGB10')],
    ['a black frame', () => new Uint8Array(2 * width * height), as('Y10')],
    [
      'diagonal stripes',
      () => new Uint8Array(width * height).map((_, i) => 8 * ((i % width) + Math.floor(i / width))),
      as('GREY'),
    ],
  ])('on %s', async (_, make, said) => {
    expect(await analyzeFile(bytesSource(make()), said)).toEqual([]);
  });

  test.each(['bars', 'detail', 'padded', 'colour', 'fields'])(
    "of layout on the driver's %s",
    async (folder) => {
      for (const { file } of captures(folder).filter((_, i) => everyCase || i % 8 === 0)) {
        const { data, ...said } = vividFrame(file);
        expect((await analyzeFile(bytesSource(vividFile(file)), said)).filter(isLayoutFinding), file).toEqual([]);
      }
    },
    120_000,
  );

  const formats = Object.keys(layouts).filter((_, i) => everyCase || i % 12 === 0);
  test.each(formats)('of layout on noise or on tiny frames of %s', async (pixelFormat) => {
    for (const [width, height] of [
      [1, 1],
      [7, 3],
      [40, 24],
    ]) {
      const { data, ...said } = noiseFrame({ pixelFormat, width, height });
      expect((await analyzeFile(bytesSource(data), said)).filter(isLayoutFinding), `${width}×${height}`).toEqual([]);
    }
  });
});
