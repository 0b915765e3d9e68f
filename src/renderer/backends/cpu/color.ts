// The colour maths of the CPU's operations. Each step changes a row in place.

import { COLOR_MAPS, type ColorMap } from '../../../color/maps.js';
import { BT2020_CONSTANT_LUMINANCE } from '../../../color/standards.js';
import { type Curve, linearTo709, TO_LINEAR, toneGain } from '../../../color/transfer.js';
import { bounded, tableOf } from './curves.js';
import type { Kernels, PixelRow } from './kernels.js';

type Step = (row: PixelRow) => void;

/** Applies one curve to each colour, or the same curve to all three, through lookup tables. */
export function applyCurves(kernels: Kernels, ...curves: Curve[]): Step {
  const maps = curves.map((curve) => kernels.mapper(tableOf(curve)));
  return (row) => {
    for (let channel = 0; channel < 3; channel++) maps[channel % maps.length]!(row[channel]!);
  };
}

/** Applies a curve with no lookup table, which is far slower. */
export const applyExactCurve =
  (curve: Curve): Step =>
  (row) => {
    for (const values of row.slice(0, 3))
      for (let i = 0; i < values.length; i++) values[i] = bounded(curve(values[i]!));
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

/** BT.2020 constant luminance: green follows from the other two in linear light. */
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

const channelOf =
  (name: ColorMap, channel: number): Curve =>
  (grey) => {
    const t = 2 * Math.min(Math.max(grey, 0), 1) - 1;
    return COLOR_MAPS[name].reduce((sum, term) => sum * t + term[channel]!, 0) / 255;
  };

/** Kept, since a curve's table lasts as long as the curve. */
const mapCurves: Partial<Record<ColorMap, Curve[]>> = {};

/** For a row of greys. */
export function colorMapper(kernels: Kernels, name: ColorMap): Step {
  mapCurves[name] ??= [0, 1, 2].map((channel) => channelOf(name, channel));
  return applyCurves(kernels, ...mapCurves[name]);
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

export function toneMapper(kernels: Kernels, width: number): Step {
  const peaks = kernels.row(Float32Array, width);
  const toDivisors = kernels.mapper(tableOf(toneDivisor));
  return ([r, g, b]) => {
    for (let i = 0; i < r.length; i++) peaks[i] = Math.max(r[i]!, g[i]!, b[i]!);
    toDivisors(peaks);
    for (const channel of [r, g, b]) kernels.divide(channel, peaks);
  };
}
