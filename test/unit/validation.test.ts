import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { convert, FrameError, frameLayout } from '../../src/index';
import { packingNames } from '../cases/boards';
import { layoutOf, layouts } from '../reference/layouts';

const good = { pixelFormat: 'NV12', width: 4, height: 4, data: new Uint8Array(24) };

function failure(frame, options) {
  try {
    convert(frame, options);
  } catch (error) {
    return error;
  }
}

test.each([
  [{ width: 0 }, 'bad-size', /width must be a whole number of at least 1; got 0/],
  [{ height: 2.5 }, 'bad-size', /height .* got 2.5/],
  [{ width: '4' }, 'bad-size', /got '4'/],
  [{ height: 16385 }, 'too-large', /height must be at most 16384; got 16385/],
  [{ chromaSiting: 'middle' }, 'bad-option', /chromaSiting must be one of 'center', .*got 'middle'/],
  [{ colorspace: 13 }, 'bad-option', /colorspace .*'rec709' \(3\).*got 13/],
  [{ ycbcrEncoding: 'toString' }, 'bad-option', /ycbcrEncoding/],
  [{ field: 'odd' }, 'bad-option', /field .*'seq_tb'/],
  [{ pixelAspect: 0 }, 'bad-option', /pixelAspect/],
  [{ premultipliedAlpha: 'yes' }, 'bad-option', /premultipliedAlpha/],
  [{ packing: 'lsb' }, 'bad-option', /packing must be one of 'msb', .*got 'lsb'/],
  [{ packing: 'msb' }, 'bad-option', /packing .*NV12.*16-bit word/],
  [{ pixelFormat: 'RGB565', packing: 'big-endian' }, 'bad-option', /packing .*RGB565.*16-bit word/],
  [{ pixelFormat: 'Y16', packing: 'msb14' }, 'bad-option', /packing .*Y16.*16 bits/],
  [{ pixelFormat: 'P010', packing: 'bitstream' }, 'bad-option', /packing .*P010.*grey and Bayer/],
  [{ pixelFormat: 'Y10', packing: 'bitstream', bytesPerLine: 4 }, 'bad-stride', /at least 5.*bitstream/],
  [{ pixelFormat: 'NV12_COL128', bytesPerLine: 5 }, 'bad-stride', /at least 6, to hold a column's rows of NV12_COL128/],
  [{ pixelFormat: 'MT2110T', width: 65, bytesPerLine: 64 }, 'bad-stride', /at least 100.*got 64/],
  [{ pixelFormat: 'MT2110T', bytesPerLine: 32 }, 'bad-stride', /multiple of 20.*got 32/],
  [{ pixelFormat: 'Y8I', crop: { x: 2, y: 0, width: 4, height: 1 } }, 'bad-crop', /the frame's width, 4/],
  [{ crop: { x: 1n, y: 0, width: 2, height: 2 } }, 'bad-crop', /crop.x/],
  [{ bytesPerLine: 3 }, 'bad-stride', /bytesPerLine .* at least 4.*got 3/],
  [{ bytesPerLine: [4, 3] }, 'bad-stride', /bytesPerLine\[1\]/],
  [{ bytesPerLine: [4, 4, 4] }, 'bad-stride', /a list of 2/],
  [{ pixelFormat: 'NV12MT_16X16', bytesPerLine: 20 }, 'bad-stride', /multiple of 16/],
  [{ offsets: [0, -1] }, 'bad-stride', /offsets .*got \[0, -1\]/],
  [{ crop: { x: 1, y: 0, width: 4, height: 4 } }, 'bad-crop', /at most the frame's width, 4; got 1 \+ 4/],
  [{ crop: { x: 0, y: 0, width: 4 } }, 'bad-crop', /crop.height .*got undefined/],
  [{ data: new Uint8Array(23) }, 'buffer-too-small', /data has 23 bytes, but NV12 4×4 .* needs 24/],
  [{ data: [new Uint8Array(16), new Uint8Array(7)] }, 'buffer-too-small', /data\[1\] has 7 bytes.*needs 8/],
  [{ data: [good.data, good.data, good.data] }, 'buffer-too-small', /got a list of 3/],
  [{ data: 'bytes' }, 'buffer-too-small', /ArrayBuffer.*24 bytes/],
])('bad frame %# is %2$s', (change, code, message) => {
  const error = failure({ ...good, ...change });
  expect(error).toBeInstanceOf(FrameError);
  expect(error).toMatchObject({ name: 'FrameError', code, message: expect.stringMatching(message) });
});

test.each([
  [{ chromaFilter: 'cubic' }, /chromaFilter .*'bicubic'/],
  [{ alpha: true }, /alpha/],
  [{ type: 'float' }, /type .*'float32'/],
  [{ levels: { black: 9, white: 9 } }, /levels.white must be above/],
  [{ levels: [0, 9] }, /levels must be \{ black, white \}/],
  [{ whiteBalance: [1, Number.NaN, 1] }, /whiteBalance/],
])('bad option %j', (options, message) => {
  expect(failure(good, options)).toMatchObject({ code: 'bad-option', message: expect.stringMatching(message) });
});

test.each(packingNames)(
  'packing %s is taken by the formats that can have it, and is a bad option on the rest',
  (packing) => {
    const frames = Object.keys(layouts).map((pixelFormat) => ({ pixelFormat, packing, width: 1, height: 1 }));
    for (const frame of frames) {
      const code = failure({ ...frame, data: new Uint8Array(2 ** 13) })?.code;
      expect(code, frame.pixelFormat).toBe(layoutOf(frame) ? undefined : 'bad-option');
      if (code) expect(() => frameLayout(frame)).toThrow(expect.objectContaining({ code }));
    }
  },
);

test('of several faults, the first in the documented order is reported', () => {
  const faults = [
    ['unknown-format', { pixelFormat: 'MJPG' }],
    ['bad-size', { height: -1 }],
    ['too-large', { width: 20000 }],
    ['bad-option', { quantization: 3 }],
    ['bad-stride', { bytesPerLine: 1 }],
    ['bad-crop', { crop: { x: -1, y: 0, width: 1, height: 1 } }],
    ['buffer-too-small', { data: new Uint8Array(1) }],
  ];
  const property = fc.property(fc.subarray(faults, { minLength: 1 }), (some) => {
    expect(failure(Object.assign({ ...good }, ...some.map(([, change]) => change))).code).toBe(some[0][0]);
  });
  fc.assert(property, { seed: 2, numRuns: 300 });
});

test('any value of a setting or option gives either a picture or a FrameError', () => {
  const names =
    `pixelFormat width height data bytesPerLine offsets crop packing chromaSiting colorspace transferFunction
    ycbcrEncoding quantization hsvEncoding field premultipliedAlpha pixelAspect chromaFilter colorManagement deinterlace
    demosaic levels whiteBalance alpha type`.split(/\s+/);
  const junk = fc.oneof(fc.anything({ withBigInt: true, withNullPrototype: true, withSparseArray: true }), fc.nat(9));
  const formats = fc.constantFrom('NV12', 'SRGGB8', 'GREY', 'Y8I', 'DEPTH32F');
  const property = fc.property(formats, fc.constantFrom(...names), junk, (pixelFormat, name, value) => {
    const error = failure({ ...good, pixelFormat, [name]: value }, { [name]: value });
    expect(error === undefined || error instanceof FrameError, `${error}`).toBe(true);
  });
  fc.assert(property, { seed: 3, numRuns: 5000 });
});

test('settings that mean nothing for a format are ignored', () => {
  const frame = { pixelFormat: 'RGB24', width: 1, height: 1, data: Uint8Array.of(1, 2, 3) };
  expect([...convert({ ...frame, ycbcrEncoding: 128, hsvEncoding: 2 }).data]).toEqual([1, 2, 3, 255]);
});

test('a detached buffer counts as empty, and one from another realm is fine', () => {
  const data = new Uint8Array(24);
  structuredClone(data.buffer, { transfer: [data.buffer] });
  expect(failure({ ...good, data }).message).toMatch(/has 0 bytes/);
  expect(convert({ ...good, data: runInNewContext('new ArrayBuffer(24)') }).width).toBe(4);
});

test('a list or a crop that is changed in place is read again', () => {
  const frame = { pixelFormat: 'GREY', width: 2, height: 2, data: Uint8Array.of(0, 1, 2, 3, 4, 5, 6) };
  const [bytesPerLine, offsets, crop, levels] = [[2], [0], { x: 0, y: 1, width: 1, height: 1 }, { white: 255 }];
  const level = () => convert({ ...frame, bytesPerLine, offsets, crop }, { levels }).data[0];
  const changes = [
    [crop, 'x', 0],
    [crop, 'x', 1],
    [bytesPerLine, 0, 3],
    [offsets, 0, 1],
    [levels, 'white', 51],
  ];
  expect(changes.map(([owner, key, value]) => Object.assign(owner, { [key]: value }) && level())).toEqual([
    2, 3, 4, 5, 25,
  ]);
});
