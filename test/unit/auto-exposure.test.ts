import { describe, expect, test } from 'vitest';
import { convert } from '../../src/index';
import { layouts } from '../reference/layouts';
import { noiseFrame } from '../reference/noise';
import { chart, pixelAt, sensorFrame, srgbCode, wordFrame } from '../support/sensor-scene';

const AUTO = { levels: 'auto', whiteBalance: 'auto' };
const convertLinear = (frame, options = AUTO) => convert({ ...frame, transferFunction: 'none' }, options);
const spread = (values) => Math.max(...values) - Math.min(...values);

function expectNear(actual, expected, tolerance) {
  for (const value of actual) expect(Math.abs(value - expected), `${actual}`).toBeLessThanOrEqual(tolerance);
}

describe('a sensor frame', () => {
  test.each([
    [[1.8, 1, 1.6], 0.8],
    [[1.8, 1, 1.6], 0.1],
    [[0.8, 1, 3], 0.5],
    [[1, 1, 1], 1],
  ])('that needs gains %j, exposed to %d, is neutral from black to white', (gains, white) => {
    const picture = convertLinear(sensorFrame(chart(white), { gains }));
    expectNear(pixelAt(picture, 0.05, 0.25), 0, 1);
    expectNear(pixelAt(picture, 0.5, 0.25), srgbCode(0.5), 3);
    expectNear(pixelAt(picture, 0.95, 0.25), 255, 2);
  });

  test('is not biased by one large coloured object', () => {
    const redWall = (u, v) => (v > 0.3 ? [0.55, 0.12, 0.04] : chart(0.7)(u, v));
    expect(spread(pixelAt(convertLinear(sensorFrame(redWall)), 0.5, 0.15))).toBeLessThanOrEqual(3);
  });

  test('keeps blown highlights white, and takes no colour from them', () => {
    const picture = convertLinear(sensorFrame((u, v) => (v > 0.6 ? [5, 5, 5] : chart(0.6)(u, v))));
    expect(pixelAt(picture, 0.5, 0.8)).toEqual([255, 255, 255]);
    expect(spread(pixelAt(picture, 0.5, 0.25))).toBeLessThanOrEqual(2);
  });

  test('with no black in it loses at most a twelfth of its range', () => {
    const picture = convert(
      sensorFrame((u) => Array(3).fill(0.4 + 0.4 * u)),
      AUTO,
    );
    expect(pixelAt(picture, 0.01, 0.5)[1]).toBeGreaterThan(115);
  });

  test('takes either setting as automatic while the other is given as numbers', () => {
    const frame = sensorFrame(chart(0.5));
    const levels = { black: 256, white: 256 + 3839 / 2 };
    for (const options of [
      { levels, whiteBalance: 'auto' },
      { levels: 'auto', whiteBalance: [1.8, 1, 1.6] },
    ])
      expectNear(pixelAt(convertLinear(frame, options), 0.5, 0.25), srgbCode(0.5), 3);
  });
});

describe('a grey frame', () => {
  const thermal = (x) => 29300 + (1500 * x) / 159;

  test('is stretched over the codes in use, ignoring a few stuck pixels', () => {
    const stuck = (x, y) => ((x * 7 + y * 13) % 1999 === 0 ? 65535 * (y % 2) : thermal(x));
    const picture = convert(wordFrame('Y16', 160, 120, stuck), AUTO);
    for (const u of [0.1, 0.5, 0.9]) expectNear(pixelAt(picture, u, 0.5), 255 * u, 4);
  });

  test('is measured only inside its crop', () => {
    const frame = wordFrame('Y16', 200, 120, (x) => (x < 160 ? thermal(x) : 0));
    const picture = convert({ ...frame, crop: { x: 0, y: 0, width: 160, height: 120 } }, AUTO);
    expectNear(pixelAt(picture, 0.5, 0.5), 128, 3);
  });

  test('of depth ignores pixels with invalid depth', () => {
    const picture = convert(
      wordFrame('Z16', 160, 120, (x, y) => (y < 60 ? 0 : thermal(x))),
      AUTO,
    );
    expectNear(pixelAt(picture, 0.5, 0.75), 128, 3);
  });

  test.each([0, 90, 255])('whose codes are all %d is left unchanged', (code) => {
    const frame = { pixelFormat: 'GREY', width: 9, height: 7, data: new Uint8Array(63).fill(code) };
    expect(pixelAt(convert(frame, AUTO), 0.5, 0.5)).toEqual([code, code, code]);
  });
});

test.each([
  ['a sensor', (seed) => sensorFrame(chart(0.25), { noise: 12, seed }), sensorFrame(chart(0.25))],
  [
    'a thermal camera',
    (seed) => wordFrame('Y16', 320, 240, (x) => 3e4 + 3 * x, { noise: 25, seed }),
    wordFrame('Y16', 320, 240, (x) => 3e4 + 3 * x),
  ],
])('a still scene from %s does not flicker with its noise', (_, noisy, clean) => {
  // These rows have no noise in any frame, so any change in them comes from the automatic settings.
  const rows = [640 * 56, 640 * 65];
  const pixels = Array.from({ length: 12 }, (_, seed) => {
    const frame = noisy(seed);
    frame.data.set(clean.data.subarray(...rows), rows[0]);
    return pixelAt(convert(frame, AUTO), 0.5, 0.25);
  });
  for (const channel of [0, 1, 2]) expect(spread(pixels.map((pixel) => pixel[channel]))).toBeLessThanOrEqual(2);
});

test('a picture depends on its own bytes alone, not on the frames before', () => {
  const [dim, bright] = [sensorFrame(chart(0.2)), sensorFrame(chart(0.9), { gains: [1.2, 1, 2] })];
  const first = convert(dim, AUTO);
  convert(bright, AUTO);
  expect(Buffer.from(convert(dim, AUTO).data).equals(Buffer.from(first.data))).toBe(true);
});

test('automatic settings work on every grey and Bayer format, even when tiny, and other formats ignore them', () => {
  for (const [pixelFormat, { model }] of Object.entries(layouts)) {
    const isSensor = model === 'grey' || model === 'bayer';
    for (const shape of [
      { width: 1, height: 1 },
      { width: 7, height: 6, field: 'seq_tb', crop: { x: 3, y: 3, width: 1, height: 1 } },
      { width: 30, height: 9, pad: 1 },
    ]) {
      const frame = noiseFrame({ pixelFormat, ...shape });
      const { data } = convert(frame, { ...AUTO, type: 'float32' });
      if (isSensor) expect(data.every(Number.isFinite), pixelFormat).toBe(true);
      else if (shape.width === 1) expect(data, pixelFormat).toEqual(convert(frame, { type: 'float32' }).data);
    }
  }
});
