import { expect, test } from 'vitest';
import { findFormat, formats, frameLayout } from '../../src/index';
import { layouts } from '../reference/layouts';

test('the table has the formats that the reference lists, once each', () => {
  expect(formats.map(({ name }) => name).sort()).toEqual(Object.keys(layouts).sort());
  expect(formats.filter(({ v4l2 }) => v4l2)).toHaveLength(174);
});

test('every name, fourcc and alias finds its own format', () => {
  for (const format of formats) {
    for (const name of [format.name, format.fourcc ?? format.name, ...format.aliases]) {
      expect(findFormat(name), name).toBe(format);
    }
  }
});

test.each([
  ['V4L2_PIX_FMT_YUV420', 'YUV420'],
  ['YU12', 'YUV420'],
  ['I420', 'YUV420'],
  ['yuv420p', 'YUV420'],
  ['yuy2', 'YUYV'],
  [0x56595559, 'YUYV'],
  ['Y10', 'Y10'],
  ['Y04 ', 'Y4'],
  ['Y04', 'Y4'],
  ['Y16 -BE', 'Y16_BE'],
  ['y16-be', 'Y16_BE'],
  [0xa0363159, 'Y16_BE'],
  [0xa0363159 | 0, 'Y16_BE'],
  [0x20363159, 'Y16'],
  // Where names collide, V4L2's meaning wins.
  ['Y444', 'YUV444'],
  ['AYUV', 'AYUV32'],
  ['RGBP', 'RGB565'],
  ['BA12', 'SGRBG12'],
  ['bgra', 'ABGR32'],
  ['pGAA', 'SGBRG10P'],
  ['pgAA', 'SGRBG10P'],
  ['NC12', 'NV12_COL128'],
  ['Nc12', 'NV12MT_COL128'],
  ['v4l2:Nc30', 'NV12MT_10_COL128'],
  [0x3231634e, 'NV12MT_COL128'],
  ['nc12', 'NV12_COL128'],
  ['v4l2:nc30', 'NV12_10_COL128'],
])('%s is %s', (given, name) => {
  expect(findFormat(given).name).toBe(name);
});

test.each(['pgaa', 'IP3G', '', 'constructor', 'nv20le', 'MJPG', 0, 0.5, 2 ** 32 + 0x56595559, null])(
  '%s is not a format',
  (given) => {
    expect(findFormat(given)).toBeUndefined();
  },
);

test('a format reports its family, depth and subsampling, and cannot be changed', () => {
  expect(findFormat('P010')).toMatchObject({ fourcc: 'P010', family: 'semi-planar', depth: 10, subsampling: '4:2:0' });
  expect(findFormat('yuv422p12le')).toMatchObject({ fourcc: null, v4l2: false, depth: 12, subsampling: '4:2:2' });
  expect(() => Object.assign(findFormat('NV12'), { depth: 9 })).toThrow(TypeError);
});

test.each([
  ['NV122', /'NV12' is a similar name, but its layout may differ/],
  ['YUVY', /'YUYV' is a similar name/],
  [0x34324752, /'RG24'.*not a V4L2 fourcc.*it is BGR24/],
  [0x3231764e, /'Nv12'.*case-sensitive, so it is not NV12/],
  ['pgaa', /SGBRG10P.*SGRBG10P/],
  ['MJPG', /compressed/],
  ['V4L2_PIX_FMT_MJPEG', /compressed/],
  [0x34363248, /'H264'.*compressed/],
  [undefined, /pixelFormat undefined/],
])('the error for %s explains the problem', (pixelFormat, message) => {
  expect(() => frameLayout({ pixelFormat, width: 2, height: 2 })).toThrow(message);
});
