// Screens of coloured writing, and pictures sent through subsampled chroma, with none of the library's help.

import { random } from './sensor-scene';

const THEMES = {
  dark: [
    [30, 30, 30],
    [86, 156, 214],
    [206, 145, 120],
    [78, 201, 176],
    [220, 220, 170],
  ],
  light: [
    [255, 255, 255],
    [0, 0, 255],
    [163, 21, 21],
    [0, 128, 0],
    [175, 0, 219],
  ],
};

/** Rows of `[r, g, b]`: words of antialiased strokes, each word in one of a theme's colours. */
export function screen(theme, width, height, seed = 1) {
  const next = random(seed);
  const [paper, ...inks] = THEMES[theme];
  const rows = Array.from({ length: height }, () => Array(width).fill(paper));
  for (let top = 2; top + 10 < height; top += 14) {
    for (let left = 1, ink = inks[0]; left + 7 < width; left += 8) {
      if (next() < 0.2) {
        ink = inks[Math.floor(next() * inks.length)];
        continue;
      }
      const strokes = [0, 1, 2].map(() => [1 + 4 * next(), 1 + 8 * next(), 1 + 4 * next(), 1 + 8 * next()]);
      const distance = (x, y, [ax, ay, bx, by]) => {
        const along = Math.min(
          Math.max(((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / Math.hypot(bx - ax, by - ay) ** 2, 0),
          1,
        );
        return Math.hypot(x - ax - along * (bx - ax), y - ay - along * (by - ay));
      };
      for (let i = 0; i < 7 * 11; i++) {
        const [x, y] = [i % 7, Math.floor(i / 7)];
        const cover = Math.min(Math.max(1.1 - Math.min(...strokes.map((stroke) => distance(x, y, stroke))), 0), 1);
        rows[top + y][left + x] = paper.map((code, c) => Math.round(code + cover * (ink[c] - code)));
      }
    }
  }
  return rows;
}

/** Taps from two pixels before a chroma sample's first. */
export const DOWNSAMPLERS = {
  box: [0, 0, 1 / 2, 1 / 2],
  cosited: [0, 1 / 4, 1 / 2, 1 / 4],
  none: [0, 0, 1],
};

/** Limited-range BT.601 planes: YUV420, or with `down` as `none`, YUV422P. */
export function subsampled(rows, across = DOWNSAMPLERS.box, down = DOWNSAMPLERS.box) {
  const [width, height, step] = [rows[0].length, rows.length, down === DOWNSAMPLERS.none ? 1 : 2];
  const luma = ([r, g, b]) => 0.299 * r + 0.587 * g + 0.114 * b;
  const at = (x, y) => rows[Math.min(Math.max(y, 0), height - 1)][Math.min(Math.max(x, 0), width - 1)];
  const chroma = (channel, scale) =>
    Array.from({ length: (width / 2) * (height / step) }, (_, i) => {
      const [x, y] = [2 * (i % (width / 2)), step * Math.floor(i / (width / 2))];
      const terms = down.flatMap((b, j) =>
        across.map((a, k) => a * b * (at(x + k - 2, y + j - 2)[channel] - luma(at(x + k - 2, y + j - 2)))),
      );
      return 128 + ((224 / 255) * terms.reduce((total, term) => total + term)) / scale;
    });
  const codes = [...rows.flat().map((rgb) => 16 + (219 / 255) * luma(rgb)), ...chroma(2, 1.772), ...chroma(0, 1.402)];
  return { pixelFormat: step === 2 ? 'YUV420' : 'YUV422P', width, height, data: Uint8Array.from(codes, Math.round) };
}

/** Over red, green and blue, in dB. */
export function psnrAgainst(rows, { data }) {
  const errors = rows.flat().flatMap((rgb, i) => rgb.map((code, c) => (code - data[4 * i + c]) ** 2));
  return 10 * Math.log10((255 ** 2 * errors.length) / errors.reduce((total, error) => total + error));
}
