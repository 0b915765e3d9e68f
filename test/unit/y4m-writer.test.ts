import { expect, test } from 'vitest';
import { y4mWriter } from '../../src/cli/writers/y4m';
import { openClip } from '../../src/files';
import { layouts } from '../reference/layouts';
import { noiseFrame } from '../reference/noise';
import { referencePicture } from '../reference/picture';
import { openPlanes } from '../reference/planes';
import { difference, level, yuvToRgb } from '../reference/values';
import { join } from '../support/recordings';
import { parseY4m } from '../support/y4m';

const noise = (pixelFormat, more = {}) => noiseFrame({ pixelFormat, width: 12, height: 8, ...more });

function written(frame, options = {}, writerOptions = {}) {
  const warnings = [];
  const bytes = y4mWriter({ options, onWarning: (line) => warnings.push(line), ...writerOptions })(frame, 0);
  return { ...parseY4m(join(bytes)), warnings };
}

/** The codes inside the crop, plane by plane. */
function codesOf(frame) {
  const { components, sub, model } = layouts[frame.pixelFormat];
  const { x, y, width, height } = frame.crop ?? { x: 0, y: 0, ...frame };
  const planes = openPlanes(frame);
  return [...(model === 'yuv' ? 'YUV' : 'Y')].map((letter) => {
    const [divisorX, divisorY] = letter === 'Y' ? [1, 1] : sub;
    const columns = Math.ceil(width / divisorX);
    return Array.from({ length: columns * Math.ceil(height / divisorY) }, (_, i) =>
      components[letter].read(planes, x / divisorX + (i % columns), y / divisorY + Math.floor(i / columns)),
    );
  });
}

const PASSTHROUGH_FORMATS = Object.keys(layouts).filter((name) => {
  const { model, sub, components, eyes, fullScale } = layouts[name];
  if (eyes || fullScale || !['yuv', 'grey'].includes(model)) return false;
  return model === 'grey' ? [8, 9, 10, 12, 16].includes(components.Y.bits) : components.Y.bits >= 8 && sub[1] < 4;
});

test.each(PASSTHROUGH_FORMATS)('%s keeps its code values, at an odd size and inside an aligned crop', (name) => {
  for (const crop of [undefined, { x: 4, y: 2, width: 5, height: 3 }]) {
    const frame = noise(name, { width: 11, height: 7, pad: 1, crop });
    const { depth, frames, warnings } = written(frame);
    expect([depth, frames, warnings]).toEqual([layouts[name].components.Y.bits, [codesOf(frame)], []]);
  }
});

test.each([
  ['NV12', {}, { W: '12', H: '8', F: '30:1', I: 'p', A: '1:1', C: '420jpeg', X: 'COLORRANGE=LIMITED' }],
  ['NV12', { chromaSiting: 'left', quantization: 'full' }, { C: '420mpeg2', X: 'COLORRANGE=FULL' }],
  ['NV12', { chromaSiting: 'top-left', pixelAspect: 10 / 11 }, { C: '420paldv', A: '10:11' }],
  ['YUYV', { field: 'interlaced', chromaSiting: 'top-left' }, { C: '422', I: 't' }],
  ['YUYV', { field: 'interlaced_bt' }, { I: 'b' }],
  ['YUYV', { field: 'interlaced_bt', crop: { x: 0, y: 1, width: 4, height: 4 } }, { C: '422', I: 't' }],
  ['YUYV', { field: 'interlaced', height: 480 }, { I: 'b' }],
  ['YUYV', { field: 'interlaced', height: 486, crop: { x: 0, y: 2, width: 4, height: 4 } }, { I: 'b' }],
  ['YUYV', { field: 'interlaced_tb', height: 480 }, { I: 't' }],
  ['YUYV', { field: 'interlaced', height: 576 }, { I: 't' }],
  ['NV12', { colorspace: 'rec709', height: 720 }, { X: 'COLORRANGE=LIMITED' }],
  ['RGB24', { field: 'seq_bt' }, { C: '444', I: 'b' }],
  ['NV12', { field: 'top' }, { C: '444', I: 'p', H: '16' }],
  ['GREY', {}, { C: 'mono', X: 'COLORRANGE=FULL' }],
])('the header of %s with %j', (name, more, tags) => {
  expect(written(noise(name, more))).toMatchObject({ tags, warnings: [] });
});

test('rates become ratios', () => {
  const rateOf = (frameRate) => written(noise('GREY'), {}, { frameRate }).tags.F;
  expect([30000 / 1001, 29.97, 0.5, 25].map(rateOf)).toEqual(['30000:1001', '2997:100', '1:2', '25:1']);
  for (const rate of [1e12, 1e-12]) expect(() => rateOf(rate)).toThrow(/cannot state a frame rate/);
});

test.each([
  ['NV12', 16, '420p16', (code) => code * 256],
  ['P010', 8, '420jpeg', (code) => Math.min(255, Math.round(code / 4))],
  ['GREY', 16, 'mono16', (code) => code * 257],
  ['Y14', undefined, 'mono16', (code) => Math.round((code * 65535) / 16383)],
])('%s at depth %s is scaled to %s', (name, depth, C, scale) => {
  const frame = noise(name);
  expect(written(frame, {}, { depth })).toMatchObject({
    tags: { C },
    frames: [codesOf(frame).map((plane) => plane.map(scale))],
  });
});

test.each([
  ['RGB24', {}, {}],
  ['SRGGB12', {}, { whiteBalance: [2, 1, 1.5] }],
  ['YUV410', {}, {}],
  ['Y8I', {}, {}],
  ['Y16', {}, { levels: { black: 1000, white: 50000 } }],
  ['NV12', { colorspace: 'rec709', crop: { x: 1, y: 0, width: 6, height: 4 } }, {}],
  ['NV12', { crop: { x: 0, y: 1, width: 6, height: 4 } }, {}],
  ['NV12', {}, { chromaFilter: 'lanczos' }],
  ['NV12', { field: 'seq_tb' }, {}],
  ['YUYV', { field: 'interlaced' }, { deinterlace: 'bob' }],
  ['P010', { colorspace: 'bt2020' }, {}],
])('%s with %j and %j is converted and encoded as BT.601', (name, more, options) => {
  const frame = noise(name, more);
  const { width, height, data } = referencePicture(frame, options);
  // The picture's accuracy, plus half a code of luma and of blue's chroma.
  for (const [depth, C, accuracy] of [
    [8, '444', 1 / 255],
    [16, '444p16', 1 / 4096],
  ]) {
    const { tags, frames, warnings } = written(frame, options, { depth });
    expect([tags.W, tags.H, tags.C, tags.X, warnings]).toEqual([`${width}`, `${height}`, C, 'COLORRANGE=LIMITED', []]);
    const [y, cb, cr] = frames[0];
    const errors = y.flatMap((_, i) =>
      yuvToRgb(level(y[i], depth, 'limited'), ...[cb, cr].map((c) => difference(c[i], depth, 'limited')), 601).map(
        (value, channel) => Math.abs(value - data[4 * i + channel]),
      ),
    );
    expect(Math.max(...errors)).toBeLessThanOrEqual(accuracy + (0.5 / 219 + (0.5 * 1.772) / 224) / 2 ** (depth - 8));
  }
});

test.each([
  [576, [123, 96, 75]],
  [720, [138, 89, 71]],
])('RGB with %i rows is encoded with the matrix that readers assume', (height, codes) => {
  const data = new Uint8Array(3 * height).map((_, i) => [40, 180, 60][i % 3]);
  const { frames, warnings } = written({ pixelFormat: 'RGB24', width: 1, height, data });
  expect([frames[0].map(([code]) => code), warnings]).toEqual([codes, []]);
});

test.each([
  [8, '709'],
  [720, '601'],
  [1080, 'bt2020'],
])(
  '%i rows with the matrix %s are read back with it, from a header that GStreamer can read',
  async (height, matrix) => {
    const frame = noise('NV12', { width: 1000, height, ycbcrEncoding: matrix, chromaSiting: 'left' });
    const bytes = join(y4mWriter({ options: {}, frameRate: 30000 / 1001, onWarning() {} })(frame, 0));
    const clip = await openClip(bytes);
    const { ycbcrEncoding, quantization = 'limited' } = await clip.frame(0);
    expect([ycbcrEncoding, quantization]).toEqual([matrix, 'limited']);
    expect(bytes.indexOf(10)).toBeLessThan(80);
  },
);

test('a setting at its default changes nothing, and any other leaves the field order unknown', () => {
  const frame = noise('YUYV', { field: 'interlaced' });
  expect(written(frame, { chromaFilter: 'bilinear' }).tags).toMatchObject({ C: '422', I: 't' });
  expect(written(frame, { chromaFilter: 'nearest' }).tags).toMatchObject({ C: '444', I: '?' });
});

test('kept alpha is a fourth plane, at 8 bits only', () => {
  const frame = { pixelFormat: 'RGBA32', width: 2, height: 1, data: Uint8Array.of(0, 0, 0, 7, 255, 255, 255, 200) };
  expect(written(frame, { alpha: 'keep' }).frames[0].flat()).toEqual([16, 235, 128, 128, 128, 128, 7, 200]);
  expect(written(frame, { alpha: 'keep' }, { depth: 16 }).warnings).toEqual([expect.stringMatching(/alpha only at 8/)]);
});

test.each([
  ['NV12', { colorspace: 'rec709' }, /assume BT.601.*-colorspace bt709/],
  ['NV12', { height: 720 }, /assume BT.709.*-colorspace smpte170m/],
  ['P010', { colorspace: 'bt2020', transferFunction: 'smpte2084' }, /-colorspace bt2020nc.*smpte2084/],
  ['P010', { chromaSiting: 'left' }, /--chroma-siting left/],
])('a warning names what the header cannot record for %s with %j', (name, more, warning) => {
  const frame = noise(name, more);
  const { frames, warnings } = written(frame, { colorManagement: 'off' });
  expect([frames, warnings.join()]).toEqual([[codesOf(frame)], expect.stringMatching(warning)]);
});
