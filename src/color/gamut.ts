import type { Colorspace } from '../types.js';
import { apply, diagonal, IDENTITY, invert, type Matrix, map3, multiply, transpose, type Vec3 } from './matrix.js';

type Chromaticity = readonly [x: number, y: number];
type Primaries = readonly [red: Chromaticity, green: Chromaticity, blue: Chromaticity, white: Chromaticity];

const D65: Chromaticity = [0.3127, 0.329];
const SRGB: Primaries = [[0.64, 0.33], [0.3, 0.6], [0.15, 0.06], D65];
const SMPTE_C: Primaries = [[0.63, 0.34], [0.31, 0.595], [0.155, 0.07], D65];

/** The colorspaces not listed have sRGB's primaries, or none that V4L2 knows. */
// biome-ignore format: one aligned row a colorspace
const PRIMARIES: Partial<Record<Colorspace, Primaries>> = {
  smpte170m: SMPTE_C,
  smpte240m: SMPTE_C,
  bt878:     SMPTE_C,
  '470_system_m':  [[0.67,  0.33],  [0.21,  0.71],  [0.14,  0.08],  [0.31, 0.316]],
  '470_system_bg': [[0.64,  0.33],  [0.29,  0.6],   [0.15,  0.06],  D65],
  oprgb:           [[0.64,  0.33],  [0.21,  0.71],  [0.15,  0.06],  D65],
  bt2020:          [[0.708, 0.292], [0.17,  0.797], [0.131, 0.046], D65],
  dci_p3:          [[0.68,  0.32],  [0.265, 0.69],  [0.15,  0.06],  [0.314, 0.351]],
};

/** XYZ to the cone responses in which white points are matched. */
const BRADFORD: Matrix = [
  [0.8951, 0.2664, -0.1614],
  [-0.7502, 1.7135, 0.0367],
  [0.0389, -0.0685, 1.0296],
];

const xyz = ([x, y]: Chromaticity): Vec3 => [x / y, 1, (1 - x - y) / y];

/** Linear RGB to cone responses, scaled so that the colorspace's white is 1, 1, 1. */
function toCones([red, green, blue, white]: Primaries): Matrix {
  const columns = transpose([xyz(red), xyz(green), xyz(blue)]);
  const toXyz = multiply(columns, diagonal(apply(invert(columns), xyz(white))));
  return multiply(diagonal(map3(apply(BRADFORD, xyz(white)), (cone) => 1 / cone)), BRADFORD, toXyz);
}

const known = new Map<Primaries, Matrix>();

/** From a colorspace's linear RGB to sRGB's. It is `IDENTITY` itself where there is nothing to do. */
export function gamutMatrix(colorspace: Colorspace): Matrix {
  const primaries = PRIMARIES[colorspace];
  if (!primaries) return IDENTITY;
  const matrix = known.get(primaries) ?? multiply(invert(toCones(SRGB)), toCones(primaries));
  known.set(primaries, matrix);
  return matrix;
}
