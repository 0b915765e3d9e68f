// Chroma upsampling.

const { abs, floor, PI, sin } = Math;
const sinc = (t) => (t === 0 ? 1 : sin(PI * t) / (PI * t));

const kernels = {
  bilinear: { radius: 1, weight: (t) => 1 - t },
  bicubic: {
    radius: 2,
    weight: (t) => (t < 1 ? 1.5 * t ** 3 - 2.5 * t ** 2 + 1 : -0.5 * t ** 3 + 2.5 * t ** 2 - 4 * t + 2),
  },
  lanczos: { radius: 3, weight: (t) => sinc(t) * sinc(t / 3) },
};

/** Across and down, as a share of the way from the first luma sample served to the last. */
export const sitings = {
  center: [0.5, 0.5],
  left: [0, 0.5],
  'top-left': [0, 0],
  top: [0.5, 0],
  'bottom-left': [0, 1],
  bottom: [0.5, 1],
};

/** The `[sample, weight]` pairs for luma index `x`, on an axis subsampled by `s` and cropped to `first`..`last`. */
export function chromaTaps(x, s, siting, filter, first, last) {
  if (s === 1 || filter === 'nearest') return [[floor(x / s), 1]];
  const { radius, weight } = kernels[filter];
  const position = (x - siting * (s - 1)) / s;
  const taps = [];
  for (let k = floor(position) - radius + 1; k <= floor(position) + radius; k++) {
    taps.push([Math.min(Math.max(k, floor(first / s)), floor(last / s)), weight(abs(position - k))]);
  }
  const total = taps.reduce((sum, [, w]) => sum + w, 0);
  return taps.map(([k, w]) => [k, w / total]);
}

export function filtered(code, across, down) {
  let sum = 0;
  for (const [y, wy] of down) for (const [x, wx] of across) sum += wx * wy * code(x, y);
  return sum;
}
