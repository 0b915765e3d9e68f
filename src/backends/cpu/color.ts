// The steps after the matrix. Each changes a row in place.

import { COLOR_MAPS, type ColorMap } from '../../color/maps.js';
import { IDENTITY } from '../../color/matrix.js';
import { BT2020_CONSTANT_LUMINANCE } from '../../color/standards.js';
import { type Curve, linearTo709, linearToSrgb, TO_LINEAR, toneGain } from '../../color/transfer.js';
import { bounded, tableOf } from './curves.js';
import type { Kernels, Row } from './kernels.js';
import type { Work } from './rows.js';

type Step = (row: Row) => void;

/** A curve for each colour, or one for all. */
function curving(kernels: Kernels, ...curves: Curve[]): Step {
  const maps = curves.map((curve) => kernels.mapper(tableOf(curve)));
  return (row) => {
    for (let channel = 0; channel < 3; channel++) maps[channel % maps.length]!(row[channel]!);
  };
}

/** The same with no table, and far slower. */
const curvingExactly =
  (curve: Curve): Step =>
  (row) => {
    for (const values of row.slice(0, 3))
      for (let i = 0; i < values.length; i++) values[i] = bounded(curve(values[i]!));
  };

export function hsvToRgb([a, b, c]: Row): void {
  const channel = (hue: number, saturation: number, value: number) =>
    value * (1 - saturation * Math.min(Math.max(2 - Math.abs((hue - Math.floor(hue)) * 6 - 3), 0), 1));
  for (let i = 0; i < a.length; i++) {
    const [hue, saturation, value] = [a[i]!, b[i]!, c[i]!];
    a[i] = channel(hue, saturation, value);
    b[i] = channel(hue + 2 / 3, saturation, value);
    c[i] = channel(hue + 1 / 3, saturation, value);
  }
}

/** BT.2020 constant luminance: green follows from the other two in linear light. */
export function constantLuminanceToRgb([a, b, c]: Row): void {
  const { KR, KG, KB, NB, PB, NR, PR } = BT2020_CONSTANT_LUMINANCE;
  const linear = TO_LINEAR[709];
  for (let i = 0; i < a.length; i++) {
    const [y, cb, cr] = [a[i]!, b[i]!, c[i]!];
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
  return curving(kernels, ...mapCurves[name]);
}

export function scale([r, g, b]: Row, gainAt: (i: number) => number): void {
  for (let i = 0; i < r.length; i++) {
    const gain = gainAt(i);
    r[i]! *= gain;
    g[i]! *= gain;
    b[i]! *= gain;
  }
}

export const unpremultiply = (row: Row) => scale(row, (i) => (row[3][i]! > 0 ? 1 / row[3][i]! : 0));

const toneDivisor: Curve = (peak) => 1 / toneGain(peak);

function toneMapper(kernels: Kernels, width: number): Step {
  const [peaks, toDivisors] = [kernels.row(Float32Array, width), kernels.mapper(tableOf(toneDivisor))];
  return ([r, g, b]) => {
    for (let i = 0; i < r.length; i++) peaks[i] = Math.max(r[i]!, g[i]!, b[i]!);
    toDivisors(peaks);
    for (const channel of [r, g, b]) kernels.divide(channel, peaks);
  };
}

/**
 * What takes a row from the frame's curve and primaries to sRGB's, if the plan has that step. Where primaries nearly cancel, a table's
 * error in light grows to a few tenths of a code: too little for bytes to show, but too much `forFloats`.
 */
export function manager({ kernels, plan: { steps, gamut, picture } }: Work, forFloats = false): Step | undefined {
  const { transfer } = steps;
  if (!transfer) return undefined;
  const all = [
    transfer !== 'none' && (forFloats ? curvingExactly(TO_LINEAR[transfer]) : curving(kernels, TO_LINEAR[transfer])),
    gamut !== IDENTITY && kernels.transform(gamut),
    transfer === 'smpte2084' && toneMapper(kernels, picture.width),
    curving(kernels, linearToSrgb),
  ].filter((step) => step !== false);
  return (row) => {
    for (const step of all) step(row);
  };
}
