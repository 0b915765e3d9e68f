// Colour management: any colorspace and transfer function to sRGB.

import { fromLinear, toLinear } from './transfer';

const d65 = [0.3127, 0.329];
const smpteC = [[0.63, 0.34], [0.31, 0.595], [0.155, 0.07], d65];
const rec709 = [[0.64, 0.33], [0.3, 0.6], [0.15, 0.06], d65];

/** Red, green, blue and white as x, y. */
const chromaticities = {
  smpte170m: smpteC,
  smpte240m: smpteC,
  bt878: smpteC,
  rec709,
  srgb: rec709,
  jpeg: rec709,
  raw: rec709,
  '470_system_m': [
    [0.67, 0.33],
    [0.21, 0.71],
    [0.14, 0.08],
    [0.31, 0.316],
  ],
  '470_system_bg': [[0.64, 0.33], [0.29, 0.6], [0.15, 0.06], d65],
  oprgb: [[0.64, 0.33], [0.21, 0.71], [0.15, 0.06], d65],
  bt2020: [[0.708, 0.292], [0.17, 0.797], [0.131, 0.046], d65],
  dci_p3: [
    [0.68, 0.32],
    [0.265, 0.69],
    [0.15, 0.06],
    [0.314, 0.351],
  ],
};

// A matrix is its three columns. These are the Bradford cone responses to X, to Y and to Z.
const bradford = [
  [0.8951, -0.7502, 0.0389],
  [0.2664, 1.7135, -0.0685],
  [-0.1614, 0.0367, 1.0296],
];

const times = ([a, b, c], v) => [0, 1, 2].map((i) => a[i] * v[0] + b[i] * v[1] + c[i] * v[2]);

const determinant = ([a, b, c]) =>
  a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0]) + a[2] * (b[0] * c[1] - b[1] * c[0]);

/** The x for which matrix · x = v, by Cramer's rule. */
const solve = (matrix, v) => [0, 1, 2].map((i) => determinant(matrix.with(i, v)) / determinant(matrix));

function inXyz(colorspace) {
  const [r, g, b, white] = chromaticities[colorspace].map(([x, y]) => [x / y, 1, (1 - x - y) / y]);
  const amounts = solve([r, g, b], white);
  return { primaries: [r, g, b].map((primary, i) => primary.map((c) => c * amounts[i])), white };
}

/** The colorspace's red, green and blue in linear sRGB. */
export function primariesInSrgb(colorspace) {
  const [from, to] = [inXyz(colorspace), inXyz('srgb')];
  const [fromWhite, toWhite] = [times(bradford, from.white), times(bradford, to.white)];
  return from.primaries.map((primary) => {
    const cones = times(bradford, primary).map((cone, i) => (cone * toWhite[i]) / fromWhite[i]);
    return solve(to.primaries, solve(bradford, cones));
  });
}

function toneMap(rgb) {
  const [knee, peak] = [0.6, 100];
  const x = Math.max(...rgb);
  if (x <= knee) return rgb;
  const d = x - knee;
  const c = 1 / (1 - knee) - 1 / (peak - knee);
  return rgb.map((v) => (v * (knee + d / (1 + c * d))) / x);
}

/** A function from the frame's R'G'B' to the canvas's. */
export function colourManager(mode, colorspace, transfer) {
  const needed = ['bt2020', 'dci_p3', 'oprgb'].includes(colorspace) || ['smpte2084', 'none'].includes(transfer);
  if (mode === 'off' || (mode === 'auto' && !needed)) return (rgb) => rgb;
  const matrix = primariesInSrgb(colorspace);
  return (rgb) => {
    const linear = times(matrix, rgb.map(toLinear[transfer]));
    return (transfer === 'smpte2084' ? toneMap(linear) : linear).map(fromLinear.srgb);
  };
}
