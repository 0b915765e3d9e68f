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

/**
 * An axis that is subsampled by `s` and cropped to pixels `first`..`last`. Chroma sample `k` lies at `k·s + site`, and there
 * are `stored` of them.
 */
export function axisOf(s, site, first, last, stored = Infinity) {
  const sample = (k) => Math.min(Math.max(k, floor(first / s)), floor(last / s), stored - 1);
  return { s, site, sample, pixel: (x) => Math.min(Math.max(x, first), last) };
}

/** The `[sample, weight]` pairs for luma index `x`. */
export function chromaTaps(x, { s, site, sample }, filter) {
  if (s === 1 || filter === 'nearest') return [[sample(floor(x / s)), 1]];
  const { radius, weight } = kernels[filter];
  const position = (x - site) / s;
  const taps = [];
  for (let k = floor(position) - radius + 1; k <= floor(position) + radius; k++)
    taps.push([sample(k), weight(abs(position - k))]);
  const total = taps.reduce((sum, [, w]) => sum + w, 0);
  return taps.map(([k, w]) => [k, w / total]);
}

export function filtered(code, across, down) {
  let sum = 0;
  for (const [y, wy] of down) for (const [x, wx] of across) sum += wx * wy * code(x, y);
  return sum;
}
