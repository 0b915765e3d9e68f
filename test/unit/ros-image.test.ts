import { describe, expect, test } from 'vitest';
import { rejectUnadaptedInput } from '../../src/formats/layout';
import { convert, frameLayout, fromRosImage } from '../../src/index';
import { expectPixels, tolerance } from '../cases/compare';
import { depthOf } from '../reference/layouts';
import { noiseFrame } from '../reference/noise';
import { referencePicture } from '../reference/picture';

/** The encodings in ROS's image_encodings.hpp, each with the reference implementation's name for its layout. */
const ENCODINGS = [
  ...`rgb8 RGB24  rgba8 RGBA32  rgb16 RGB48  rgba16 rgba64le  bgr8 BGR24  bgra8 ABGR32  bgr16 BGR48  bgra16 bgra16
    mono8 GREY  mono16 Y16  8UC1 GREY  8UC GREY  8UC3 BGR24  8UC4 ABGR32  16UC1 Z16  16U Z16  16UC3 BGR48
    16UC4 bgra16  32FC1 DEPTH32F  bayer_rggb8 SRGGB8  bayer_bggr8 SBGGR8  bayer_gbrg8 SGBRG8  bayer_grbg8 SGRBG8
    bayer_rggb16 SRGGB16  bayer_bggr16 SBGGR16  bayer_gbrg16 SGBRG16  bayer_grbg16 SGRBG16  uyvy UYVY  yuv422 UYVY
    yuyv YUYV  yuv422_yuy2 YUYV  nv12 NV12  nv21 NV21  nv24 NV24`.matchAll(/(\S+) (\S+)/g),
].map(([, encoding, pixelFormat]) => [encoding, pixelFormat]);

const messageOf = (encoding, { width, height, bytesPerLine: step, data }) => ({
  encoding,
  width,
  height,
  step,
  is_bigendian: 0,
  data,
});

function expectPicture(message, source) {
  const options = { type: 'float32', alpha: 'keep' };
  const pixels = convert(fromRosImage(message), options);
  expectPixels(pixels, referencePicture(source, options), 'float32', tolerance(source, options), message.encoding);
}

function bigEndian({ pixelFormat, data, bytesPerLine }) {
  const word = Math.ceil(depthOf(pixelFormat) / 8);
  const copy = data.slice();
  for (let row = 0; row < copy.length; row += bytesPerLine) {
    const end = Math.min(row + bytesPerLine, copy.length);
    for (let i = row; i + word <= end; i += word) copy.subarray(i, i + word).reverse();
  }
  return copy;
}

describe.each(ENCODINGS)('%s', (encoding, pixelFormat) => {
  test.each([0, 3])('with %d bytes after each row, in both byte orders', (pad) => {
    const source = noiseFrame({ pixelFormat, width: 7, height: 5, pad, shift: 1 });
    expectPicture(messageOf(encoding, source), source);
    const data = bigEndian(source);
    expectPicture({ ...messageOf(encoding, source), is_bigendian: pad ? 1 : true, data }, source);
    expect(data, "the message's own bytes").toEqual(bigEndian(source));
  });
});

test.each([
  ['nv12', 'NV12', 12],
  ['nv21', 'NV21', 12],
  ['nv24', 'NV24', 24],
])("%s's step may be its total length divided by its height", (encoding, pixelFormat, step) => {
  const source = noiseFrame({ pixelFormat, width: 8, height: 6 });
  expectPicture({ ...messageOf(encoding, source), step }, source);
});

const source = noiseFrame({ pixelFormat: 'RGB24', width: 5, height: 2, pad: 1 });
const good = messageOf('rgb8', source);

test.each([
  ['base64', Buffer.from(source.data).toString('base64')],
  ['a list', [...source.data]],
  ['an ArrayBuffer', source.data.slice().buffer],
  ['a Buffer', Buffer.from(source.data)],
  ['signed bytes', new Int8Array(source.data)],
])('data as %s', (_, data) => expectPicture({ ...good, data }, source));

test('bytes are not copied', () => expect(fromRosImage(good).data.buffer).toBe(source.data.buffer));

test('a message may have getters, and its data is read once', () => {
  class Lazy {}
  const reads = [];
  for (const [key, value] of Object.entries(good)) {
    Object.defineProperty(Lazy.prototype, key, { get: () => reads.push(key) && value });
  }
  expectPicture(new Lazy(), source);
  expect(reads.filter((key) => key === 'data')).toHaveLength(1);
  expect(() => convert(new Lazy())).toThrow(/fromRosImage/);
});

test('is_bigendian may be left out, and is ignored for 8-bit encodings', () => {
  const mono16 = noiseFrame({ pixelFormat: 'Y16', width: 3, height: 2, pad: 0 });
  expectPicture({ ...messageOf('mono16', mono16), is_bigendian: undefined }, mono16);
  expectPicture({ ...good, is_bigendian: 'junk' }, source);
});

const frameError = (code, message) =>
  expect.objectContaining({ name: 'FrameError', code, message: expect.stringMatching(message) });

const MATRIX_TYPES = ['8S', '16S', '32S', '64F'].flatMap((type) => [1, 2, 3, 4].map((count) => `${type}C${count}`));
test.each([...MATRIX_TYPES, '8UC2', '8UC5', '16UC2', '32FC2', '32FC3', '32FC4', '64F'])(
  '%s cannot be drawn',
  (encoding) => {
    expect(() => fromRosImage({ ...good, encoding })).toThrow(
      frameError('unknown-format', `'${encoding}' is a matrix.*8UC1.*32FC1`),
    );
  },
);

test.each([
  ['null', null, 'unknown-format', /must be a sensor_msgs\/Image; got null/],
  ['unparsed JSON', '{"op":"publish"}', 'unknown-format', /must be a sensor_msgs\/Image; got '\{/],
  ['an envelope', { op: 'publish', topic: '/image', msg: good }, 'unknown-format', /envelope: pass its msg/],
  ['a CompressedImage', { format: 'jpeg', data: '' }, 'unknown-format', /CompressedImage \('jpeg'\)/],
  ['no encoding', { ...good, encoding: undefined }, 'unknown-format', /^encoding must be.*got undefined/],
  ['a non-ROS name', { ...good, encoding: 'I420' }, 'unknown-format', /'I420' is not a supported ROS.*mono8.*nv24/],
  ['an empty image', { ...good, width: 0 }, 'bad-size', /^width/],
  ['a byte order given as text', { ...good, encoding: 'mono16', is_bigendian: 'false' }, 'bad-option', /^is_bigendian/],
  ['a step in pixels', { ...good, step: 5 }, 'bad-stride', /^step must be.*at least 15.*got 5/],
  ['no step', { ...good, step: undefined }, 'bad-stride', /^step/],
  ['bad base64', { ...good, data: 'data:image/png;base64,AAAA' }, 'buffer-too-small', /not valid base64/],
  [
    'a list with a value over 255',
    { ...good, data: [1, 256] },
    'buffer-too-small',
    /^data\[1\] must be a byte.*got 256/,
  ],
  ['a list with holes', { ...good, data: Array(31) }, 'buffer-too-small', /^data\[0\]/],
  ['no data', { ...good, data: undefined }, 'buffer-too-small', /^data must be bytes, base64/],
  ['short data', { ...good, data: source.data.subarray(1) }, 'buffer-too-small', /has 30 bytes.*needs 31/],
  [
    'nv12 with no chroma',
    { ...good, encoding: 'nv12', width: 4, step: 4, data: Array(8).fill(0) },
    'buffer-too-small',
    /needs 12/,
  ],
])('%s is rejected', (_, message, code, pattern) => {
  expect(() => fromRosImage(message)).toThrow(frameError(code, pattern));
});

test('a size past the limit is rejected before data is read', () => {
  const message = Object.defineProperty({ ...good, height: 16385 }, 'data', { get: () => expect.unreachable() });
  expect(() => fromRosImage(message)).toThrow(frameError('too-large', /^height must be at most 16384/));
});

describe('the error for input that needs an adapter', () => {
  test.each([convert, frameLayout, rejectUnadaptedInput])('is thrown by %o', (check) => {
    expect(() => check(good)).toThrow(frameError('unknown-format', /ROS message: pass fromRosImage\(message\)/));
    expect(() => check(Promise.resolve(source))).toThrow(frameError('unknown-format', /promise: await it/));
  });

  test('is not thrown for a message that has a pixelFormat, or for unrelated values', () => {
    const frame = { ...good, pixelFormat: 'RGB24', bytesPerLine: good.step };
    expect(convert(frame)).toEqual(convert(source));
    for (const other of [frame, { data: source.data }, source.data, null, undefined, 7, 'NV12']) {
      expect(() => rejectUnadaptedInput(other)).not.toThrow();
    }
  });
});
