import { beforeAll, expect, test } from 'vitest';
import { INSTALL_TIMEOUT } from '../support/installed';
import { importEntry } from './entries';
import { usePins } from './pins';
import { FILE, summary } from './samples';

const { pin } = usePins('library');
let lib: Awaited<ReturnType<typeof importEntry>>;
beforeAll(async () => {
  lib = await importEntry('v4l2-canvas');
}, INSTALL_TIMEOUT);

/** Fields and options have no name in common, so one object serves for both. */
const convert = (given) => lib.convert({ pixelFormat: 'NV12', width: 8, height: 8, data: FILE, ...given }, given);

const words = (text) => text.split(' ');
const v4l2Enum = (names, last) => [...words(names), 'default', ...Array(last + 1).keys()];
const BAYER = { pixelFormat: 'SRGGB8' };

test.each(
  [
    ['bytesPerLine', [12, [8, 16]]],
    ['offsets', [[3, 100]]],
    ['crop', [{ x: 1, y: 2, width: 5, height: 4 }]],
    ['chromaSiting', words('center left top-left top bottom-left bottom')],
    [
      'colorspace',
      v4l2Enum('smpte170m smpte240m rec709 bt878 470_system_m 470_system_bg jpeg srgb oprgb bt2020 raw dci_p3', 12),
    ],
    ['colorspace', words('smpte170m smpte240m rec709 bt878 470_system_m 470_system_bg'), { colorManagement: 'full' }],
    ['transferFunction', v4l2Enum('709 srgb oprgb smpte240m none dci_p3 smpte2084', 7), { colorManagement: 'full' }],
    ['ycbcrEncoding', v4l2Enum('601 709 xv601 xv709 sycc bt2020 bt2020_const_lum smpte240m', 8)],
    ['quantization', v4l2Enum('full limited', 2)],
    ['quantization', words('full limited'), { pixelFormat: 'RGB24' }],
    ['hsvEncoding', [...v4l2Enum('180 256', 0), 128, 129], { pixelFormat: 'HSV24' }],
    ['field', v4l2Enum('any none top bottom interlaced seq_tb seq_bt alternate interlaced_tb interlaced_bt', 9)],
    ['field', [...words('interlaced interlaced_tb interlaced_bt'), 4, 8, 9], { deinterlace: 'bob' }],
    ['premultipliedAlpha', [true, false], { pixelFormat: 'ABGR32', alpha: 'keep' }],
    ['pixelAspect', [2]],
    ['alpha', words('ignore keep'), { pixelFormat: 'ABGR32' }],
    ['chromaFilter', words('nearest bilinear bicubic lanczos')],
    ['colorManagement', words('auto off full'), { colorspace: 'bt2020' }],
    ['colorManagement', words('auto off full'), { colorspace: 'rec709' }],
    ['deinterlace', words('weave bob'), { field: 'interlaced' }],
    ['demosaic', words('malvar bilinear none'), BAYER],
    ['levels', [{ black: 16 }, { white: 200 }, { black: 16, white: 200 }], BAYER],
    ['whiteBalance', [[2, 1, 0.5]], BAYER],
  ].map(([key, values, context]) => ({ key, values, context })),
)('$key keeps its default and its values', ({ key, values, context }) => {
  const where = context ? ` with ${Object.values(context).join(' ')}` : '';
  for (const value of [undefined, ...values]) {
    pin(`${key} ${JSON.stringify(value) ?? 'left out'}${where}`, summary(convert({ ...context, [key]: value })));
  }
});

test('data and pixels keep their forms', () => {
  const shared = new SharedArrayBuffer(96);
  new Uint8Array(shared).set(FILE.subarray(0, 96));
  const usual = convert({}).data;
  for (const data of [FILE.buffer, shared, new DataView(FILE.buffer), [FILE.subarray(0, 64), FILE.subarray(64)]]) {
    expect(convert({ data }).data).toEqual(usual);
  }
  const floats = convert({ type: 'float32' });
  pin('types', [usual.constructor.name, floats.data.constructor.name]);
  pin('float32', summary({ ...floats, data: floats.data.map((value) => Math.round(255 * value)) }));
});

test.each([
  { pixelFormat: 'no such format', width: 0 },
  { width: 0, height: 1e9 },
  { width: 1.5 },
  { width: 1e9, chromaFilter: 'no such filter' },
  { chromaFilter: 'no such filter', bytesPerLine: 1 },
  { colorspace: -1 },
  { bytesPerLine: 1, crop: { x: 8, y: 0, width: 1, height: 1 } },
  { offsets: [-1, 0] },
  { crop: { x: 8, y: 0, width: 1, height: 1 }, data: [] },
  { height: 800 },
])('%j keeps its error', (given) => {
  expect.assertions(2);
  try {
    convert(given);
  } catch (error) {
    expect(error).toBeInstanceOf(lib.FrameError);
    pin(JSON.stringify(given), { name: error.name, code: error.code });
  }
});
