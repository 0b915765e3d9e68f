// Frames and clips that are correct but unusual: test patterns, graphics, and scenes that resemble a fault.

import { encode } from '../../src/encode/index';
import { frameLayout } from '../../src/index';
import { scene } from '../support/dumps';
import { random } from '../support/sensor-scene';

const BARS = [7, 6, 3, 2, 5, 4, 1].map((bits) => [bits >> 2, (bits >> 1) & 1, bits & 1].map((on) => 0.75 * on));
const grey = (level) => [level, level, level];
const pickFrom = (next) => (list) => list[Math.floor(next() * list.length)];

/** Glyphs of 5×7 random dots in cells of 6×10, in lines of different lengths. */
function text(next, ink, paper, scale) {
  const glyphs = Array.from({ length: 40 }, () => Array.from({ length: 35 }, () => next() < 0.45));
  const letters = Array.from({ length: 997 }, () => (next() < 0.18 ? undefined : pickFrom(next)(glyphs)));
  return (column, row, _, width) => {
    const [x, y] = [Math.floor(column / scale), Math.floor(row / scale)];
    const line = Math.floor(y / 10);
    const isInLine = column < width * (0.4 + ((line * 0.37) % 0.6)) && x % 6 < 5 && y % 10 < 7;
    return isInLine && letters[(131 * line + Math.floor(x / 6)) % 997]?.[5 * (y % 10) + (x % 6)] ? ink : paper;
  };
}

/** Each takes random numbers, and returns R'G'B' for `(x, y, frame, width, height)`. Values may lie outside 0 to 1. */
export const PATTERNS = {
  'colour bars with PLUGE and super-white': () => (x, y, _, width, height) =>
    y < 0.7 * height
      ? BARS[Math.floor((7 * x) / width)]
      : grey([0, 1, 0, -0.04, 0, 0.04, 0, 1.07][Math.floor((8 * x) / width)]),
  'a ramp from below black to above white': () => (x, y, _, width, height) =>
    grey(y < height / 2 ? -0.06 + (1.14 * x) / width : Math.round(x / width)),
  'grey steps': () => (x, _, __, width) => grey(Math.floor((16 * x) / width) / 15),
  checkerboard(next) {
    const side = pickFrom(next)([1, 2, 3, 4, 8, 8, 16, 20, 32]);
    const speed = pickFrom(next)([0, 0, 1]);
    return (x, y, frame) => grey((Math.floor((x + speed * frame) / side) + Math.floor(y / side)) % 2);
  },
  stripes(next) {
    const [across, down] = pickFrom(next)([
      [1, 0],
      [0, 1],
      [1, 1],
      [1, -1],
      [1, 2],
      [1, -4],
      [1, 4],
      [2, 1],
      [1, -8],
    ]);
    const period = pickFrom(next)([2, 4, 7, 16, 32, 50, 64]);
    const isSmooth = next() < 0.5;
    return (x, y, frame) => {
      const wave = Math.sin((2 * Math.PI * (across * x + down * y + frame + 0.25)) / period);
      return grey(isSmooth ? 0.5 + 0.5 * wave : Number(wave > 0));
    };
  },
  grid(next) {
    const step = pickFrom(next)([4, 8, 10, 32]);
    return (x, y) => grey(Number(x % step === 0 || y % step === 0));
  },
  'zone plate': () => (x, y, frame, width, height) =>
    grey(0.5 + 0.5 * Math.cos((Math.PI * ((x - width / 2) ** 2 + (y - height / 2) ** 2)) / width + frame / 3)),
  'dark text': (next) => text(next, grey(0), grey(1), pickFrom(next)([1, 2])),
  'a terminal': (next) => text(next, [0.2, 0.9, 0.1], grey(0), pickFrom(next)([1, 2])),
  'flat colour'(next) {
    const colour = pickFrom(next)([grey(0), grey(1), grey(0.5), [0, 1, 0], [1, 0, 1], [0, 0, 1]]);
    return () => colour;
  },
  'a dark frame'(next) {
    const noise = pickFrom(next)([0.01, 0.03, 0.08]);
    return () => grey(0.01 + noise * (next() + next() - 1));
  },
  noise: (next) => () => [next(), next(), next()],
  'a letterboxed scene'(next, width, height) {
    const at = scene(width, height, Math.floor(99 * next()));
    return (x, y, frame) => (Math.abs(y / height - 0.5) > 0.38 ? grey(0) : at(x + frame, y));
  },
  'a scene with one sharp horizon'(next, width, height) {
    const at = scene(width, height, Math.floor(99 * next()));
    return (x, y, frame) => at(x + frame, y).map((level) => 0.3 * level + (y < 0.3 * height ? 0.6 : 0.05));
  },
  'a strongly coloured scene'(next, width, height) {
    const at = scene(width, height, Math.floor(99 * next()));
    const tint = pickFrom(next)([
      [0.5, 1, 0.2],
      [1, 0.1, 0.1],
      [0.1, 0.2, 1],
      [1, 0.1, 1],
    ]);
    return (x, y, frame) => at(x + frame, y).map((level, channel) => (0.3 + 0.7 * level) * tint[channel]);
  },
};

const FORMATS = `YUYV UYVY NV12 NV21 YUV420 NV16 P010 GREY Y10 Y16 RGB24 XBGR32 RGB565 SRGGB8 SRGGB10 SGRBG12 SBGGR10P
  SRGGB16`.split(/\s+/);
const SIZES = [
  [64, 48],
  [160, 120],
  [176, 144],
  [200, 150],
  [316, 240],
  [320, 180],
  [320, 240],
  [636, 120],
  [640, 96],
];

/**
 * Returns `{ name, bytes, declared }` for a pattern in a format, size and length that `seed` chooses. A long clip
 * repeats three frames. Its length is a whole number of frames of many wrong layouts too.
 */
export function correctClip(pattern, seed) {
  const next = random(seed);
  const pick = pickFrom(next);
  const [width, height] = pick(SIZES);
  const declared = { pixelFormat: pick(FORMATS), width, height };
  if (next() < 0.2) declared.bytesPerLine = 64 * Math.ceil((frameLayout(declared).planes[0].bytesPerLine + 1) / 64);
  const count = pick([1, 1, 2, 3, 16, 30, 160]);
  const colourAt = PATTERNS[pattern](next, width, height);
  const frames = Array.from({ length: Math.min(count, 3) }, (_, frame) => {
    const data = new Float32Array(4 * width * height).fill(255);
    for (let i = 0; i < width * height; i++)
      data.set(
        colourAt(i % width, Math.floor(i / width), frame, width, height).map((level) => 255 * level),
        4 * i,
      );
    return encode({ width, height, data }, declared).data;
  });
  const bytes = Buffer.concat(Array.from({ length: count }, (_, i) => frames[i % 3]));
  return { name: `${pattern} (seed ${seed}), ${count} × ${JSON.stringify(declared)}`, bytes, declared };
}
