import { expect, test } from 'vitest';
import { StreamStats } from '../../demo/sources/stream-stats';
import { prepareFrame } from '../../src/analysis/inspect/prepared-frame';
import { rawFile } from '../../src/analysis/inspect/raw-file';
import { formats } from '../../src/index';
import { hintsFromName } from '../../src/readers/file-name';
import { vividFile, vividFrame } from '../support/vivid';

test("a saved frame's name gives back its format and size, in every format", () => {
  const data = new Uint8Array(2 ** 18);
  for (const { name: pixelFormat } of formats) {
    const format = { pixelFormat, width: 128, height: 64 };
    expect(hintsFromName(rawFile(prepareFrame({ ...format, data }), 12).name)).toEqual(format);
  }
});

test("planes with strides of their own are saved as the driver's file has them", () => {
  const path = 'padded/NM12-bpl128-160.raw';
  const { name, bytes } = rawFile(prepareFrame(vividFrame(path)), 3);
  expect(name).toBe('frame3_100x76_stride128,160_NV12M.raw');
  expect(bytes).toEqual(vividFile(path));
  expect(hintsFromName(name)).toEqual({ pixelFormat: 'NV12M', width: 100, height: 76, bytesPerLine: [128, 160] });
});

test('stream statistics cover the last two seconds, but count every dropped frame', () => {
  const stats = new StreamStats();
  for (let i = 0; i <= 25; i++) stats.add(40 * i, i ? 12 : 60_000, i % 10 ? 0 : 1);
  expect(stats.describe(1000)).toBe('25 fps · 3 dropped · 12 ms delay');
  expect(stats.describe(3000)).toBe('0 fps · 3 dropped');
});
