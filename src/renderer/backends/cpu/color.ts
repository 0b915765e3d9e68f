// The colour arithmetic of the CPU back end's operations. Each step changes one row in place.

import { COLOR_MAPS, type ColorMap } from '../../../color/maps.js';
import { BT2020_CONSTANT_LUMINANCE } from '../../../color/standards.js';
import { type Curve, linearTo709, TO_LINEAR, toneGain } from '../../../color/transfer.js';
import type { Kernels, PixelRow } from './kernels.js';
import { clampToFinite, lutFor } from './lut.js';

type ColorStep = (row: PixelRow) => void;

/**
 * Returns a step that applies curves through lookup tables. It takes one curve for all three colours, or one for each.
 */
export function applyCurves(kernels: Kernels, ...curves: Curve[]): ColorStep {
  const lutSteps = curves.map((curve) => kernels.createLutStep(lutFor(curve)));
  return (row) => {
    for (let channel = 0; channel < 3; channel++) lutSteps[channel % lutSteps.length]!(row[channel]!);
  };
}

/** Returns a step that evaluates a curve for every value. This is exact, but far slower than a lookup table. */
export const applyExactCurve =
  (curve: Curve): ColorStep =>
  (row) => {
    for (const values of row.slice(0, 3))
      for (let i = 0; i < values.length; i++) values[i] = clampToFinite(curve(values[i]!));
  };

export function hsvToRgb([a, b, c]: PixelRow): void {
  const channel = (hue: number, saturation: number, value: number) =>
    value * (1 - saturation * Math.min(Math.max(2 - Math.abs((hue - Math.floor(hue)) * 6 - 3), 0), 1));
  for (let i = 0; i < a.length; i++) {
    const hue = a[i]!;
    const saturation = b[i]!;
    const value = c[i]!;
    a[i] = channel(hue, saturation, value);
    b[i] = channel(hue + 2 / 3, saturation, value);
    c[i] = channel(hue + 1 / 3, saturation, value);
  }
}

/** Decodes BT.2020 constant-luminance Y′CbCr. Green is derived from luminance, red and blue in linear light. */
export function constantLuminanceToRgb([a, b, c]: PixelRow): void {
  const { KR, KG, KB, NB, PB, NR, PR } = BT2020_CONSTANT_LUMINANCE;
  const linear = TO_LINEAR[709];
  for (let i = 0; i < a.length; i++) {
    const y = a[i]!;
    const cb = b[i]!;
    const cr = c[i]!;
    a[i] = y + 2 * cr * (cr <= 0 ? -NR : PR);
    c[i] = y + 2 * cb * (cb <= 0 ? -NB : PB);
    b[i] = linearTo709((linear(y) - KR * linear(a[i]!) - KB * linear(c[i]!)) / KG);
  }
}

/** Returns one channel of a colour map as a curve. The map is stored as the coefficients of a polynomial over −1..1. */
const colorMapCurve =
  (name: ColorMap, channel: number): Curve =>
  (gray) => {
    const t = 2 * Math.min(Math.max(gray, 0), 1) - 1;
    return COLOR_MAPS[name].reduce((sum, term) => sum * t + term[channel]!, 0) / 255;
  };

/** The curves are cached because `lutFor` caches each table by the identity of its curve. */
const colorMapCurves: Partial<Record<ColorMap, Curve[]>> = {};

/** Returns a step that applies a colour map. All three channels of the row must hold the same grey value. */
export function createColorMapStep(kernels: Kernels, name: ColorMap): ColorStep {
  colorMapCurves[name] ??= [0, 1, 2].map((channel) => colorMapCurve(name, channel));
  return applyCurves(kernels, ...colorMapCurves[name]);
}

export function unpremultiply([r, g, b, alpha]: PixelRow): void {
  for (let i = 0; i < r.length; i++) {
    const gain = alpha[i]! > 0 ? 1 / alpha[i]! : 0;
    r[i]! *= gain;
    g[i]! *= gain;
    b[i]! *= gain;
  }
}

const toneDivisor: Curve = (peak) => 1 / toneGain(peak);

export function createToneMapStep(kernels: Kernels, width: number): ColorStep {
  const peaks = kernels.allocateRow(Float32Array, width);
  const toDivisors = kernels.createLutStep(lutFor(toneDivisor));
  return ([r, g, b]) => {
    for (let i = 0; i < r.length; i++) peaks[i] = Math.max(r[i]!, g[i]!, b[i]!);
    toDivisors(peaks);
    for (const channel of [r, g, b]) kernels.divide(channel, peaks);
  };
}
