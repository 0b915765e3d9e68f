// Tests `fromVideoFrame` with frames that the test browsers cannot construct. It uses a fake `VideoFrame` that copies
// as the WebCodecs specification says. The tests with real frames are in test/gpu.

import { expect, test } from 'vitest';
import { convert, fromVideoFrame } from '../../src/index';
import { expectPixels, tolerance } from '../cases/compare';
import { codecNoise, unsaid, VIDEO_FORMATS } from '../cases/video-frames';
import { layouts } from '../reference/layouts';
import { referencePicture } from '../reference/picture';
import { placePlanes } from '../reference/planes';

function fakeVideoFrame(format, { pixelFormat, width, height, crop, data }, overrides = {}) {
  const { planes, sub } = layouts[pixelFormat];
  const from = placePlanes({ pixelFormat, width, height });
  const placed = ({ rect }) => {
    if (rect.x % sub[0] || rect.y % sub[1]) throw new TypeError('rect is not sample-aligned');
    if (rect.x + rect.width > width || rect.y + rect.height > height) throw new TypeError('rect leaves the frame');
    return placePlanes({ pixelFormat, width: rect.width, height: rect.height });
  };
  return {
    format,
    codedWidth: width,
    codedHeight: height,
    visibleRect: crop,
    displayWidth: crop.width,
    displayHeight: crop.height,
    colorSpace: { primaries: null, transfer: null, matrix: null, fullRange: null },
    allocationSize: (options) => Math.max(...placed(options).map(({ offset, needed }) => offset + needed)),
    async copyTo(into, { rect }) {
      return placed({ rect }).map(({ offset, stride, rows }, p) => {
        const first = from[p].offset + planes[p].rows(rect.y) * from[p].stride + planes[p].rowBytes(rect.x);
        for (let y = 0; y < rows; y++)
          into.set(data.subarray(first + y * from[p].stride).subarray(0, stride), offset + y * stride);
        return { offset, stride };
      });
    },
    ...overrides,
  };
}

const crop = { x: 3, y: 1, width: 8, height: 6 };
const noise = (pixelFormat) => codecNoise({ pixelFormat, width: 15, height: 9, crop });
const options = { type: 'float32', alpha: 'keep' };

test.each(VIDEO_FORMATS)(
  '%s, with a visible rectangle that starts inside a chroma sample',
  async (format, pixelFormat) => {
    const source = { ...noise(pixelFormat), ...unsaid(format) };
    const pixels = convert(await fromVideoFrame(fakeVideoFrame(format, source)), options);
    expectPixels(pixels, referencePicture(source, options), 'float32', tolerance(source, options), format);
  },
);

test.each([
  [{ primaries: 'bt470bg' }, { colorspace: '470_system_bg' }],
  [{ primaries: 'smpte170m', transfer: 'smpte170m' }, { colorspace: 'smpte170m' }],
  [
    { primaries: 'bt2020', transfer: 'pq' },
    { colorspace: 'bt2020', transferFunction: 'smpte2084' },
  ],
  [{ transfer: 'linear' }, { transferFunction: 'none' }],
  [{ transfer: 'iec61966-2-1' }, { transferFunction: 'srgb' }],
  [{ matrix: 'bt470bg' }, { ycbcrEncoding: '601' }],
  [{ matrix: 'bt2020-ncl' }, { ycbcrEncoding: 'bt2020' }],
  [
    { primaries: 'bt2020', matrix: 'bt709' },
    { colorspace: 'bt2020', ycbcrEncoding: '709' },
  ],
  [{ fullRange: true }, { quantization: 'full' }],
  [
    { matrix: 'smpte170m', fullRange: true },
    { ycbcrEncoding: '601', quantization: 'full', chromaSiting: 'center' },
  ],
])('the colour space %j', async (colorSpace, color) => {
  const source = { ...noise('YUV420'), ...unsaid('I420'), ...color };
  const managed = { ...options, colorManagement: 'full' };
  const pixels = convert(await fromVideoFrame(fakeVideoFrame('I420', source, { colorSpace })), managed);
  expectPixels(pixels, referencePicture(source, managed), 'float32', tolerance(source, managed), 'I420');
});

const never = () => expect.unreachable();
const broken = (overrides) => fakeVideoFrame('I420', noise('YUV420'), overrides);

test.each([
  ['nothing', undefined, 'unknown-format', /must be a VideoFrame; got undefined/],
  ['an encoded chunk', { type: 'key', copyTo: never }, 'unknown-format', /must be a VideoFrame/],
  ['too wide', broken({ visibleRect: { ...crop, width: 16385 }, allocationSize: never }), 'too-large', /at most 16384/],
  ['opaque and shown too wide', broken({ format: null, displayWidth: 16385 }), 'too-large', /at most 16384/],
  [
    'a failed copy',
    broken({ copyTo: () => Promise.reject(new Error('lost')) }),
    'unknown-format',
    /not read.*I420.*lost/,
  ],
  ['opaque, with no canvas', broken({ format: null }), 'unknown-format', /not read.*null.*OffscreenCanvas/],
  [
    '10-bit planar GBR',
    broken({ format: 'I444P10', colorSpace: { matrix: 'rgb' } }),
    'unknown-format',
    /^Planes of G.*I444P10/,
  ],
])('%s is rejected', async (_, given, code, message) => {
  await expect(fromVideoFrame(given)).rejects.toMatchObject({
    name: 'FrameError',
    code,
    message: expect.stringMatching(message),
  });
});
