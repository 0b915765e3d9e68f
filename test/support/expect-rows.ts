import { expect } from 'vitest';

/** Rows of `pixel(x, y)`. */
export const rowsOf = (width, height, pixel) =>
  Array.from({ length: height }, (_, y) => Array.from({ length: width }, (_, x) => pixel(x, y)));

/**
 * Expects `pixels` to be `rows` of `[r, g, b]` or `[r, g, b, a]`, in 8-bit codes (`float32` is scaled to them) and
 * clamped here. A `null` pixel is not compared. `tolerance` is one number, or one for each of R, G and B, and a
 * pixel's `slack` property adds to it.
 */
export function expectRows({ width, height, data }, rows, tolerance) {
  expect([width, height, data.length]).toEqual([rows[0].length, rows.length, rows[0].length * rows.length * 4]);
  const scale = data instanceof Float32Array ? 255 : 1;
  const limits = [0, 1, 2].map((channel) => tolerance[channel] ?? tolerance);
  const wrong = [];
  let compared = 0;
  rows.forEach((row, y) => {
    row.forEach((pixel, x) => {
      if (!pixel) return;
      compared++;
      for (let channel = 0; channel < 4; channel++) {
        const want = Math.min(255, Math.max(0, pixel[channel] ?? 255));
        const got = data[(y * width + x) * 4 + channel] * scale;
        const limit = channel < pixel.length ? (limits[channel] ?? limits[0]) + (pixel.slack ?? 0) : 0;
        if (!(Math.abs(got - want) <= limit)) wrong.push({ x, y, channel, got, want });
      }
    });
  });
  expect(compared / (width * height), 'share of pixels compared').toBeGreaterThanOrEqual(0.5);
  wrong.sort((a, b) => Math.abs(b.got - b.want) - Math.abs(a.got - a.want));
  expect(wrong.length, `samples off by more than ${tolerance}, the worst being ${JSON.stringify(wrong[0])}`).toBe(0);
}
