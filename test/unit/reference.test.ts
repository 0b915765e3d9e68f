// Anchors for the float64 reference: values worked out by hand, or published.

import { describe, expect, test } from 'vitest';
import { pispWords } from '../cases/boards';
import { axisOf, chromaTaps } from '../reference/chroma';
import { coreLayouts, layouts, v4l2Layouts } from '../reference/layouts';
import { primariesInSrgb } from '../reference/management';
import { noiseFrame } from '../reference/noise';
import {
  be40,
  bitStream,
  gigeVision,
  hi,
  ipu3,
  le40,
  lo,
  mipi10,
  mipi12,
  mipi14,
  overridden,
  units,
} from '../reference/packings';
import { referencePicture } from '../reference/picture';
import { pispCodes } from '../reference/pisp';
import { openPlanes } from '../reference/planes';
import { zOrder } from '../reference/tiles';
import { toLinear } from '../reference/transfer';

const count = (n) => [...Array(n).keys()];
const near = (values, digits) => values.map((v) => expect.closeTo(v, digits));

/** The picture of `bytes`, as [r, g, b, a] in 8-bit codes for each pixel. */
function pixels(pixelFormat, width, height, bytes, rest = {}, options = {}) {
  const { data } = referencePicture({ pixelFormat, width, height, data: Uint8Array.from(bytes), ...rest }, options);
  return count(data.length / 4).map((i) => [...data.subarray(4 * i, 4 * i + 4)].map((v) => Math.round(255 * v)));
}
const reds = (...args) => pixels(...args).map(([r]) => r);

describe('layouts', () => {
  test('there are 174 V4L2 formats, 30 of them core, and 61 others', () => {
    expect([v4l2Layouts, coreLayouts, layouts].map((some) => Object.keys(some).length)).toEqual([174, 30, 235]);
  });

  test('Z order of 6 by 5 tiles', () => {
    expect(count(5).map((ty) => count(6).map((tx) => zOrder(tx, ty, 6, 5)))).toEqual([
      [0, 1, 6, 7, 8, 9],
      [2, 3, 4, 5, 10, 11],
      [12, 13, 18, 19, 20, 21],
      [14, 15, 16, 17, 22, 23],
      [24, 25, 26, 27, 28, 29],
    ]);
  });

  test.each([
    ['LE40', le40, [0x01, 0x08, 0x30, 0x00, 0x80], [1, 2, 3, 512]],
    ['BE40', be40, [0x00, 0x40, 0x20, 0x0e, 0x00], [1, 2, 3, 512]],
    ['MIPI10', mipi10, [1, 2, 3, 4, 0b11100100], [4, 9, 14, 19]],
    ['MIPI12', mipi12, [0x12, 0x45, 0x63], [0x123, 0x456]],
    ['GigE Vision, 10 bits', gigeVision(10), [0x80, 0b11101101, 0x01], [513, 6]],
    ['GigE Vision, 12 bits', gigeVision(12), [0x12, 0x63, 0x45], [0x123, 0x456]],
    ['MIPI14', mipi14, [1, 2, 3, 4, 0x81, 0x30, 0x10], [65, 130, 195, 260]],
    ['IPU3', ipu3, [...Array(30).fill(0), 5, 0xfd, 7, 0], [...Array(24).fill(0), 261, 7]],
    ['a 12-bit stream', bitStream(12), [0x23, 0x61, 0x45], [0x123, 0x456]],
    ['a 14-bit stream', bitStream(14), [0x01, 0x80, 0x00, 0x30, 0x00, 0x00, 0x80], [1, 2, 3, 8192]],
    ['three in 32 bits', units(10, 4), [0x01, 0x08, 0x30, 0xc0, 0x04, 0x00], [1, 2, 3, 4]],
    [
      'five in 64 bits',
      units(12, 8),
      [0x23, 0x61, 0x45, 0, 0, 0, 0x89, 0xf7, 0xbc, 0x0a],
      [0x123, 0x456, 0, 0, 0x789, 0xabc],
    ],
    ['msb', overridden(lo(10), 'msb'), [0x7f, 0x80], [513]],
    ['msb14', overridden(lo(10), 'msb14'), [0x1f, 0xe0], [513]],
    ['big-endian', overridden(lo(10), 'big-endian'), [0xfe, 0x01], [513]],
    ['big-endian, in the top bits', overridden(hi(12), 'big-endian'), [0x12, 0x3f], [0x123]],
  ])('%s', (_, packing, bytes, codes) => {
    expect(codes.map((_, i) => packing.read((at) => bytes[at], i))).toEqual(codes);
  });

  test.each(pispWords)('PiSP: %s', (_, word, codes) => {
    expect(pispCodes(word)).toEqual(codes);
  });

  test('a column has its luma rows, then its chroma rows, then padding', () => {
    const data = new Uint8Array(2 * 128 * 7);
    data.set([11], 128 * (7 + 3) + 2);
    data.set([22, 33], 128 * (7 + 4 + 1) + 2);
    const planes = openPlanes({ pixelFormat: 'NV12_COL128', width: 132, height: 4, bytesPerLine: 7, data });
    const { Y, U, V } = layouts.NV12_COL128.components;
    expect([Y.read(planes, 130, 3), U.read(planes, 65, 1), V.read(planes, 65, 1)]).toEqual([11, 22, 33]);
  });

  test('a stereo pair is side by side, and each eye has the crop', () => {
    const crop = { x: 1, y: 0, width: 2, height: 1 };
    expect(reds('Y8I', 3, 1, [1, 11, 2, 12, 3, 13], { crop })).toEqual([2, 3, 12, 13]);
  });

  test.each([
    ['MT2110T', 80 + 5, 0b00_11_00_00],
    ['MT2110R', 80 + 9, 0b00_00_11_00],
  ])('%s keeps the low bits of sample 5, 6 in byte %i', (pixelFormat, at, low) => {
    const data = new Uint8Array(960);
    data[80 + 16 + 32 + 5] = 100;
    data[at] = low;
    const planes = openPlanes({ pixelFormat, width: 16, height: 32, data });
    expect(layouts[pixelFormat].components.Y.read(planes, 5, 6)).toBe(403);
  });

  test.each([
    [{ pixelFormat: 'YUV420', width: 5, height: 3 }, 27],
    [{ pixelFormat: 'NV12', width: 4, height: 4, pad: 4 }, 8 * 5 + 4],
    [{ pixelFormat: 'NV15', width: 5, height: 2 }, 30],
    [{ pixelFormat: 'M420', width: 3, height: 3 }, 24],
    [{ pixelFormat: 'Y41P', width: 9, height: 1 }, 24],
    [{ pixelFormat: 'NV12MT', width: 1, height: 33 }, 128 * (64 + 32)],
    [{ pixelFormat: 'NV12_10BE_8L128', width: 6, height: 2 }, 2 * 8 * 128],
    [{ pixelFormat: 'NV12_10_COL128', width: 97, height: 3 }, 2 * 128 * 5],
    [{ pixelFormat: 'RAW_CRU10', width: 7, height: 1 }, 16],
    [{ pixelFormat: 'PISP_COMP1_MONO', width: 9, height: 1 }, 16],
    [{ pixelFormat: 'Y10', packing: 'bitstream', width: 5, height: 2 }, 14],
  ])('%j takes %i bytes', (spec, size) => {
    expect(noiseFrame(spec).data.length).toBe(size);
  });
});

describe('chroma', () => {
  const weights = (x, filter) => chromaTaps(x, axisOf(2, 0, 0, 99), filter).map(([, w]) => w);

  test('centred bilinear is a quarter and three quarters', () => {
    expect(chromaTaps(4, axisOf(2, 0.5, 0, 99), 'bilinear')).toEqual([
      [1, 0.25],
      [2, 0.75],
    ]);
  });

  test('the wide filters, half-way between samples', () => {
    expect(weights(9, 'bicubic')).toEqual([-1 / 16, 9 / 16, 9 / 16, -1 / 16]);
    expect(weights(9, 'lanczos')).toEqual(near([0.02446, -0.13587, 0.61141, 0.61141, -0.13587, 0.02446], 4));
  });

  test('taps stop at the samples that cover the crop', () => {
    expect(chromaTaps(3, axisOf(2, 0.5, 3, 4), 'bicubic').map(([k]) => k)).toEqual([1, 1, 2, 2]);
  });
});

describe('colour', () => {
  test.each([
    ['601', [81, 90, 240], [254, 0, 0, 255]],
    ['709', [63, 102, 240], [255, 1, 0, 255]],
    ['709', [235, 128, 128], [255, 255, 255, 255]],
    ['bt2020_const_lum', [126, 128, 128], [128, 128, 128, 255]],
  ])('%s shows %j as %j', (ycbcrEncoding, bytes, rgba) => {
    expect(pixels('YUV24', 1, 1, bytes, { ycbcrEncoding })).toEqual([rgba]);
  });

  test('a third of a turn is green, and hue wraps', () => {
    expect(pixels('HSV24', 2, 1, [60, 255, 200, 240, 255, 200])).toEqual([
      [0, 200, 0, 255],
      [0, 200, 0, 255],
    ]);
  });

  test('BT.2020 primaries in sRGB', () => {
    const columns = [1.6605, -0.1246, -0.0182, -0.5876, 1.1329, -0.1006, -0.0728, -0.0083, 1.1187];
    expect(primariesInSrgb('bt2020').flat()).toEqual(near(columns, 3));
  });

  test('adaptation takes DCI white to white', () => {
    const [r, g, b] = primariesInSrgb('dci_p3');
    expect(count(3).map((i) => r[i] + g[i] + b[i])).toEqual(near([1, 1, 1], 9));
  });

  test('PQ is 100 cd/m² at 0.5081, and its peak is shown as white', () => {
    expect(toLinear.smpte2084(0.5081)).toBeCloseTo(1, 3);
    expect(reds('GREY', 2, 1, [0, 255], { transferFunction: 'smpte2084' })).toEqual([0, 255]);
  });

  test('premultiplied colours are divided by alpha', () => {
    const straight = pixels(
      'RGBA32',
      2,
      1,
      [10, 20, 51, 51, 9, 9, 9, 0],
      { premultipliedAlpha: true },
      { alpha: 'keep' },
    );
    expect(straight).toEqual([
      [50, 100, 255, 51],
      [0, 0, 0, 0],
    ]);
  });
});

describe('Bayer', () => {
  test.each(['malvar', 'bilinear'])('%s keeps a flat colour flat up to the border', (demosaic) => {
    const bytes = [200, 90, 200, 90, 30, 90, 200, 90, 200];
    expect(pixels('SRGGB8', 3, 3, bytes, {}, { demosaic })).toEqual(Array(9).fill([200, 90, 30, 255]));
  });

  test('Malvar gives a lone red photosite 4/8 of green and 6/8 of blue', () => {
    const bytes = count(25).map((i) => (i === 12 ? 160 : 0));
    expect(pixels('SRGGB8', 5, 5, bytes)[12]).toEqual([160, 80, 120, 255]);
  });
});

test.each([
  ['top', 'weave', [10, 15, 20, 30, 40, 60, 80, 80]],
  ['bottom', 'weave', [10, 10, 15, 20, 30, 40, 60, 80]],
  ['interlaced_bt', 'bob', [20, 20, 50, 80]],
  ['seq_tb', 'weave', [10, 40, 20, 80]],
  ['seq_bt', 'weave', [40, 10, 80, 20]],
  ['seq_bt', 'bob', [10, 10, 15, 20]],
])('rows of field %s with %s', (field, deinterlace, rows) => {
  expect(reds('GREY', 1, 4, [10, 20, 40, 80], { field }, { deinterlace })).toEqual(rows);
});
