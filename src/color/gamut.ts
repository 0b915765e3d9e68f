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

/** Linear RGB to cone responses, scaled so that the colorspace's white is 1, 1, 1. */
function toCones([red, green, blue, white]: Primaries): Matrix {
  const columns = transpose([xyz(red), xyz(green), xyz(blue)]);
  const toXyz = multiply(columns, diagonal(apply(invert(columns), xyz(white))));
  return multiply(diagonal(map3(apply(BRADFORD, xyz(white)), (cone) => 1 / cone)), BRADFORD, toXyz);
}

const known = new Map<Primaries, Matrix>();

/** From a colorspace's linear RGB to sRGB's. It is `IDENTITY` itself where there is nothing to do. */
export function gamutMatrix(colorspace: Colorspace): Matrix {
  const primaries = PRIMARIES_OF[colorspace];
  if (!primaries) return IDENTITY;
  const matrix = known.get(primaries) ?? multiply(invert(toCones(PRIMARIES.BT709)), toCones(primaries));
  known.set(primaries, matrix);
  return matrix;
}
