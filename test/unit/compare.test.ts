import { expect, test } from 'vitest';
import { compare, differencePicture } from '../../src/analysis/inspect/compare';

const picture = (width, height, codes) => ({ width, height, data: Uint8ClampedArray.from(codes) });
const a = picture(2, 1, [10, 20, 30, 255, 200, 0, 0, 255]);
const b = picture(2, 1, [13, 16, 30, 0, 100, 0, 0, 9]);

test('PSNR and the largest difference count R, G and B, and not alpha', () => {
  // The squares are 9, 16 and 10000, over six samples: 10 log(65025 / 1670.83).
  expect(compare(a, b)).toEqual({ maxDifference: 100, psnr: expect.closeTo(15.9015, 3) });
  expect(compare(picture(1, 1, [0, 0, 0, 0]), picture(1, 1, [255, 255, 255, 0])).psnr).toBe(0);
  expect(compare(picture(1, 1, [1, 2, 3, 4]), picture(1, 1, [1, 2, 3, 5]))).toEqual({
    maxDifference: 0,
    psnr: Infinity,
  });
});

test('the difference picture is opaque, amplified by the gain, and clipped', () => {
  expect(differencePicture(a, b)).toEqual(picture(2, 1, [3, 4, 0, 255, 100, 0, 0, 255]));
  expect(differencePicture(b, a, 8)).toEqual(picture(2, 1, [24, 32, 0, 255, 255, 0, 0, 255]));
});

test('pictures that cannot be compared are refused', () => {
  expect(() => compare(a, { ...b, width: 1, height: 2 })).toThrow(/different sizes.*2×1 and 1×2/);
  expect(() => differencePicture(a, picture(2, 1, [1, 2, 3]))).toThrow(/2×1 RGBA must be 8; got 3/);
  expect(() => differencePicture(a, b, 0)).toThrow(/gain must be/);
});
