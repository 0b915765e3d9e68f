// Quantization ranges, and the matrices that convert integer code values to R'G'B'.

import type { Format } from '../formats/format.js';
import type { YcbcrEncoding } from '../types.js';
import type { Colorimetry } from './colorimetry.js';
import { type Affine, dot, IDENTITY, type Matrix, map3, type Vec3 } from './matrix.js';
import { BT601_LUMA, BT709_LUMA, BT2020_LUMA, type LumaCoefficients, SMPTE_240M_LUMA } from './standards.js';

/** A range of code values. A code's normalised value is `(code − zero) / span`. */
export interface CodeRange {
  zero: number;
  span: number;
}

/**
 * Returns a component's range as BT.2100 defines it. The formulas are also used below 8 bits, so that neutral chroma is
 * neutral at any bit depth.
 */
export function codeRange(bits: number, quantization: Colorimetry['quantization'], chroma = false): CodeRange {
  const k = 2 ** (bits - 8);
  if (quantization === 'full') return { zero: chroma ? 128 * k : 0, span: 2 ** bits - 1 };
  return chroma ? { zero: 128 * k, span: 224 * k } : { zero: 16 * k, span: 219 * k };
}

/** Floating-point depth values are in metres and have no range of their own, so 0 to 10 m is assumed. */
const FLOAT_DEPTH_RANGE: CodeRange = { zero: 0, span: 10 };

/** Returns the range from black to white that applies when the `levels` setting is not given. */
export const nominalRange = ({ info, components }: Format, quantization: Colorimetry['quantization']) =>
  components[0].plane.packing.float ? FLOAT_DEPTH_RANGE : codeRange(info.depth, quantization);

/** Derives the matrix from Y'CbCr to R'G'B' from the weights of red and blue in luma. */
function ycbcrToRgbMatrix({ kr, kb }: LumaCoefficients): Matrix {
  const kg = 1 - kr - kb;
  const red = 2 * (1 - kr);
  const blue = 2 * (1 - kb);
  return [
    [1, 0, red],
    [1, (-blue * kb) / kg, (-red * kr) / kg],
    [1, blue, 0],
  ];
}

const BT601 = ycbcrToRgbMatrix(BT601_LUMA);
const BT709 = ycbcrToRgbMatrix(BT709_LUMA);

export const YCBCR_MATRICES: Record<YcbcrEncoding, Matrix> = {
  601: BT601,
  xv601: BT601,
  sycc: BT601,
  709: BT709,
  xv709: BT709,
  bt2020: ycbcrToRgbMatrix(BT2020_LUMA),
  smpte240m: ycbcrToRgbMatrix(SMPTE_240M_LUMA),
  // Constant luminance is not linear, so a separate operation decodes it after the matrix has scaled its code values.
  bt2020_const_lum: IDENTITY,
};

const GRAY_TO_RGB: Matrix = [
  [1, 0, 0],
  [1, 0, 0],
  [1, 0, 0],
];

/**
 * Returns the matrix that converts code values to R'G'B' in one step. For HSV and constant luminance, the matrix only
 * normalises the components. `levels` applies to grey and Bayer formats.
 */
export function codeMatrix({ model, components }: Format, color: Colorimetry, levels: CodeRange): Affine {
  const ranges = map3<number, CodeRange>([0, 1, 2], (channel) => {
    if (model === 'luma' || model === 'bayer') return levels;
    if (model === 'hsv' && channel === 0) return { zero: 0, span: Number(color.hsvEncoding) };
    return codeRange(components[channel]?.bits ?? 8, color.quantization, model === 'yuv' && channel > 0);
  });
  const matrix = model === 'yuv' ? YCBCR_MATRICES[color.ycbcrEncoding] : model === 'luma' ? GRAY_TO_RGB : IDENTITY;
  // The `blackLevelAndGains` operation has already subtracted a Bayer frame's black level.
  const zeros: Vec3 = map3(ranges, (range) => (model === 'bayer' ? 0 : range.zero));
  return map3(matrix, (row) => {
    const scaled = map3(row, (weight, channel) => weight / ranges[channel].span);
    return [...scaled, -dot(scaled, zeros)];
  });
}
