// Transfer functions and the tone curve, as the CPU computes them. `renderer/codegen/color.ts` has the shader versions.

import type { TransferFunction } from '../types.js';
import {
  BT709_CURVE,
  DCI_P3_GAMMA,
  type GammaCurve,
  OPRGB_GAMMA,
  SDR_WHITE,
  SMPTE_240M_CURVE,
  SRGB_CURVE,
  ST2084,
} from './standards.js';

export type Curve = (value: number) => number;

/** Extends a curve below 0 by odd symmetry, because xvYCC and out-of-gamut colours have negative values. */
const withOddSymmetry =
  (curve: Curve): Curve =>
  (value) =>
    value < 0 ? -curve(-value) : curve(value);

const fromGamma = ({ gamma, offset, slope, signalKnee }: GammaCurve) =>
  withOddSymmetry((signal) => (signal < signalKnee ? signal / slope : ((signal + offset) / (1 + offset)) ** gamma));

const toGamma = ({ gamma, offset, slope, linearKnee }: GammaCurve) =>
  withOddSymmetry((light) => (light < linearKnee ? slope * light : (1 + offset) * light ** (1 / gamma) - offset));

/** The brightest light that PQ can encode, where SDR white is 1. */
export const PQ_PEAK = ST2084.PEAK / SDR_WHITE;

function fromPq(signal: number): number {
  const { M1, M2, C1, C2, C3 } = ST2084;
  const root = Math.min(Math.max(signal, 0), 1) ** (1 / M2);
  return PQ_PEAK * (Math.max(root - C1, 0) / (C2 - C3 * root)) ** (1 / M1);
}

/** The curve from the encoded signal to linear light, for each transfer function. */
export const TO_LINEAR: Record<TransferFunction, Curve> = {
  709: fromGamma(BT709_CURVE),
  srgb: fromGamma(SRGB_CURVE),
  oprgb: withOddSymmetry((signal) => signal ** OPRGB_GAMMA),
  smpte240m: fromGamma(SMPTE_240M_CURVE),
  dci_p3: withOddSymmetry((signal) => signal ** DCI_P3_GAMMA),
  none: (signal) => signal,
  smpte2084: fromPq,
};

export const linearTo709 = toGamma(BT709_CURVE);
export const linearToSrgb = toGamma(SRGB_CURVE);

/** The Möbius tone curve is straight up to the knee, and then bends so that it reaches 1 at PQ's peak. */
export const TONE_KNEE = 0.6;
export const TONE_BEND = 1 / (1 - TONE_KNEE) - 1 / (PQ_PEAK - TONE_KNEE);

/** Returns the factor by which tone mapping multiplies a colour whose largest channel is `peak`. */
export function toneGain(peak: number): number {
  const over = peak - TONE_KNEE;
  return over > 0 ? (TONE_KNEE + over / (1 + TONE_BEND * over)) / peak : 1;
}
