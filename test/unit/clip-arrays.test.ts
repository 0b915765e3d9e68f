import { describe, expect, test } from 'vitest';
import { openClip } from '../../src/readers/clip';
import { bigEndian, brcmHeader, littleEndian, npyFile } from '../support/arrays';
import { allFrames, bytesOf, filled, inMemory, join } from '../support/recordings';

const open = (parts, hints) => openClip(inMemory(join(parts.flat(2))), hints);
const counting = (length) => Uint8Array.from({ length }, (_, i) => i);
const framesOf = async (clip) => (await allFrames(clip)).map((frame) => [...bytesOf(frame)]);
const layoutOf = ({ frameCount, format: { pixelFormat, width, height } }) =>
  `${frameCount} ${pixelFormat} ${width}x${height}`;
const zeros = (descr, shape, options) =>
  npyFile(
    descr,
    shape,
    filled(
      shape.reduce((a, b) => a * b, Number(descr[2])),
      0,
    ),
    options,
  );

describe('NPY', () => {
  test.each([
    ['|u1', [6, 10], {}, '1 GREY 10x6'],
    ['<u2', [6, 10, 1], {}, '1 Y16 10x6'],
    ['|u1', [6, 10, 3], {}, '1 RGB24 10x6'],
    ['>u2', [6, 10, 4], {}, '1 rgba64le 10x6'],
    ['<f4', [6, 10], {}, '1 DEPTH32F 10x6'],
    ['|u1', [3, 6, 10], {}, '3 GREY 10x6'],
    ['<u2', [2, 6, 10, 3], {}, '2 RGB48 10x6'],
    ['|u1', [6, 10, 3], { pixelFormat: 'BGR24' }, '1 BGR24 10x6'],
    ['<u2', [6, 10], { pixelFormat: 'SRGGB10' }, '1 SRGGB10 10x6'],
    ['|u1', [6, 10], { pixelFormat: 'SRGGB10P' }, '1 SRGGB10P 8x6'],
    ['|u1', [6, 10], { pixelFormat: 'SBGGR12', width: 4 }, '1 SBGGR12 4x6'],
    ['|u1', [2, 6, 10], { pixelFormat: 'NV12' }, '2 NV12 10x4'],
    ['|u1', [6, 10, 2], { pixelFormat: 'YUYV' }, '1 YUYV 10x6'],
    ['<u4', [6, 10], { pixelFormat: 'XBGR32' }, '1 XBGR32 10x6'],
    ['|u1', [2, 3, 6, 10], { pixelFormat: 'RGB8_Planar' }, '2 RGB8_Planar 10x6'],
    ['|u1', [120], { pixelFormat: 'NV12', width: 10, height: 4 }, '2 NV12 10x4'],
    ['|u1', [5, 60], { pixelFormat: 'NV12', width: 10, height: 4 }, '5 NV12 10x4'],
  ])('%s %j with %j is %s', async (descr, shape, hints, layout) => {
    const clip = await open([zeros(descr, shape)], hints);
    expect([layoutOf(clip), clip.container, clip.warnings]).toEqual([layout, 'npy', []]);
  });

  test('a smaller width keeps the stride of the array', async () => {
    const clip = await open([zeros('|u1', [6, 10])], { pixelFormat: 'SBGGR12', width: 4 });
    expect(clip.format.bytesPerLine).toBe(10);
  });

  test.each([1, 2, 3])('version %i, in either byte order and either array order', async (version) => {
    const value = (frame, y, x) => 1000 * frame + 100 * y + x + 256;
    const cOrder = [0, 1, 2].map((frame) => [0, 1].flatMap((y) => [0, 1, 2, 3, 4].map((x) => value(frame, y, x))));
    const fortranOrder = [0, 1, 2, 3, 4].flatMap((x) => [0, 1].flatMap((y) => [0, 1, 2].map((n) => value(n, y, x))));
    for (const [descr, encode] of Object.entries({ '<u2': littleEndian, '>u2': bigEndian })) {
      for (const fortran of [false, true]) {
        const clip = await open([
          npyFile(descr, [3, 2, 5], encode(fortran ? fortranOrder : cOrder.flat()), { version, fortran }),
        ]);
        expect([clip.frameCount, await framesOf(clip)]).toEqual([3, cOrder.map((words) => [...littleEndian(words)])]);
      }
    }
  });

  test.each([false, true])('a long stack has an exact count, in Fortran order: %s', async (fortran) => {
    const clip = await open([zeros('|u1', [100, 64, 64], { fortran })]);
    expect(clip).toMatchObject({ frameCount: 100, frameCountIsExact: true });
  });

  test('arrays that were saved one after another are all read', async () => {
    const clip = await open([npyFile('|u1', [2, 1, 5], counting(10)), npyFile('|u1', [1, 2], filled(2, 9))]);
    expect(await framesOf(clip)).toEqual([
      [0, 1, 2, 3, 4],
      [5, 6, 7, 8, 9],
      [9, 9],
    ]);
  });

  test.each([
    [10, /Frame 2 .*cut off/],
    [18, /Frame 3 .*no NPY header/],
  ])('three frames of 5 bytes in %i bytes get a warning', async (length, warning) => {
    const clip = await open([npyFile('|u1', [3, 1, 5], filled(length, 1))]);
    expect(clip.warnings).toEqual([expect.stringMatching(warning)]);
  });
});

describe('PGM and PPM', () => {
  test.each([
    ['P5 3 2 255 ', 6, '1 GREY 3x2'],
    ['P5\n# café\n3# width\r2\n\n#\n1023\n', 12, '1 Y10 3x2'],
    ['P5#c\n3\t2\r\n4095#c\n', 12, '1 Y12 3x2'],
    ['P5\n3 2\n65535\n', 12, '1 Y16 3x2'],
    ['P6\n3 2\n255\n', 18, '1 RGB24 3x2'],
    ['P6\n3 2\n4095\n', 36, '1 RGB12 3x2'],
  ])('%j', async (header, length, layout) => {
    // The samples are line feeds, which must not be taken for part of the header.
    const clip = await open([Buffer.from(header), filled(length, 10)]);
    expect([layoutOf(clip), clip.warnings, await framesOf(clip)]).toEqual([layout, [], [Array(length).fill(10)]]);
  });

  test.each([
    [{}, littleEndian],
    [{ pixelFormat: 'SRGGB12' }, littleEndian],
    [{ pixelFormat: 'Y16_BE' }, bigEndian],
    [{ pixelFormat: 'gray12be' }, bigEndian],
  ])('16-bit samples keep their values with %j', async (hints, encode) => {
    const clip = await open(['P5 2 1 4095\n', bigEndian([258, 4095])], hints);
    expect(await framesOf(clip)).toEqual([[...encode([258, 4095])]]);
  });

  test.each([
    [15, Uint8Array.of(0, 5, 15), Uint8Array.of(0, 85, 255)],
    [1000, bigEndian([0, 200, 1001]), littleEndian([0, 13107, 65535])],
  ])('the maxval %i is white', async (maxval, stored, scaled) => {
    const clip = await open([`P5 3 1 ${maxval}\n`, stored]);
    expect([await framesOf(clip), clip.warnings]).toEqual([[[...scaled]], [expect.stringMatching(/are scaled/)]]);
  });

  test('a named format keeps the values of any maxval', async () => {
    const clip = await open(['P5 2 1 1000\n', bigEndian([200, 1000])], { pixelFormat: 'Y10' });
    expect([await framesOf(clip), clip.warnings]).toEqual([[[...littleEndian([200, 1000])]], []]);
  });

  test('the images in a file can differ, and can end with a line break', async () => {
    const clip = await open(['P5 2 1 255\n', filled(2, 1), '\nP6\n#c\n1 1 255\n', filled(3, 2), '\n']);
    const frames = (await allFrames(clip)).map(({ frame }) => [frame.pixelFormat, ...frame.data]);
    expect([frames, clip.warnings]).toEqual([
      [
        ['GREY', 1, 1],
        ['RGB24', 2, 2, 2],
      ],
      [],
    ]);
  });
});

describe('raspiraw', () => {
  test.each([
    [0, 2, 'SRGGB8', 320],
    [2, 3, 'SBGGR10P', 416],
    [1, 4, 'SGBRG12P', 480],
    [3, 5, 'SGRBG14P', 576],
    [0, 6, 'SRGGB16', 640],
  ])('order %i and format %i are %s, with a stride of %i', async (order, depth, pixelFormat, bytesPerLine) => {
    // The 20 rows are stored in 32.
    const clip = await open(
      [1, 2].map((code) => [brcmHeader(320, 20, { order, depth }), filled(32 * bytesPerLine, code)]),
    );
    expect(clip).toMatchObject({
      frameCount: 2,
      warnings: [],
      format: { pixelFormat, width: 320, height: 20, bytesPerLine },
    });
    expect((await framesOf(clip)).map(([code]) => code)).toEqual([1, 2]);
  });

  test.each([256, 288])("the file's length shows that a width of 200 has a stride of %i", async (bytesPerLine) => {
    expect((await open([brcmHeader(200, 16), filled(16 * bytesPerLine, 0)])).format).toMatchObject({ bytesPerLine });
  });

  test.each([
    [416, 'SBGGR10P'],
    [480, 'SBGGR12P'],
  ])('a header with no format and rows of %i bytes is %s, with a warning', async (stride, pixelFormat) => {
    const clip = await open([brcmHeader(320, 16, { type: 0, order: 0, depth: 0 }), filled(16 * stride, 0)]);
    expect(clip).toMatchObject({ format: { pixelFormat }, warnings: [expect.stringMatching(/is assumed/)] });
  });

  test('the user can correct the Bayer order', async () => {
    const clip = await open([brcmHeader(320, 16), filled(16 * 416, 0)], { pixelFormat: 'SGRBG10P' });
    expect(clip).toMatchObject({ format: { pixelFormat: 'SGRBG10P', width: 320, bytesPerLine: 416 }, warnings: [] });
  });
});

const headerOnly = (descr, shape, options) => npyFile(descr, shape, filled(0, 0), options);

test.each([
  [/version must be 1, 2 or 3; got 9.0/, headerOnly('|u1', [2, 2], { version: 9 })],
  [/cut off in the NPY header/, headerOnly('|u1', [2, 2]).subarray(0, 30)],
  [/claims 4294967295 bytes/, join(Uint8Array.of(0x93), 'NUMPY', Uint8Array.of(2, 0), filled(4, 255))],
  [/no valid 'shape'/, headerOnly('|u1', [-2, 2])],
  [/data type '<f8'.*astype/, headerOnly('<f8', [2, 2])],
  [/shape \(0, 2\) has no frame/, headerOnly('|u1', [0, 2])],
  [/width must be at most 16384; got 99999/, headerOnly('|u1', [2, 99999])],
  [/height must be at most 16384; got 99999/, headerOnly('|u1', [99999, 8])],
  [/1610612736 bytes; the limit/, headerOnly('<u2', [16384, 16384, 3])],
  [/Fortran order.*the limit/, headerOnly('|u1', [9999, 999, 999], { fortran: true })],
  [/does not state its pixel format, width and height/, zeros('|u1', [8])],
  [/no format has more than one of floats/, headerOnly('<f4', [2, 2, 3])],
  [/does not state its pixel format\./, zeros('|u1', [8, 8, 2])],
  [/1 16-bit sample for each pixel.*SRGGB8/, zeros('<u2', [8, 8]), { pixelFormat: 'SRGGB8' }],
  [/3 8-bit samples for each pixel.*GREY/, zeros('|u1', [8, 8, 3]), { pixelFormat: 'GREY' }],
  [/8 rows of 8 bytes.*needs 72/, zeros('|u1', [8, 8]), { height: 9 }],
  [/height in the PGM or PPM header must be a whole number; got '-2'/, 'P5\n3 -2\n255\n'],
  [/maxval.*1 to 65535; got 65536/, 'P5\n3 2\n65536\n'],
  [/maxval.*got 0/, 'P5\n3 2\n0\n'],
  [/cut off in the PGM or PPM header/, 'P5\n3 2'],
  [/does not end within/, `P5\n#${'x'.repeat(70000)}`],
  [/at most 16384; got 99999999999/, 'P5 99999999999 2 255\n'],
  [/1610612736 bytes; the limit/, 'P6 16384 16384 65535\n'],
  [/needs 6 bytes and has 3/, 'P5 3 2 255\nabc'],
  [/cut off in the rest of the BRCM header/, brcmHeader(320, 16).subarray(0, 300)],
  [/width must be.*got 0/, brcmHeader(0, 16)],
  [/Bayer order of 0 to 3.*got 7 and 3/, brcmHeader(320, 16, { order: 7 })],
  [/cut off in a frame/, brcmHeader(320, 16)],
])('refused: %s', async (message, file, hints = {}) => {
  await expect(open([file], hints)).rejects.toThrow(message);
});
