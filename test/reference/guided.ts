// The guided chroma filter. All values are 8-bit codes, unrounded.

import { chromaTaps } from './chroma';

const { abs, max, min } = Math;
const sum = (items, value) => items.reduce((total, item, i) => total + value(item, i), 0);
const span = (first, last) => Array.from({ length: last - first + 1 }, (_, i) => first + i);
const clamp = (value, low, high) => min(max(value, low), high);

function remembered(compute) {
  const known = new Map();
  return (x, y) => {
    if (!known.has(`${x} ${y}`)) known.set(`${x} ${y}`, compute(x, y));
    return known.get(`${x} ${y}`);
  };
}

/** By Cramer's rule. */
function solve(matrix, right) {
  const minor = (rows, column) => rows.slice(1).map((row) => row.filter((_, i) => i !== column));
  const det = (rows) => (rows.length === 0 ? 1 : sum(rows[0], (value, i) => (-1) ** i * value * det(minor(rows, i))));
  const whole = det(matrix);
  return right.map((_, column) => det(matrix.map((row, i) => row.with(column, right[i]))) / whole);
}

/** The pixels under sample `k`'s box, each with its share. */
function box({ s, site }, k) {
  const centre = k * s + site;
  return span(Math.floor(centre - s), Math.ceil(centre + s))
    .map((x) => [x, (min(x + 0.5, centre + s / 2) - max(x - 0.5, centre - s / 2)) / s])
    .filter(([, share]) => share > 0);
}

function blur({ s, site }, step) {
  const kernel = s === 1 ? [0, 1, 0] : site % 1 ? [1 / 4, 2 / 4, 1 / 4] : [1 / 8, 6 / 8, 1 / 8];
  return kernel[step + 1];
}

/** `(x, y)` to Cb and Cr, from `lumaAt(x, y)` and `chromaAt(column, row)`. */
export function guidedChroma(lumaAt, chromaAt, across, down) {
  const luma = (x, y) => lumaAt(across.pixel(x), down.pixel(y));
  const guidesAt = (x, y) => {
    const [own, left, right, up, below] = [luma(x, y), luma(x - 1, y), luma(x + 1, y), luma(x, y - 1), luma(x, y + 1)];
    const bend = (across.site % 1 ? left - 2 * own + right : 0) + (down.site % 1 ? up - 2 * own + below : 0);
    return [own, (right - left) / 2, down.s > 1 ? (below - up) / 2 : 0, bend];
  };

  /** The four guides, Cb, Cr, and luma's variance. */
  const siteAt = remembered((column, row) => {
    const pixels = box(down, row).flatMap(([y, b]) => box(across, column).map(([x, a]) => [guidesAt(x, y), a * b]));
    const guides = span(0, 3).map((n) => sum(pixels, ([values, share]) => share * values[n]));
    return [...guides, ...chromaAt(column, row), sum(pixels, ([[own], share]) => share * (own - guides[0]) ** 2)];
  });

  const fitAt = remembered((column, row) => {
    const around = span(-1, 1).flatMap((j) =>
      span(-1, 1).map((i) => ({
        i,
        j,
        weight: ((3 - abs(i)) * (3 - abs(j))) / 49,
        blur: blur(across, i) * blur(down, j),
        values: siteAt(across.sample(column + i), down.sample(row + j)),
      })),
    );
    const mean = (value) => sum(around, (site) => site.weight * value(site));
    const means = span(0, 6).map((n) => mean(({ values }) => values[n]));
    const ramps = ['i', 'j'].map((step) =>
      span(0, 5).map((n) => mean((site) => site[step] * site.values[n]) / Math.sqrt(4 / 7)),
    );
    const covariance = (a, b) =>
      mean(({ values }) => (values[a] - means[a]) * (values[b] - means[b])) -
      0.9 * sum(ramps, (ramp) => ramp[a] * ramp[b]);

    const ofLuma = covariance(0, 0);
    const ridge = [
      0.5 + 0.004 * max(means[6] - 40 * ofLuma, 0),
      18 + 0.02 * ofLuma,
      18 + 0.02 * ofLuma,
      100 + 0.3 * ofLuma,
    ];
    const matrix = span(0, 3).map((a) => span(0, 3).map((b) => covariance(a, b) + (a === b ? ridge[a] : 0)));
    const rights = [4, 5].map((c) => span(0, 3).map((a) => covariance(a, c)));
    const solved = rights.map((right) => solve(matrix, right));
    const variance = covariance(4, 4) + covariance(5, 5);
    const trust = (sum(solved, (slopes, c) => sum(slopes, (slope, a) => slope * rights[c][a])) / (variance + 0.5)) ** 4;

    const noise = 0.5 + 60 * clamp((80 - means[0]) / 64, 0, 1);
    const sharpening = (0.9 * variance) / (variance + noise) - 0.25 * trust ** 2;
    const own = siteAt(column, row).map(
      (value, n) => value + sharpening * (value - sum(around, ({ blur, values }) => blur * values[n])),
    );
    return solved.map((free, c) => {
      const slopes = free.map((slope, a) =>
        clamp((a === 1 || a === 2 ? Math.sqrt(trust) : trust) * slope, a ? -2 : -7.5, a ? 2 : 7.5),
      );
      return (guides) => own[4 + c] + sum(slopes, (slope, a) => slope * ((a < 3 ? guides[a] : 0) - own[a]));
    });
  });

  return (x, y) => {
    const guides = guidesAt(x, y);
    const [columns, rows] = [chromaTaps(x, across, 'bilinear'), chromaTaps(y, down, 'bilinear')];
    return [0, 1].map((c) =>
      sum(rows, ([row, b]) => sum(columns, ([column, a]) => a * b * fitAt(column, row)[c](guides))),
    );
  };
}
