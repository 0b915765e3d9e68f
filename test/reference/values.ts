// Codes to R'G'B'.

import { fromLinear, toLinear } from './transfer';

export function level(code, bits, range) {
  const k = 2 ** (bits - 8);
  return range === 'limited' ? (code - 16 * k) / (219 * k) : code / (2 ** bits - 1);
}

export function difference(code, bits, range) {
  const k = 2 ** (bits - 8);
  return (code - 128 * k) / (range === 'limited' ? 224 * k : 2 ** bits - 1);
}

/** Kr and Kb. */
const weights = {
  601: [0.299, 0.114],
  xv601: [0.299, 0.114],
  sycc: [0.299, 0.114],
  709: [0.2126, 0.0722],
  xv709: [0.2126, 0.0722],
  bt2020: [0.2627, 0.0593],
  smpte240m: [0.2122, 0.0865],
};

function constantLuminance(y, cb, cr) {
  const b = y + cb * (cb <= 0 ? 1.9404 : 1.5816);
  const r = y + cr * (cr <= 0 ? 1.7184 : 0.9936);
  const linear = toLinear[709];
  return [r, fromLinear[709]((linear(y) - 0.2627 * linear(r) - 0.0593 * linear(b)) / 0.678), b];
}

export function yuvToRgb(y, cb, cr, encoding) {
  if (encoding === 'bt2020_const_lum') return constantLuminance(y, cb, cr);
  const [kr, kb] = weights[encoding];
  const r = y + 2 * (1 - kr) * cr;
  const b = y + 2 * (1 - kb) * cb;
  return [r, (y - kr * r - kb * b) / (1 - kr - kb), b];
}

export function hsvToRgb(turns, s, v) {
  const sixths = (turns % 1) * 6;
  const part = sixths % 1;
  const [low, falling, rising] = [v * (1 - s), v * (1 - s * part), v * (1 - s * (1 - part))];
  return [
    [v, rising, low],
    [falling, v, low],
    [low, v, rising],
    [low, falling, v],
    [rising, low, v],
    [v, low, falling],
  ][Math.floor(sixths)];
}
