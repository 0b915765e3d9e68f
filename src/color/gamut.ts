// Conversion of linear RGB from a colorspace's primaries to sRGB's, with Bradford adaptation of the white point.

import type { Colorspace } from '../types.js';
import { apply, diagonal, IDENTITY, invert, type Matrix, map3, multiply, transpose, type Vec3 } from './matrix.js';
import { BRADFORD, type Chromaticity, PRIMARIES, type Primaries } from './standards.js';

/** The colorspaces that are not listed have BT.709's primaries, as sRGB does, or none that V4L2 knows. */
const PRIMARIES_OF: Partial<Record<Colorspace, Primaries>> = {
  smpte170m: PRIMARIES.SMPTE_C,
  smpte240m: PRIMARIES.SMPTE_C,
  bt878: PRIMARIES.SMPTE_C,
  '470_system_m': PRIMARIES.BT470_M,
  '470_system_bg': PRIMARIES.BT470_BG,
  oprgb: PRIMARIES.OPRGB,
  bt2020: PRIMARIES.BT2020,
  dci_p3: PRIMARIES.DCI_P3,
};

const xyz = ([x, y]: Chromaticity): Vec3 => [x / y, 1, (1 - x - y) / y];

/** Returns the matrix from linear RGB to cone responses, scaled so that the colorspace's white is 1, 1, 1. */
function toCones([red, green, blue, white]: Primaries): Matrix {
  const columns = transpose([xyz(red), xyz(green), xyz(blue)]);
  const toXyz = multiply(columns, diagonal(apply(invert(columns), xyz(white))));
  return multiply(diagonal(map3(apply(BRADFORD, xyz(white)), (cone) => 1 / cone)), BRADFORD, toXyz);
}

const matrixCache = new Map<Primaries, Matrix>();

/**
 * Returns the matrix from a colorspace's linear RGB to sRGB's. If no conversion is needed, the result is the `IDENTITY`
 * object itself, so callers can test for it with `===`.
 */
export function gamutMatrix(colorspace: Colorspace): Matrix {
  const primaries = PRIMARIES_OF[colorspace];
  if (!primaries) return IDENTITY;
  const matrix = matrixCache.get(primaries) ?? multiply(invert(toCones(PRIMARIES.BT709)), toCones(primaries));
  matrixCache.set(primaries, matrix);
  return matrix;
}
