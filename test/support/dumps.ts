// Dumps as boards write them, built byte by byte from a scene that is known.

import { toLinear } from '../reference/transfer';
import { random } from './sensor-scene';

/** Along the middle row, at 1/8, 3/8, 5/8 and 7/8 of the width. */
export const PATCHES = [
  [128, 128, 128],
  [190, 60, 50],
  [70, 150, 70],
  [50, 70, 170],
];

/** Smooth noise from 0 to 1, with detail at every scale. */
function clouds(seed) {
  const next = random(seed);
  const lattice = Float32Array.from({ length: 4096 }, next);
  const at = (x, y) => lattice[(x & 63) + 64 * (y & 63)];
  const mix = (a, b, t) => a + (b - a) * t;
  const octave = (x, y) => {
    const [i, j] = [Math.floor(x), Math.floor(y)];
    return mix(mix(at(i, j), at(i + 1, j), x - i), mix(at(i, j + 1), at(i + 1, j + 1), x - i), y - j);
  };
  return (x, y) => 0.6 * octave(x / 31, y / 31) + 0.3 * octave(x / 9 + 20, y / 9) + 0.1 * octave(x / 3, y / 3 + 20);
}

/** `(x, y)` to R'G'B' in 0..1: tinted clouds from black to white, with the patches. */
export function scene(width, height, seed = 1) {
  const [grey, warmth] = [clouds(seed), clouds(seed + 100)];
  return (x, y) => {
    const eighths = (8 * x) / width;
    if (Math.abs(y / height - 0.5) < 0.1 && Math.abs((eighths % 2) - 1) < 0.5)
      return PATCHES[eighths >> 1].map((code) => code / 255);
    const [level, tint] = [2.2 * grey(x, y) - 0.6, 0.5 * (warmth(x, y) - 0.5)];
    return [1 + tint, 1, 1 - tint].map((gain) => Math.min(Math.max(level * gain, 0), 1));
  };
}

const range = (length) => Array.from({ length }, (_, i) => i);

/** `rows` rows of `stride` bytes, each starting with `rowAt(y)`. */
function plane(rows, stride, rowAt, padding = 0) {
  const bytes = Buffer.alloc(rows * stride, padding);
  for (const y of range(rows)) bytes.set(rowAt(y) ?? [], y * stride);
  return bytes;
}

/** The planes of NV12, NV21 or YUV420 in BT.601, centre-sited, with room for `rows` rows. */
export function videoPlanes(
  pixelFormat,
  width,
  height,
  { stride = width, rows = height, full = false, seed, padding } = {},
) {
  const at = scene(width, height, seed);
  const luma = ([r, g, b]) => 0.299 * r + 0.587 * g + 0.114 * b;
  const chroma = (x, y, channel, scale) => {
    const four = range(4).map((i) => at(2 * x + (i & 1), 2 * y + (i >> 1)));
    const rgb = range(3).map((c) => four.reduce((sum, pixel) => sum + pixel[c], 0) / 4);
    return Math.round(128 + ((full ? 255 : 224) * (rgb[channel] - luma(rgb))) / scale);
  };
  const [cb, cr] = [(x, y) => chroma(x, y, 2, 1.772), (x, y) => chroma(x, y, 0, 1.402)];
  const lumaRow = (y) =>
    y < height ? range(width).map((x) => Math.round(full ? 255 * luma(at(x, y)) : 16 + 219 * luma(at(x, y)))) : [];
  const chromaPlane = (parts) =>
    plane(
      rows / 2,
      (stride * parts.length) / 2,
      (y) => (2 * y < height ? range(width / 2).flatMap((x) => parts.map((part) => part(x, y))) : []),
      padding,
    );
  const order = { NV12: [[cb, cr]], NV21: [[cr, cb]], YUV420: [[cb], [cr]] }[pixelFormat];
  return [plane(rows, stride, lumaRow, padding), ...order.map(chromaPlane)];
}

const words = (toWord) => (codes) => codes.map(toWord).flatMap((word) => [word & 255, word >> 8]);

/** A row of 10-bit codes as bytes. */
export const ROWS = {
  plain: words((code) => code),
  msb: words((code) => code << 6),
  'msb, repeated below': words((code) => (code << 6) | (code >> 4)),
  msb14: words((code) => code << 4),
  'big-endian': (codes) => codes.flatMap((code) => [code >> 8, code & 255]),
  'with flags above': words((code) => code | 0x8400),
  bitstream: (codes) =>
    range((codes.length * 10) / 8).map((byte) =>
      range(8).reduce(
        (sum, bit) => sum | (((codes[Math.floor((8 * byte + bit) / 10)] >> ((8 * byte + bit) % 10)) & 1) << bit),
        0,
      ),
    ),
  mipi: (codes) =>
    range(codes.length / 4).flatMap((group) => {
      const four = codes.slice(4 * group, 4 * group + 4);
      return [...four.map((code) => code >> 2), four.reduce((low, code, i) => low | ((code & 3) << (2 * i)), 0)];
    }),
};

/** SRGGB10. A `linear` one is as a sensor gives it: dim, above a black level of 64, and in need of gains. */
export function mosaic(width, height, { row = ROWS.plain, stride, linear = false, seed } = {}) {
  const at = scene(width, height, seed);
  const code = (x, y) => {
    const channel = (x % 2) + (y % 2);
    const value = at(x, y)[channel];
    return Math.round(linear ? 64 + (500 * toLinear.srgb(value)) / [1.8, 1, 1.6][channel] : 1023 * value);
  };
  const rows = range(height).map((y) => row(range(width).map((x) => code(x, y))));
  return plane(height, stride ?? rows[0].length, (y) => rows[y]);
}

/** The patches' colours in a picture. */
export const patchesOf = ({ width, height, data }) =>
  [1, 3, 5, 7].map((eighth) => [
    ...data.subarray(4 * ((height >> 1) * width + ((eighth * width) >> 3))).subarray(0, 3),
  ]);

/** How far the patches are from their colours, at most. */
export const patchError = (picture) =>
  Math.max(...patchesOf(picture).flatMap((rgb, patch) => rgb.map((code, c) => Math.abs(code - PATCHES[patch][c]))));
