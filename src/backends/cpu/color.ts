import { COLOR_MAPS, type ColorMap } from '../../color/maps.js';
import type { Affine, Matrix } from '../../color/matrix.js';
import { linearTo709, linearToSrgb, TO_LINEAR, toneGain } from '../../color/transfer.js';
import type { Plan } from '../../plan/plan.js';
import { type RowPlace, wordsOf } from './target.js';

/** One row of the picture, a channel at a time, alpha last. The steps here change it in place. */
export type Row = readonly [Float64Array, Float64Array, Float64Array, Float64Array];

export const newRow = (width: number): Row => [
  new Float64Array(width),
  new Float64Array(width),
  new Float64Array(width),
  new Float64Array(width).fill(1),
];

export function applyMatrix([a, b, c]: Row, matrix: Affine | Matrix): void {
  const [[r0, r1, r2, r3 = 0], [g0, g1, g2, g3 = 0], [b0, b1, b2, b3 = 0]] = matrix;
  for (let i = 0; i < a.length; i++) {
    const x = a[i]!;
    const y = b[i]!;
    const z = c[i]!;
    a[i] = r0 * x + r1 * y + r2 * z + r3;
    b[i] = g0 * x + g1 * y + g2 * z + g3;
    c[i] = b0 * x + b1 * y + b2 * z + b3;
  }
}

function applyCurve(row: Row, curve: (value: number) => number): void {
  for (const channel of row.slice(0, 3)) {
    for (let i = 0; i < channel.length; i++) channel[i] = curve(channel[i]!);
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

/** From the frame's curve and primaries to sRGB's, if the plan has that step. */
export function manage(row: Row, { steps: { transfer }, gamut }: Plan): void {
  if (!transfer) return;
  applyCurve(row, TO_LINEAR[transfer]);
  applyMatrix(row, gamut);
  if (transfer === 'smpte2084') toneMap(row);
  applyCurve(row, linearToSrgb);
}

/** Storing a fraction in a clamped array would round it, far more slowly. */
const toByte = (value: number) => (value > 0 ? (value < 1 ? (value * 255 + 0.5) | 0 : 255) : 0);

export function storeBytes([r, g, b, a]: Row, bytes: Uint8ClampedArray, { start, step }: RowPlace): void {
  const out = wordsOf(bytes);
  for (let x = 0, at = start; x < r.length; x++, at += step)
    out[at] = toByte(r[x]!) | (toByte(g[x]!) << 8) | (toByte(b[x]!) << 16) | (toByte(a[x]!) << 24);
}
