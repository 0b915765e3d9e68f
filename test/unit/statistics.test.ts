import { describe, expect, it } from 'vitest';
import { prepareFrame, statistics } from '../../src/analysis/inspect/index.js';

const statisticsOf = (frame, region?) => statistics(prepareFrame(frame), region);
const figures = (all) => Object.fromEntries(all.map(({ name, min, max, mean }) => [name, [min, max, mean]]));

describe('statistics', () => {
  it('gives the minimum, maximum, mean and deviation', () => {
    const data = Uint8Array.of(2, 4, 4, 4, 5, 5, 7, 9);
    expect(statisticsOf({ pixelFormat: 'GREY', width: 4, height: 2, data })).toMatchObject([
      { name: 'Y', min: 2, max: 9, mean: 5, deviation: 2, count: 8 },
    ]);
  });

  it('counts each chroma sample that covers a region once, and no padding', () => {
    // biome-ignore format: rows
    const data = Uint8Array.of(
      1, 2, 3, 4, 255, 255,
      5, 6, 7, 8, 255, 255,
      100, 200, 110, 220, 255, 255,
    );
    const frame = { pixelFormat: 'NV12', width: 4, height: 2, bytesPerLine: 6, data };
    const all = statisticsOf(frame, { x: 1, y: 0, width: 2, height: 2 });
    expect(figures(all)).toEqual({ Y: [2, 7, 4.5], Cb: [100, 110, 105], Cr: [200, 220, 210] });
    expect(all.map(({ count }) => count)).toEqual([4, 2, 2]);
    expect(figures(statisticsOf(frame, { x: 3, y: 1, width: 50, height: 50 })).Y).toEqual([8, 8, 8]);
  });

  it('names photosites from the buffer’s corner, whatever the crop, region and rotation', () => {
    // biome-ignore format: rows
    const data = Uint8Array.of(
      10, 20, 11, 21,
      30, 40, 31, 41,
      12, 22, 13, 23,
      32, 42, 33, 43,
    );
    const frame = { pixelFormat: 'SGRBG8', width: 4, height: 4, data, rotation: 90 };
    expect(figures(statisticsOf(frame))).toEqual({
      R: [20, 23, 21.5],
      Gr: [10, 13, 11.5],
      Gb: [40, 43, 41.5],
      B: [30, 33, 31.5],
    });
    const crop = { x: 1, y: 1, width: 2, height: 2 };
    expect(statisticsOf({ ...frame, crop }).map(({ mean }) => mean)).toEqual([22, 13, 40, 31]);
    const one = statisticsOf(frame, { x: 1, y: 2, width: 1, height: 1 });
    expect(one.map(({ count }) => count)).toEqual([1, 0, 0, 0]);
    expect(one.map(({ mean }) => mean)).toEqual([22, Number.NaN, Number.NaN, Number.NaN]);
  });

  it('excludes and counts invalid depth, and gives floats in metres', () => {
    const size = { width: 2, height: 2 };
    expect(statisticsOf({ pixelFormat: 'Z16', ...size, data: Uint16Array.of(0, 1000, 3000, 0) })).toMatchObject([
      { name: 'Y', min: 1000, max: 3000, mean: 2000, deviation: 1000, count: 2, noReading: 2 },
    ]);
    expect(statisticsOf({ pixelFormat: 'DEPTH32F', ...size, data: Float32Array.of(Number.NaN, 0.5, 1.5, -1) })).toEqual(
      [{ name: 'Y', min: 0.5, max: 1.5, mean: 1, deviation: 0.5, count: 2, noReading: 2 }],
    );
  });

  it('keeps a small deviation around a large mean', () => {
    const data = new Uint16Array(2048 * 2048).map((_, i) => 65534 + (i & 1));
    expect(statisticsOf({ pixelFormat: 'Y16', width: 2048, height: 2048, data })[0].deviation).toBe(0.5);
  });

  it('refuses a region that misses the picture, or is not whole pixels', () => {
    const frame = { pixelFormat: 'GREY', width: 2, height: 2, data: new Uint8Array(4) };
    expect(() => statisticsOf(frame, { x: 2, y: 0, width: 3, height: 1 })).toThrow('3×1 region at 2, 0 has no pixel');
    expect(() => statisticsOf(frame, { x: 0.5, y: 0, width: 1, height: 1 })).toThrow('must be whole pixels');
  });
});

it('counts clipped samples and bits that never change for each channel', () => {
  const words = (...codes) => new Uint8Array(Uint16Array.from(codes).buffer);
  const of = (pixelFormat, data, width = 4, height = 1) =>
    statistics(prepareFrame({ pixelFormat, width, height, data }));
  // This sensor has 8 bits in a 10-bit word, so it saturates at 1020.
  expect(of('Y10', words(1020, 1020, 516, 520))).toMatchObject([
    { clipped: 0.5, bitsAlways0: [0, 1], bitsAlways1: [9] },
  ]);
  expect(of('Y10', words(800, 800, 1, 2))).toMatchObject([{ clipped: 0 }]);
  expect(of('YUYV', Uint8Array.of(235, 240, 250, 128, 234, 16, 16, 128)).map(({ clipped }) => clipped)).toEqual([
    0.5, 0.5, 0,
  ]);
  expect(of('Z16', words(65535, 1, 2, 3))[0]).not.toHaveProperty('clipped');
});
