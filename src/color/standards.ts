// Every constant that comes from a colour standard. The CPU code imports these constants, and the shader generator
// prints them into the shaders.

/** The weights of linear red and blue in luma. Green's weight is the rest. */
export interface LumaCoefficients {
  kr: number;
  kb: number;
}

export const BT601_LUMA: LumaCoefficients = { kr: 0.299, kb: 0.114 };
export const BT709_LUMA: LumaCoefficients = { kr: 0.2126, kb: 0.0722 };
export const BT2020_LUMA: LumaCoefficients = { kr: 0.2627, kb: 0.0593 };
export const SMPTE_240M_LUMA: LumaCoefficients = { kr: 0.2122, kb: 0.0865 };

/**
 * ITU-R BT.2020, constant luminance. B′ − Y′ lies between NB and PB, and R′ − Y′ between NR and PR. Each half of such a
 * range is scaled on its own, so that Cb and Cr lie between −0.5 and 0.5.
 */
export const BT2020_CONSTANT_LUMINANCE = {
  KR: BT2020_LUMA.kr,
  KG: 0.678,
  KB: BT2020_LUMA.kb,
  NB: -0.9702,
  PB: 0.7908,
  NR: -0.8592,
  PR: 0.4968,
};

/** A transfer function that is a straight line near black, and `(1 + offset) · light^(1/gamma) − offset` above that. */
export interface GammaCurve {
  gamma: number;
  offset: number;
  /** The slope of the straight part. */
  slope: number;
  /** The point where the straight part ends, in linear light and in the encoded signal. */
  linearKnee: number;
  signalKnee: number;
}

/** ITU-R BT.709. BT.601 and BT.2020 use the same curve. */
export const BT709_CURVE: GammaCurve = {
  gamma: 1 / 0.45,
  offset: 0.099,
  slope: 4.5,
  linearKnee: 0.018,
  signalKnee: 0.081,
};

/** IEC 61966-2-1. */
export const SRGB_CURVE: GammaCurve = {
  gamma: 2.4,
  offset: 0.055,
  slope: 12.92,
  linearKnee: 0.0031308,
  signalKnee: 0.04045,
};

export const SMPTE_240M_CURVE: GammaCurve = {
  gamma: 1 / 0.45,
  offset: 0.1115,
  slope: 4,
  linearKnee: 0.0228,
  signalKnee: 0.0913,
};

/** The curves of opRGB (IEC 61966-2-5) and DCI-P3 (SMPTE RP 431-2) are pure powers. */
export const OPRGB_GAMMA = 2.19921875;
export const DCI_P3_GAMMA = 2.6;

/** SMPTE ST 2084, the perceptual quantizer (PQ). `PEAK` is the luminance of the signal 1, in cd/m². */
export const ST2084 = {
  M1: 2610 / 16384,
  M2: 2523 / 32,
  C1: 3424 / 4096,
  C2: 2413 / 128,
  C3: 2392 / 128,
  PEAK: 10_000,
};

/** The luminance in cd/m² that V4L2 gives to the white of standard dynamic range. It is 1 in linear light. */
export const SDR_WHITE = 100;

/** A point in the CIE 1931 chromaticity diagram. */
export type Chromaticity = readonly [x: number, y: number];
export type Primaries = readonly [red: Chromaticity, green: Chromaticity, blue: Chromaticity, white: Chromaticity];

const D65: Chromaticity = [0.3127, 0.329];
const ILLUMINANT_C: Chromaticity = [0.31, 0.316];
const DCI_WHITE: Chromaticity = [0.314, 0.351];

// biome-ignore format: one aligned row for each standard
export const PRIMARIES = {
  BT709:     [[0.64,  0.33],  [0.3,   0.6],   [0.15,  0.06],  D65],
  SMPTE_C:   [[0.63,  0.34],  [0.31,  0.595], [0.155, 0.07],  D65],
  BT470_M:   [[0.67,  0.33],  [0.21,  0.71],  [0.14,  0.08],  ILLUMINANT_C],
  BT470_BG:  [[0.64,  0.33],  [0.29,  0.6],   [0.15,  0.06],  D65],
  OPRGB:     [[0.64,  0.33],  [0.21,  0.71],  [0.15,  0.06],  D65],
  BT2020:    [[0.708, 0.292], [0.17,  0.797], [0.131, 0.046], D65],
  DCI_P3:    [[0.68,  0.32],  [0.265, 0.69],  [0.15,  0.06],  DCI_WHITE],
} satisfies Record<string, Primaries>;

/** The Bradford matrix, which converts XYZ to the cone responses in which one white point is adapted to another. */
export const BRADFORD = [
  [0.8951, 0.2664, -0.1614],
  [-0.7502, 1.7135, 0.0367],
  [0.0389, -0.0685, 1.0296],
] as const;
