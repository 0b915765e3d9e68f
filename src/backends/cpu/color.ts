// The rarer steps, which have no kernels. Each changes a row in place.

import { COLOR_MAPS, type ColorMap } from '../../color/maps.js';
import { linearTo709, linearToSrgb, TO_LINEAR, toneGain } from '../../color/transfer.js';
import type { Row } from './kernels.js';
import type { Work } from './rows.js';

/** A float format's samples can overflow a curve, and a matrix would make NaN of infinity. */
const BRIGHTEST = 1e30;

function applyCurve(row: Row, curve: (value: number) => number): void {
  for (const channel of row.slice(0, 3)) {
    for (let i = 0; i < channel.length; i++) channel[i] = Math.min(curve(channel[i]!), BRIGHTEST);
  }
}

export function hsvToRgb([a, b, c]: Row): void {
  const channel = (hue: number, saturation: number, value: number) =>
    value * (1 - saturation * Math.min(Math.max(2 - Math.abs((hue % 1) * 6 - 3), 0), 1));
  for (let i = 0; i < a.length; i++) {
    const [hue, saturation, value] = [a[i]!, b[i]!, c[i]!];
    a[i] = channel(hue, saturation, value);
    b[i] = channel(hue + 2 / 3, saturation, value);
    c[i] = channel(hue + 1 / 3, saturation, value);
  }
}

/** BT.2020 constant luminance: green follows from the other two in linear light. */
export function constantLuminanceToRgb([a, b, c]: Row): void {
  const linear = TO_LINEAR[709];
  for (let i = 0; i < a.length; i++) {
    const [y, cb, cr] = [a[i]!, b[i]!, c[i]!];
    a[i] = y + cr * (cr <= 0 ? 1.7184 : 0.9936);
    c[i] = y + cb * (cb <= 0 ? 1.9404 : 1.5816);
    b[i] = linearTo709((linear(y) - 0.2627 * linear(a[i]!) - 0.0593 * linear(c[i]!)) / 0.678);
  }
}

export function applyColorMap(row: Row, name: ColorMap): void {
  // Blue is written last, so its grey serves all three.
  const greys = row[2];
  for (const [channel, values] of row.slice(0, 3).entries()) {
    const terms = Float64Array.from(COLOR_MAPS[name], (term) => term[channel]! / 255);
    for (let i = 0; i < values.length; i++) {
      const t = 2 * Math.min(Math.max(greys[i]!, 0), 1) - 1;
      let sum = 0;
      for (let power = 0; power < terms.length; power++) sum = sum * t + terms[power]!;
      values[i] = sum;
    }
  }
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

const toneMap = (row: Row) => scale(row, (i) => toneGain(Math.max(row[0][i]!, row[1][i]!, row[2][i]!)));

/** What takes a row from the frame's curve and primaries to sRGB's, if the plan has that step. */
export function manager({ kernels, plan: { steps, gamut } }: Work): ((row: Row) => void) | undefined {
  const { transfer } = steps;
  if (!transfer) return undefined;
  const toSrgbPrimaries = kernels.transform(gamut);
  return (row) => {
    applyCurve(row, TO_LINEAR[transfer]);
    toSrgbPrimaries(row);
    if (transfer === 'smpte2084') toneMap(row);
    applyCurve(row, linearToSrgb);
  };
}
