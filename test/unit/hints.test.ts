import { describe, expect, test } from 'vitest';
import { frameLayout } from '../../src/index';
import { inferPacking } from '../../src/readers/driver-format';
import { hintsFromName } from '../../src/readers/file-name';
import { parseFormatText } from '../../src/readers/format-text';
import { mergeHints } from '../../src/readers/hints';
import { vividFile } from '../support/vivid';

const textOf = (path) => Buffer.from(vividFile(path)).toString();

describe('text from v4l2-ctl', () => {
  const planar = textOf('padded/NM12-bpl128-160.txt');
  const single = textOf('bars/YUYV.txt');
  const common = { field: 'none', colorspace: 'srgb' };
  const expected = {
    pixelFormat: 'NV12M',
    width: 100,
    height: 76,
    bytesPerLine: [128, 160],
    sizeImage: [9728, 6080],
    ...common,
  };

  test.each(
    Object.entries({
      'as printed': planar,
      CRLF: planar.replaceAll('\n', '\r\n'),
      CR: planar.replaceAll('\n', '\r'),
      'UTF-8 with a mark': Buffer.from(`\ufeff${planar}`),
      'UTF-16': Buffer.from(`\ufeff${planar}`, 'utf16le'),
      'UTF-16, big-endian, with no mark': Buffer.from(planar, 'utf16le').swap16(),
      'UTF-16 read as UTF-8': Buffer.from(`\ufeff${planar}`, 'utf16le').toString(),
      'Windows-1252': Buffer.from(planar.replaceAll(' ', '\xa0').replaceAll("'", '\x92'), 'latin1'),
      'spaces for tabs': planar.replaceAll('\t', '        '),
      'a coloured prompt': `\x1b[01;32mpi@cam\x1b[00m:~$ v4l2-ctl -v width=640,height=480 -V\n${planar}pi@cam:~$ `,
      'quoted in mail': planar.replace(/^/gm, '> ').replace("'NM12'", '‘NM12’'),
      'on one line': planar.replace(/\s+/g, ' '),
      'no heading': planar.slice(planar.indexOf('\n')),
      twice: planar + planar,
      'after the output side of a decoder': single.replace('Capture', 'Output') + planar,
      'before an overlay': `${planar}Format Video Overlay:\n\tWidth/Height: 1/1\n\tField: Top\n`,
    }),
  )('%s', (_, text) => {
    expect(parseFormatText(text)).toEqual(expected);
  });

  test.each([
    ['single', 460800, 5],
    ['multi', 460928, undefined],
  ])('--all of a %s-planar device', (kind, sizeImage, frameRate) => {
    const format = { pixelFormat: 'YUYV', width: 640, height: 360, bytesPerLine: 1280, sizeImage, ...common };
    expect(parseFormatText(vividFile(`text/${kind}-planar.all.txt`))).toEqual({ ...format, frameRate });
  });

  const withFourcc = (quoted) => parseFormatText(single.replace("'YUYV'", quoted));

  test.each([
    ["'NC12'", 'NV12_COL128'],
    ["'Nc12'", 'NV12MT_COL128'],
    ["'NC30'", 'NV12_10_COL128'],
    ["'Nc30'", 'NV12MT_10_COL128'],
    ["'Y16 -BE'", 'Y16_BE'],
    ["'YU16'", 'YUV422P'],
    ["'QC8C'", 'QC8C'],
  ])('the fourcc %s is %s', (quoted, pixelFormat) => {
    expect(withFourcc(quoted).pixelFormat).toBe(pixelFormat);
  });

  test.each(['Nv12', 'nc30', 'pbAA', 'y10', 'Rg24'])('the fourcc %s is not read in another letter case', (fourcc) => {
    expect(() => frameLayout(withFourcc(`'${fourcc}'`))).toThrow(new RegExp(`'${fourcc}'.*case-sensitive`));
  });

  test('rate, aspect, flags, and the names of older versions', () => {
    const old = single
      .replace('YCbCr/HSV Encoding: Default (maps to', 'YCbCr Encoding:')
      .replace(': sRGB', ': AdobeRGB');
    const more = 'Crop Capability Video Capture:\n\tPixel Aspect: 54/59\n\tFrames per second: 29.970 (30000/1001)\n';
    expect(parseFormatText(`${old.trimEnd()} premultiplied-alpha\n${more}`)).toMatchObject({
      colorspace: 'oprgb',
      ycbcrEncoding: '601',
      premultipliedAlpha: true,
      pixelAspect: 59 / 54,
      frameRate: 30000 / 1001,
    });
  });

  const rect = (label, width, height) => `${label} Left 0, Top 0, Width ${width}, Height ${height}\n`;
  test.each([
    ['720/576', 'None', '', true],
    ['768/576', 'None', '', false],
    ['360/288', 'None', '', true],
    ['720/288', 'Top', '', true],
    ['360/288', 'Top', '', false],
    ['704/480', 'None', rect('Crop:', 704, 480), true],
    ['720/576', 'None', rect('Selection Video Capture: crop,', 704, 480), false],
    ['768/576', 'None', rect('Selection: compose,', 720, 576), true],
  ])("PAL's pixel aspect at %s, field %s, %j", (size, field, more, holds) => {
    const format = single.replace('64/48', size).replace(': None', `: ${field}`);
    const defaultRect = rect('\tDefault     :', 720, 576);
    const text = `${format}Crop Capability Video Capture:\n${defaultRect}\tPixel Aspect: 54/59\n${more}`;
    expect(parseFormatText(text).pixelAspect).toBe(holds ? 59 / 54 : undefined);
  });

  test.each([
    [/no Width\/Height/, 'Cannot open device /dev/video0, exiting.'],
    [
      /supported formats, not its current one/,
      "ioctl: VIDIOC_ENUM_FMT\n\t[0]: 'YUYV' (YUYV 4:2:2)\n\t\tSize: Discrete 640x480",
    ],
    [/no Pixel Format/, single.replace(/.*Pixel Format.*/, '')],
    [/Size Image for 1: copy all/, planar.slice(0, planar.lastIndexOf('Size'))],
    [/Size Image should be.*'6,144'/, single.replace('6144', '6,144')],
    [/Colorspace is 'Mauve'/, single.replace(': sRGB', ': Mauve')],
    [/YUYV 64×48 and NV12M 100×76/, single + planar],
    [/more than 1048576/, new Uint8Array(2 ** 20 + 1)],
  ])('refused: %s', (message, text) => {
    expect(() => parseFormatText(text)).toThrow(message);
  });
});

test.each([
  ['cam_1920x1080_nv12.yuv', 'NV12', 1920, 1080],
  ['a-640X480.YUYV', 'YUYV', 640, 480],
  ['minnie-318x240.yu12', 'YUV420', 318, 240],
  ['minnie-320x240.rgb', 'RGB24', 320, 240],
  ['cam1280x720p60_yuv420p10le.yuv', 'yuv420p10le', 1280, 720],
  ['grey_card_640x480_uyvy.raw', 'UYVY', 640, 480],
  ['V4L2_PIX_FMT_NV12MT_16X16-64x32.bin', 'NV12MT_16X16', 64, 32],
  ['nv12_10be_8l128_64x128', 'NV12_10BE_8L128', 64, 128],
  ['AR15-BE.raw', 'ARGB555X'],
  ['from_yuyv_64x32.nv12', 'NV12', 64, 32],
  ['yuyv_to_nv12_64x32.raw', undefined, 64, 32],
  ['1920x1080_to_640x360_nv12.raw', 'NV12'],
  ['/data/nv12/640x480/frame_0x1234.raw'],
  ['C:\\nv12\\canv12x.raw'],
])('the name %s', (name, pixelFormat = undefined, width = undefined, height = undefined) => {
  expect(hintsFromName(name)).toEqual({ pixelFormat, width, height });
});

test('a stride in a name', () => {
  expect(hintsFromName('isp_stride2048_1920x1080.nv12').bytesPerLine).toBe(2048);
  expect(hintsFromName('no_stride_1920x1080.nv12').bytesPerLine).toBeUndefined();
});

test('a new format keeps padding, but drops a stride that had no padding', () => {
  const printed = { pixelFormat: 'YUYV', width: 64, height: 48, bytesPerLine: 128, sizeImage: 6144 };
  expect(mergeHints(printed, { pixelFormat: 'GREY', width: undefined })).toEqual({
    pixelFormat: 'GREY',
    width: 64,
    height: 48,
  });
  const padded = { ...printed, bytesPerLine: 256, sizeImage: 16384 };
  expect(mergeHints(padded, { pixelFormat: 'UYVY' })).toEqual({ ...padded, pixelFormat: 'UYVY' });
});

test("a packing keeps the driver's stride, and is dropped for a format that does not support it", () => {
  const printed = { pixelFormat: 'SRGGB10', width: 256, height: 2, bytesPerLine: 512 };
  const packed = mergeHints(printed, { packing: 'bitstream' });
  expect(packed).toEqual({ ...printed, packing: 'bitstream' });
  expect(mergeHints(packed, { pixelFormat: 'SBGGR10' }).packing).toBe('bitstream');
  expect(mergeHints(packed, { pixelFormat: 'SRGGB10P' })).toEqual({ ...printed, pixelFormat: 'SRGGB10P' });
});

test.each([
  ['SRGGB10', 512, undefined, 'bitstream'],
  ['Y12', 480, undefined, 'bitstream'],
  ['SRGGB10', 640, undefined, undefined],
  ['SRGGB10', 399, undefined, undefined],
  ['SRGGB10', 512, 'msb', 'msb'],
  ['YUYV', 512, undefined, undefined],
  ['ABCD', 512, undefined, undefined],
])('320 pixels of %s in a stride of %i, with the packing %s', (pixelFormat, bytesPerLine, packing, expected) => {
  const { format, notes } = inferPacking({ pixelFormat, width: 320, height: 2, bytesPerLine, packing });
  expect([format.packing, notes.length]).toEqual([expected, expected === 'bitstream' ? 1 : 0]);
});
