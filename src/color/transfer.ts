import type { TransferFunction } from '../types.js';

export type Curve = (value: number) => number;

/** Extends a curve below 0, where xvYCC and out-of-gamut colours lie. */
const odd =
  (curve: Curve): Curve =>
  (value) =>
    value < 0 ? -curve(-value) : curve(value);

/** SMPTE ST 2084, scaled so that 100 cd/m² is 1. */
function fromPq(signal: number): number {
  const root = Math.min(Math.max(signal, 0), 1) ** (32 / 2523);
  return 100 * (Math.max(root - 3424 / 4096, 0) / (2413 / 128 - (2392 / 128) * root)) ** (16384 / 2610);
}

/** From a signal to linear light. */
export const TO_LINEAR: Record<TransferFunction, Curve> = {
  709: odd((v) => (v < 0.081 ? v / 4.5 : ((v + 0.099) / 1.099) ** (1 / 0.45))),
  srgb: odd((v) => (v <= 0.04045 ? v / 12.92 : ((v + 0.055) / 1.055) ** 2.4)),
  oprgb: odd((v) => v ** 2.19921875),
  smpte240m: odd((v) => (v < 0.0913 ? v / 4 : ((v + 0.1115) / 1.1115) ** (1 / 0.45))),
  dci_p3: odd((v) => v ** 2.6),
  none: (v) => v,
  smpte2084: fromPq,
};

export const linearTo709 = odd((light) => (light < 0.018 ? 4.5 * light : 1.099 * light ** 0.45 - 0.099));

export const linearToSrgb: Curve = (light) => (light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055);

/** The Möbius tone curve is straight up to the knee, and reaches 1 at PQ's peak. */
export const TONE_KNEE = 0.6;
export const TONE_BEND = 1 / (1 - TONE_KNEE) - 1 / (100 - TONE_KNEE);

/** What tone mapping multiplies a colour by, given its largest channel. */
export function toneGain(peak: number): number {
  const over = peak - TONE_KNEE;
  return over > 0 ? (TONE_KNEE + over / (1 + TONE_BEND * over)) / peak : 1;
}
