import { describe, expect, test } from 'vitest';
import { createEncoder, encode } from '../../src/encode/index';
import { formats } from '../../src/index';
import { packable, withPackings } from '../cases/boards';
import { layoutOf } from '../reference/layouts';
import { referencePicture } from '../reference/picture';

function makePicture(width, height, colorAt) {
  const pixels = Array.from({ length: width * height }, (_, i) => colorAt(i % width, Math.floor(i / width)));
  return { width, height, data: Uint8ClampedArray.from(pixels.flat()) };
}

const hash = (x, y, c) => Math.imul((x + 7) * (y + 3) * 4 + c, 2654435761) >>> 24;
const noise = (x, y) => [0, 1, 2, 3].map((c) => hash(x, y, c));

/** The largest difference from what the reference decodes, in 8-bit codes. */
function worstError(frame, expected, margin = 0) {
  const { width, height, data } = referencePicture(frame, { alpha: 'keep', demosaic: 'none' });
  let worst = 0;
  for (let y = margin; y < height - margin; y++) {
    for (let x = margin; x < width - margin; x++) {
      expected(x, y).forEach((code, c) => {
        worst = Math.max(worst, Math.abs(255 * data[4 * (y * width + x) + c] - code));
      });
    }
  }
  return worst;
}

const everyFormat = [...formats.map(({ name }) => ({ pixelFormat: name })), ...withPackings(packable)];

describe.each(everyFormat.map((format) => [Object.values(format).join(', '), format]))('%s', (name, format) => {
  const { model, sub, components, pattern, planes, eyes = ['Y'] } = layoutOf(format);
  // PiSP is written in its coarsest mode, whose larger steps are 512 codes. It cannot store values below its offset.
  const isPisp = name.startsWith('PISP');
  const stored = (value) => (isPisp ? Math.max(value, 2048 / 257) : value);
  const bits = Math.min(...Object.entries(components).map(([letter, c]) => (letter === 'A' ? 16 : c.bits)));
  const step = isPisp ? 512 / 257 : 255 / (2 ** bits - 1);
  // The tolerance is half a quantisation step in each component, amplified by the steepest row of the matrix or the
  // steepest side of the hue hexagon.
  const tolerance = { yuv: 1.7 * step, hsv: 5 }[model] ?? 0.5 * step;

  // Subsampled formats get noisy luma over a chroma ramp, because a ramp survives subsampling.
  const ramp = (x, y) => [60 + x, 130 - y, 50 + y].map((v) => v + (hash(x, y, 0) >> 2)).concat(255);
  const subsampled = sub[0] > 1;
  const source = subsampled ? ramp : noise;

  function expected(x, y) {
    const [r, g, b, a] = source(x, y);
    if (model === 'grey') return Array(3).fill(stored(0.299 * r + 0.587 * g + 0.114 * b));
    if (model === 'bayer')
      return [r, g, b].map((v, c) => (pattern[2 * (y % 2) + (x % 2)] === 'RGB'[c] ? stored(v) : 0));
    const levels = components.A && 2 ** components.A.bits - 1;
    return [r, g, b, levels ? (Math.round((a * levels) / 255) * 255) / levels : 255];
  }

  test('is decoded to the picture, at an odd size with padded rows', () => {
    const [width, height] = planes[0].tiled ? [131, 71] : [53, 27];
    const bytesPerLine = planes[0].rowBytes(width, height) + 3 * planes[0].strideStep;
    const frame = encode(makePicture(width * eyes.length, height, source), { ...format, bytesPerLine });
    expect(frame.width).toBe(width);
    expect(worstError(frame, expected, subsampled ? 2 * sub[0] : 0)).toBeLessThan(tolerance + 0.01);
  });

  if (!subsampled) return;
  test('keeps a flat colour up to the edges', () => {
    const flat = () => [200, 40, 90, 255];
    expect(worstError(encode(makePicture(7, 5, flat), format), flat)).toBeLessThan(tolerance);
  });
});

describe.each(['center', 'left', 'top-left', 'top', 'bottom-left', 'bottom'])('siting %s', (chromaSiting) => {
  // The ramp is so steep that a shift of half a pixel changes it by 4 codes.
  const steep = (x, y) => [8 * x, 128, 8 * y, 255];

  test.each([
    ['yuv420p16le', 0.05],
    ['YUV410', 1.7],
  ])('puts the chroma of %s in its place', (pixelFormat, tolerance) => {
    const frame = encode(makePicture(32, 32, steep), { pixelFormat, chromaSiting });
    expect(worstError(frame, steep, 12)).toBeLessThan(tolerance);
  });
});

describe.each(['full', 'limited'])('%s range', (quantization) => {
  const opaque = (x, y) => [...noise(x, y).slice(0, 3), 255];

  test.each(['601', '709', 'bt2020', 'smpte240m', 'bt2020_const_lum'])('with the %s matrix', (ycbcrEncoding) => {
    const frame = encode(makePicture(16, 16, opaque), { pixelFormat: 'yuv444p16le', ycbcrEncoding, quantization });
    expect(worstError(frame, opaque)).toBeLessThan(0.1);
  });

  test('in RGB', () => {
    expect(
      worstError(encode(makePicture(16, 16, opaque), { pixelFormat: 'RGB48', quantization }), opaque),
    ).toBeLessThan(0.1);
  });
});

test.each([
  ['180', 120],
  ['256', 171],
])('hue has %s steps in a full circle, and wraps', (hsvEncoding, blue) => {
  const picture = { width: 2, height: 1, data: Uint8Array.of(0, 0, 255, 255, 255, 0, 1, 255) };
  expect([...encode(picture, { pixelFormat: 'HSV24', hsvEncoding }).data]).toEqual([blue, 255, 255, 0, 255, 255]);
});

test('a frame keeps no bytes of the previous frame, and planes start at their offsets', () => {
  const next = createEncoder({ pixelFormat: 'NV12', width: 2, height: 2, offsets: [1, 7] });
  next(makePicture(2, 2, () => [255, 255, 255, 255]).data);
  expect([...next(makePicture(2, 2, () => [255, 0, 0, 255]).data).data]).toEqual([0, 81, 81, 81, 81, 0, 0, 90, 240]);
});

test('RGBA of the wrong length is refused', () => {
  const next = createEncoder({ pixelFormat: 'NV12', width: 2, height: 2 });
  expect(() => next(new Uint8Array(12))).toThrow('has 16 bytes; got 12');
});

// Grey 128 is code 514 of 1023, or 10 0000 0010.
test.each([
  [undefined, [0x02, 0x02, 0xff, 0x03]],
  ['msb', [0x80, 0x80, 0xc0, 0xff]],
  ['msb14', [0x20, 0x20, 0xf0, 0x3f]],
  ['big-endian', [0x02, 0x02, 0x03, 0xff]],
  ['bitstream', [0x02, 0xfe, 0x0f]],
])('packing %s has zeros in its unused bits', (packing, bytes) => {
  const picture = makePicture(2, 1, (x) => Array(4).fill(x ? 255 : 128));
  expect([...encode(picture, { pixelFormat: 'Y10', packing }).data]).toEqual(bytes);
});

test('a stereo pair is written in full, whatever its crop', () => {
  const picture = makePicture(4, 1, (x) => Array(4).fill(10 * x));
  const { data } = encode(picture, { pixelFormat: 'Y8I', crop: { x: 1, y: 0, width: 1, height: 1 } });
  expect([...data]).toEqual([0, 20, 10, 30]);
});

test("MediaTek's stride in pixels is followed", () => {
  const grey = (x, y) => [...Array(3).fill(noise(x, y)[0]), 255];
  const frame = encode(makePicture(70, 34, grey), { pixelFormat: 'MT2110R', bytesPerLine: 128 });
  expect(frame.data.length).toBe(160 * (64 + 32));
  expect(worstError(frame, grey)).toBeLessThan(0.15);
});

test.each(['NV12', 'YUV410'])("%s keeps each field's colour apart under interlacedChroma 'field'", (pixelFormat) => {
  const colorAt = (_, y) => (y % 2 ? [200, 60, 40, 255] : [40, 90, 200, 255]);
  const frame = encode(makePicture(8, 16, colorAt), { pixelFormat, field: 'interlaced', interlacedChroma: 'field' });
  expect(worstError(frame, colorAt)).toBeLessThan(1.5);
});
