import { beforeAll, expect, test } from 'vitest';
import { INSTALL_TIMEOUT } from '../support/installed';
import { hdrBuffer, hostFormat, hostFrame, hostStart, join } from '../support/recordings';
import { importEntry } from './entries';
import { FIRST_RELEASE, SECOND_RELEASE, usePins } from './pins';
import { FILE, summary, Y4M_FILE } from './samples';

const { pin } = usePins(FIRST_RELEASE, 'library');
const second = usePins(SECOND_RELEASE, 'library');
let lib: Awaited<ReturnType<typeof importEntry>>;
beforeAll(async () => {
  lib = await importEntry('v4l2-canvas');
}, INSTALL_TIMEOUT);

/** Fields and options have no name in common, so one object serves for both. */
const convert = (given) => lib.convert({ pixelFormat: 'NV12', width: 8, height: 8, data: FILE, ...given }, given);

const words = (text) => text.split(' ');
const v4l2Enum = (names, last) => [...words(names), 'default', ...Array(last + 1).keys()];
const BAYER = { pixelFormat: 'SRGGB8' };

/** Pins the picture for each of a setting's values, and for the setting left out. */
function pinValues(pin, { key, values, context }) {
  const where = context ? ` with ${Object.values(context).join(' ')}` : '';
  for (const value of [undefined, ...values]) {
    pin(`${key} ${JSON.stringify(value) ?? 'left out'}${where}`, summary(convert({ ...context, [key]: value })));
  }
}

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
)('$key keeps its default and its values', (setting) => pinValues(pin, setting));

second.test.each(
  [
    ['packing', words('msb msb14 big-endian bitstream'), { pixelFormat: 'Y10' }],
    ['packing', words('msb big-endian'), { pixelFormat: 'yuv420p10le' }],
    ['rotation', [0, 90, 180, 270], { height: 6 }],
    ['flip', [true, false]],
    ['flip', [true], { rotation: 90, height: 6 }],
    ['crop', [{ x: 1, y: 2, width: 5, height: 4 }], { rotation: 90 }],
    ['interlacedChroma', words('frame field'), { field: 'interlaced' }],
    ['chromaFilter', ['guided']],
    ['colorMap', words('gray turbo inferno'), { pixelFormat: 'GREY' }],
    ['colorMap', ['turbo'], { pixelFormat: 'Z16' }],
    ['whiteBalance', ['auto'], BAYER],
  ].map(([key, values, context]) => ({ key, values, context })),
)("$key keeps the second release's default and values", (setting) => pinValues(second.pin, setting));

second.test.each(['GREY', 'SRGGB8'])("levels 'auto' still stretches a dim %s frame", (pixelFormat) => {
  // Plain noise already spans the whole range, so automatic levels would leave it as it is.
  const data = FILE.map((code) => 40 + (code >> 2));
  second.pin(`levels "auto" with a dim ${pixelFormat} frame`, summary(convert({ pixelFormat, data, levels: 'auto' })));
});

second.test.each(words('yuvj420p gray12be genicam:BayerRG14p genicam:YUV422_8 genicam:YCbCr709_422_8'))(
  'the name %s still implies a range, a matrix or a packing',
  (pixelFormat) => second.pin(pixelFormat, summary(convert({ pixelFormat }))),
);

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

/** Resolves to the name and code of the error that `action` throws or rejects with. */
async function errorOf(action) {
  try {
    await action();
  } catch ({ name, code }) {
    return { name, code };
  }
  throw new Error('The call succeeded, but an error was expected.');
}

second.test.each([{ packing: 'msb' }, { rotation: 45 }, { colorMap: 'no such map' }, { pixelFormat: 'RGB888' }])(
  "%j keeps the second release's error",
  async (given) => second.pin(JSON.stringify(given), await errorOf(() => convert(given))),
);

/** A frame's fields, and the picture that it gives. */
function describeFrame(frame) {
  const { data, ...fields } = frame;
  return { fields, ...summary(lib.convert(frame)) };
}

second.test('fromRosImage keeps its frames', async () => {
  const image = { width: 8, height: 8, step: 32, data: FILE.subarray(0, 256) };
  const images = {
    bgr8: { encoding: 'bgr8' },
    'yuv422 as base64': { encoding: 'yuv422', data: Buffer.from(image.data).toString('base64') },
    'bayer_grbg8 as a list': { encoding: 'bayer_grbg8', data: [...image.data] },
    'big-endian mono16': { encoding: 'mono16', is_bigendian: 1 },
    '16UC1': { encoding: '16UC1' },
    nv12: { encoding: 'nv12', step: 16 },
  };
  for (const [label, fields] of Object.entries(images)) {
    second.pin(`fromRosImage of ${label}`, describeFrame(lib.fromRosImage({ ...image, ...fields })));
  }
  second.pin('fromRosImage of a CompressedImage', await errorOf(() => lib.fromRosImage({ format: 'jpeg', data: [] })));
});

const NV12 = { pixelFormat: 'NV12', width: 8, height: 8 };
const BUFFER = FILE.subarray(0, 96);

second.test.each([
  ['bytes', FILE, { ...NV12, skip: 16, sizeImage: 128, frameRate: 12, rotation: 90 }],
  ['a Blob that is cut short', new Blob([FILE]), { ...NV12, width: 32, height: 32, partial: true }],
  ['a File whose name states the format', new File([FILE], 'a_8x8_msb_SRGGB10.raw')],
  ['the URL of a Y4M file', `data:application/octet-stream;base64,${Y4M_FILE.toString('base64')}`],
  ['a --stream-to-hdr file', join(hdrBuffer(BUFFER), hdrBuffer(BUFFER)), NV12],
  ['a --stream-to-host file', join(hostStart(), hostFormat('NV12', 8, 8, [[96, 8]]), hostFrame([[96, BUFFER]]))],
])('openClip reads %s', async (label, source, hints) => {
  const { openClip } = await importEntry('v4l2-canvas/files');
  const clip = await openClip(source, hints);
  const { frameCount, frameRate } = clip;
  const lastFrame = describeFrame(await clip.frame(frameCount - 1));
  clip.close();
  second.pin(`openClip of ${label}`, { frameCount, frameRate, lastFrame });
});

second.test('openClip warns of a last frame that is cut off', async () => {
  const { openClip } = await importEntry('v4l2-canvas/files');
  const { frameCount, warnings } = await openClip(FILE.subarray(0, 200), NV12);
  second.pin('openClip of a file that is cut off', { frameCount, firstWarning: typeof warnings[0] });
});

second.test('openClip keeps its error codes', async () => {
  const { openClip } = await importEntry('v4l2-canvas/files');
  const closed = await openClip(FILE, NV12);
  closed.close();
  const failures = {
    'no format': () => openClip(FILE),
    'a PNG file': () => openClip(join(Buffer.from('89504e470d0a1a0a0000000d49484452', 'hex'), FILE)),
    'a short file': () => openClip(FILE, { ...NV12, height: 800 }),
    'a bad Y4M header': () => openClip(Buffer.from('YUV4MPEG2 F25:1\nFRAME\n')),
    'a frame over 512 MiB': () => openClip(FILE, { pixelFormat: 'RGB24', width: 16384, height: 16384 }),
    'a bad hint': () => openClip(FILE, { ...NV12, skip: -1 }),
    'a frame past the end': async () => (await openClip(FILE, NV12)).frame(8),
    'a closed clip': () => closed.frame(0),
  };
  for (const [label, action] of Object.entries(failures)) second.pin(`openClip with ${label}`, await errorOf(action));
});

second.test('testPattern, encode and compare keep their results', async () => {
  const { compare, encode, testPattern } = await importEntry('v4l2-canvas/testing');
  second.pin('testPattern', summary(testPattern(64, 48)));

  const picture = { width: 8, height: 8, data: FILE.subarray(0, 256) };
  for (const format of [
    { pixelFormat: 'NV12', bytesPerLine: 12, chromaSiting: 'left', ycbcrEncoding: '709', quantization: 'full' },
    { pixelFormat: 'SRGGB10', packing: 'msb', rotation: 90 },
    { pixelFormat: 'Y8I' },
  ]) {
    const frame = encode(picture, format);
    second.pin(`encode as ${format.pixelFormat}`, { length: frame.data.length, ...describeFrame(frame) });
  }

  const { maxDifference, psnr } = compare(picture, { ...picture, data: FILE.subarray(256, 512) });
  second.pin('compare', { maxDifference, psnr: psnr.toFixed(3) });
  expect(compare(picture, picture)).toMatchObject({ maxDifference: 0, psnr: Number.POSITIVE_INFINITY });
});
