import { runInNewContext } from 'node:vm';
import { describe, expect, test } from 'vitest';
import { compare, encode, testPattern } from '../../src/testing/index';
import { referencePicture } from '../reference/picture';

const picture = (width, height, data) => ({ width, height, data });
const refusal = (code, message) => expect.objectContaining({ code, message: expect.stringMatching(message) });

/** Returns the PSNR of the pattern when it is encoded as `written`, and decoded with the overrides in `misread`. */
function score([width, height], written, misread = {}) {
  const pattern = testPattern(width, height);
  const frame = encode(pattern, written);
  // The buffer is doubled in size, so that it can be read with a longer stride.
  const data = Uint8Array.from({ length: 2 * frame.data.length }, (_, i) => frame.data[i] ?? 128);
  const read = referencePicture({ ...frame, data, ...misread }).data;
  const squares = read.reduce((sum, value, i) => (i % 4 === 3 ? sum : sum + (value - pattern.data[i] / 255) ** 2), 0);
  return -10 * Math.log10(squares / (3 * width * height));
}

describe('testPattern', () => {
  const NV12 = { pixelFormat: 'NV12' };

  describe.each([[[128, 96]], [[64, 48]], [[33, 17]], [[16, 16]]])('at %j', (size) => {
    test.each([
      NV12,
      { ...NV12, chromaSiting: 'left' },
      { ...NV12, quantization: 'full', ycbcrEncoding: '709' },
      { pixelFormat: 'YUV420' },
      { pixelFormat: 'YUYV' },
    ])('a correct round trip through %j scores over 42 dB', (format) => {
      expect(score(size, format)).toBeGreaterThan(42);
    });

    test.each([
      ['chroma order', 20, NV12, { pixelFormat: 'NV21' }],
      ['plane order', 20, { pixelFormat: 'YUV420' }, { pixelFormat: 'YVU420' }],
      ['channel order', 20, { pixelFormat: 'RGB24' }, { pixelFormat: 'BGR24' }],
      ['Bayer order', 20, { pixelFormat: 'SRGGB8' }, { pixelFormat: 'SGRBG8' }],
      ['stride, by two bytes', 20, NV12, { bytesPerLine: size[0] + (size[0] % 2) + 2 }],
      ['flip', 20, NV12, { flip: true }],
      ['rotation', 20, NV12, { rotation: 180 }],
      ['range: limited as full', 32, NV12, { quantization: 'full' }],
      ['range: full as limited', 32, { ...NV12, quantization: 'full' }, { quantization: 'limited' }],
      ['matrix: 601 as 709', 32, NV12, { ycbcrEncoding: '709' }],
      ['matrix: 709 as 2020', 38, { ...NV12, ycbcrEncoding: '709' }, { ycbcrEncoding: 'bt2020' }],
      ['horizontal siting', 38, NV12, { chromaSiting: 'left' }],
      ['vertical siting', 38, NV12, { chromaSiting: 'top' }],
    ])('a wrong %s scores under %i dB', (_, maxPsnr, written, misread) => {
      expect(score(size, written, misread)).toBeLessThan(maxPsnr);
    });
  });

  test.each([
    [1, 1],
    [1, 7],
    [16384, 1],
    [37, 23],
  ])('at %i×%i it is opaque, coloured and the same each time', (width, height) => {
    const pattern = testPattern(width, height);
    expect(pattern).toMatchObject({ width, height, data: { length: 4 * width * height } });
    expect(new Set(pattern.data.filter((_, i) => i % 4 === 3))).toEqual(new Set([255]));
    expect(new Set(pattern.data.subarray(0, 3)).size).toBe(3);
    const original = Buffer.from(pattern.data);
    pattern.data.fill(0);
    expect(original.equals(Buffer.from(testPattern(width, height).data))).toBe(true);
  });

  test('a bad size is refused', () => {
    expect(() => testPattern(0, 1)).toThrow(refusal('bad-size', /^width/));
    expect(() => testPattern(4)).toThrow(refusal('bad-size', /^height.*undefined/));
    expect(() => testPattern(1e6, 1e6)).toThrow(refusal('too-large', /at most 16384/));
  });
});

const bytes = picture(2, 1, Uint8ClampedArray.of(255, 0, 51, 255, 0, 102, 255, 255));
const floats = picture(2, 1, Float32Array.of(1, 0, 0.2, 1, 0, 0.4, 1, 1));

describe('encode', () => {
  /** Imitates an ImageData, whose properties are all inherited getters. */
  const withGetters = (values) => Object.create(new Proxy({}, { get: (_, key) => values[key] }));

  test.each([
    ['bytes', bytes],
    ['floats from 0 to 1', floats],
    ['a Buffer', { ...bytes, data: Buffer.from(bytes.data) }],
    ["another realm's floats", { ...floats, data: runInNewContext('Float32Array').from(floats.data) }],
    ['getters', withGetters(bytes)],
  ])('takes %s', (_, pixels) => {
    expect(encode(pixels, withGetters({ pixelFormat: 'BGR24', bytesPerLine: 7 }))).toEqual({
      pixelFormat: 'BGR24',
      bytesPerLine: 7,
      ...picture(2, 1, Uint8Array.of(51, 0, 255, 255, 102, 0, 0)),
    });
  });

  test("floats keep their precision in a 16-bit format, and the caller's array is unchanged", () => {
    const data = Float32Array.of(0.25, 0.25, 0.25, 1);
    // 16384 is not a multiple of 257, so no 8-bit input could produce it.
    expect([...encode(picture(1, 1, data), { pixelFormat: 'Y16' }).data]).toEqual([0, 64]);
    expect(data[0]).toBe(0.25);
  });

  test('a stereo frame is half as wide as its picture', () => {
    expect(encode(testPattern(6, 2), { pixelFormat: 'Y8I' })).toMatchObject({ width: 3, height: 2 });
    expect(() => encode(testPattern(5, 2), { pixelFormat: 'Y8I' })).toThrow(refusal('bad-size', /even.*Y8I; got 5/));
  });

  test.each([
    ['NV12', 'unknown-format', /format must be an object.*got 'NV12'/],
    [{}, 'unknown-format', /pixelFormat/],
    [{ pixelFormat: 'NV12', bytesPerLine: 1 }, 'bad-stride', /bytesPerLine/],
    [{ pixelFormat: 'NV12', chromaSiting: 'right' }, 'bad-option', /chromaSiting/],
    [{ pixelFormat: 'NV12', bytesPerLine: 2 ** 40 }, 'too-large', /at most 536870912 bytes/],
    [{ pixelFormat: 'GREY', offsets: [2 ** 40] }, 'too-large', /at most 536870912 bytes/],
  ])('refuses the format %j', (format, code, message) => {
    expect(() => encode(bytes, format)).toThrow(refusal(code, message));
  });
});

test('compare counts in 8-bit codes, whether it is given bytes or floats', () => {
  expect(compare(bytes, floats).maxDifference).toBeCloseTo(0, 4);
  const off = picture(2, 1, floats.data.with(1, 0.1));
  // One of six samples is out by a tenth: 10 log(600).
  const expected = { maxDifference: expect.closeTo(25.5, 4), psnr: expect.closeTo(27.7815, 3) };
  expect([compare(off, floats), compare(bytes, off)]).toEqual([expected, expected]);
});

test.each([
  ['nothing', undefined, 'bad-option', /must be RGBA/],
  ['a promise', Promise.resolve(bytes), 'bad-option', /await/],
  ['a frame', { ...bytes, pixelFormat: 'ABGR32' }, 'bad-option', /convert\(\) a frame/],
  ['no width', { ...bytes, width: undefined }, 'bad-size', /\.width must be/],
  ['a vast size', { ...bytes, width: 16384, height: 16384 }, 'bad-size', /length must be 1073741824.*got 8/],
  ['a plain list', { ...bytes, data: [...bytes.data] }, 'bad-option', /Float32Array; got 'Array'/],
  ['16-bit samples', { ...bytes, data: Uint16Array.from(bytes.data) }, 'bad-option', /got 'Uint16Array'/],
  ['floats up to 255', { ...bytes, data: Float32Array.from(bytes.data) }, 'bad-option', /from 0 to 1.*got 255/],
  ['NaN', { ...bytes, data: floats.data.with(2, Number.NaN) }, 'bad-option', /data\[2\].*got NaN/],
])('encode and compare refuse %s as a picture', (_, pixels, code, message) => {
  expect(() => encode(pixels, { pixelFormat: 'NV12' })).toThrow(refusal(code, message));
  expect(() => compare(pixels, bytes)).toThrow(refusal(code, message));
  expect(() => compare(bytes, pixels)).toThrow(refusal(code, message));
});
