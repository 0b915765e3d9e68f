// The colour of the light, from a sample of a mosaic.
//
// Grey world takes the mean colour, which one large coloured thing drags away. Here a cell counts by red × green × blue, which
// only what is both bright and pale has much of. The mean is then drawn towards the cells that agree with it.

import type { Gains } from '../settings/sensor.js';
import type { Cells } from './exposure.js';

/** For each round: how far from the last estimate, in natural logarithms, a cell's colour is when it counts a quarter. */
const REACHES = [Number.POSITIVE_INFINITY, 0.4, 0.3, 0.2];

/** A cell fades out over this part of the way to clipping, and does not count in the same part after that. */
const MARGIN = 0.04;

/** No light needs more, and a frame of one pure colour must not have its noise made white. */
const MOST_GAIN = 8;

/** Sensors clip at or somewhat below a power of two, which may be less than their format's. */
function clipLevel(cells: Cells): number {
  let top = 1;
  for (let i = 0; i < cells.length; i++) if (cells[i]! > top) top = cells[i]!;
  return Math.max(top, 0.75 * 2 ** Math.ceil(Math.log2(top)));
}

/** Gains that make the light neutral. The least is 1, so that every channel still reaches white. */
export function findGains(cells: Cells, black: number): Gains {
  const count = cells.length / 4;
  const reds = new Float32Array(count);
  const blues = new Float32Array(count);
  const weights = new Float32Array(count);
  const scale = 1 / (clipLevel(cells) - black);
  const light = (at: number) => Math.max((cells[at]! - black) * scale, 1e-4);
  for (let i = 0; i < count; i++) {
    const r = light(4 * i);
    const g = (light(4 * i + 1) + light(4 * i + 2)) / 2;
    const b = light(4 * i + 3);
    reds[i] = Math.log(r / g);
    blues[i] = Math.log(b / g);
    weights[i] = r * g * b * Math.min(Math.max((1 - Math.max(r, g, b)) / MARGIN - 1, 1e-9), 1);
  }

  let red = 0;
  let blue = 0;
  for (const reach of REACHES) {
    let redSum = 0;
    let blueSum = 0;
    let total = 0;
    for (let i = 0; i < count; i++) {
      const spread = 1 + ((reds[i]! - red) ** 2 + (blues[i]! - blue) ** 2) / (reach * reach);
      const weight = weights[i]! / (spread * spread);
      redSum += weight * reds[i]!;
      blueSum += weight * blues[i]!;
      total += weight;
    }
    red = redSum / total || 0;
    blue = blueSum / total || 0;
  }
  const gain = (own: number) => Math.min(Math.exp(Math.max(red, 0, blue) - own), MOST_GAIN);
  return [gain(red), gain(0), gain(blue)];
}
