// Simulates what cameras would write for an RGBA picture. The bytes are placed with the tests' reference layouts, so
// that they do not depend on the library.

import { layoutOf } from '../reference/layouts';
import { pispCodes } from '../reference/pisp';
import { placePlanes } from '../reference/planes';
import { toLinear } from '../reference/transfer';

const { floor, max, min, round } = Math;

/** Seeded noise, with a mean of 0 and a deviation of 1. */
export function noiseSource(seed) {
  let state = seed;
  const uniform = () => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return state / 2 ** 31;
  };
  return () => uniform() + uniform() + uniform();
}

const rgbAt = ({ width, data }, x, y) => data.subarray(4 * (y * width + x), 4 * (y * width + x) + 3);
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const BT601 = { Y: [0.257, 0.504, 0.098], U: [-0.148, -0.291, 0.439], V: [0.439, -0.368, -0.071] };
const grayAt = (picture, x, y) => dot(rgbAt(picture, x, y), BT601.Y) / 219;

/**
 * Stores a frame whose samples are whole bytes. Each sample is written at the address that the reference reads it from.
 */
function storeBytes(frame, valueAt) {
  const { components, sub } = layoutOf(frame);
  const placed = placePlanes(frame);
  const bytes = new Uint8Array(placed.reduce((sum, { stride, rows }) => sum + stride * rows, 0));
  let address = 0;
  const planes = placed.map((plane) => ({ ...plane, byte: (at) => (address = plane.offset + at) }));
  for (const [letter, { read }] of Object.entries(components)) {
    const [divisorX, divisorY] = 'UV'.includes(letter) ? sub : [1, 1];
    for (let y = 0; y < frame.height; y += divisorY) {
      for (let x = 0; x < frame.width; x += divisorX) {
        read(planes, x / divisorX, y / divisorY);
        bytes[address] = round(valueAt(letter, x, y));
      }
    }
  }
  return bytes;
}

/**
 * Stores a single-plane frame in any uncompressed packing. It finds each sample's bits by setting one bit at a time and
 * reading the row with the reference.
 */
function storeCodes(frame, codeAt) {
  const { components, planes } = layoutOf(frame);
  // A whole number of groups in every packing.
  const period = 60;
  const length = planes[0].rowBytes(period);
  const [{ stride }] = placePlanes(frame);
  const bytes = new Uint8Array(stride * frame.height);
  for (const [letter, { bits, read }] of Object.entries(components)) {
    const bitsOfSample = Array.from({ length: period }, (_, x) =>
      Array.from({ length: 8 * length }, (_, bit) => {
        const byte = (at) => (at === bit >> 3 ? 1 << (bit & 7) : 0);
        return { bit, weight: read([{ stride, byte }], x, 0) };
      }).filter(({ weight }) => weight),
    );
    for (let y = 0; y < frame.height; y++) {
      for (let x = 0; x < frame.width; x++) {
        const code = min(max(round(codeAt(x, y, 2 ** bits - 1, letter)), 0), 2 ** bits - 1);
        const start = y * stride + floor(x / period) * length;
        for (const { bit, weight } of bitsOfSample[x % period])
          if (code & weight) bytes[start + (bit >> 3)] |= 1 << (bit & 7);
      }
    }
  }
  return bytes;
}

/** Encodes four code values as one PiSP word, in the finest mode that the reference decodes back to them. */
function pispWord(codes) {
  const levels = (step, knee, maxCode) =>
    codes.map((code) => max(0, code - 2048) / step).map((q) => min(maxCode, round(q < knee ? q : (q + knee) / 2)));
  for (const [mode, step, knee] of [
    [0, 16, 320],
    [1, 64, 1024],
    [2, 128, 1024],
  ]) {
    const [a, b, c, d] = levels(step, knee, 1023);
    const outer = (level, inner) => (level - max(0, inner - 64)) & 127;
    const word =
      mode | ((min(b, c) & 511) << 2) | (((c - b + 64) & 127) << 11) | (outer(a, b) << 18) | (outer(d, c) << 25);
    if (pispCodes(word >>> 0).every((code, i) => Math.abs(code - max(2048, codes[i])) <= step)) return word;
  }
  const [a, b, c, d] = levels(256, 94, 175);
  const pair = (first, second) => 2816 * (first >> 4) + 16 * second + (first & 15);
  return 3 | (pair(a, b) << 2) | (pair(c, d) << 17);
}

function storePisp({ width, height }, codeAt) {
  const wordsPerRow = 2 * Math.ceil(width / 8);
  const words = new Int32Array(wordsPerRow * height).map((_, i) => {
    const [first, y] = [8 * ((i % wordsPerRow) >> 1) + (i & 1), floor(i / wordsPerRow)];
    return pispWord([0, 2, 4, 6].map((x) => min(65535, codeAt(min(first + x, width - 1), y, 65535))));
  });
  return new Uint8Array(words.buffer);
}

/** Simulates an 8-bit frame in limited-range YUV or in RGB. */
export const videoFrame = (picture, frame) =>
  storeBytes(frame, (letter, x, y) => {
    const rgb = rgbAt(picture, x, y);
    return letter in BT601 ? dot(rgb, BT601[letter]) + (letter === 'Y' ? 16 : 128) : rgb['RGB'.indexOf(letter)];
  });

/** Colour filters overlap, so each photosite sees some of the other colours. */
const FILTERS = { R: [0.7, 0.25, 0.05], G: [0.12, 0.76, 0.12], B: [0.04, 0.28, 0.68], Y: [0.3, 0.6, 0.1] };
const LINEAR = Array.from({ length: 256 }, (_, code) => toLinear.srgb(code / 255));

/**
 * Simulates a grey or Bayer sensor frame: linear, unbalanced, noisy, and above a black level. The seed selects the
 * light and the exposure.
 */
export function sensorFrame(picture, frame, seed = 1) {
  const noise = noiseSource(seed);
  const cell = frame.pixelFormat.match(/RGGB|BGGR|GRBG|GBRG/)?.[0] ?? (/CRU/.test(frame.pixelFormat) ? 'RGGB' : 'YYYY');
  const warmth = [1, 1.25, 0.87][seed % 3];
  const exposure = [0.9, 0.6, 1.1, 0.75, 0.45][seed % 5];
  const gains = { R: warmth / 1.8, G: 1, B: 1 / warmth / 1.7, Y: 1 };
  const codeAt = (x, y, maxCode) => {
    const color = cell[2 * (y & 1) + (x & 1)];
    const [r, g, b] = rgbAt(picture, x, y);
    const light = exposure * gains[color] * dot([LINEAR[r], LINEAR[g], LINEAR[b]], FILTERS[color]);
    // 10,000 electrons fill a photosite, and reading it adds 5.
    return maxCode * (1 / 16 + (15 / 16) * (light + (noise() * Math.sqrt(25 + 1e4 * light)) / 1e4));
  };
  return (frame.pixelFormat.startsWith('PISP') ? storePisp : storeCodes)(frame, codeAt);
}

/** Simulates a grey stereo pair, whose disparity grows towards the bottom. */
export function stereoFrame(picture, frame, seed = 1) {
  const noise = noiseSource(seed);
  return storeCodes(frame, (x, y, maxCode, view) => {
    const shift = view === 'L' ? 0 : round((frame.width / 80) * (1 + (2 * y) / frame.height));
    return maxCode * (grayAt(picture, min(x + shift, frame.width - 1), y) + noise() / 255);
  });
}

/** Simulates a depth map of a floor with boxes on it. Depth is invalid on the left and where the picture is darkest. */
export function depthFrame(picture, frame, seed = 1) {
  const { pixelFormat, width, height } = frame;
  const noise = noiseSource(seed);
  const millimetres = Float32Array.from({ length: width * height }, (_, i) => {
    const [x, y] = [i % width, floor(i / width)];
    if (x < width / 30 || grayAt(picture, x, y) < 0.03) return 0;
    const box = grayAt(picture, x - (x % 40), y - (y % 56));
    return (3500 - (1800 * y) / height + (300 * x) / width - 900 * box) * (1 + noise() / 800);
  });
  if (pixelFormat === 'DEPTH32F') return new Uint8Array(millimetres.map((depth) => depth / 1000 || Number.NaN).buffer);
  const confidence = (i) => min(7, max(0, round(7 * grayAt(picture, i % width, floor(i / width)) + noise() / 2)));
  const word = (depth, i) => round(depth) | (pixelFormat === 'DEPTH16' ? confidence(i) << 13 : 0);
  return new Uint8Array(Uint16Array.from(millimetres, word).buffer);
}
