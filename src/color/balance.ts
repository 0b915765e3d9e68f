// Automatic white balance, which estimates the colour of the illuminant from a sparse sample of a Bayer mosaic.
//
// The grey-world method takes the mean colour, which one large coloured object can bias. Here each 2×2 cell is weighted
// by red × green × blue, a product that is large only for cells that are both bright and pale. The mean is then refined
// in rounds that favour the cells near the previous estimate.

import type { Gains } from '../settings/sensor.js';
import type { Cells } from './exposure.js';

/**
 * The radius of each round. A cell whose colour is this far from the previous estimate gets a quarter of its weight.
 * Colours are measured as ln(R/G) and ln(B/G).
 */
const COLOR_RADII = [Number.POSITIVE_INFINITY, 0.4, 0.3, 0.2];

/**
 * A clipped cell has a false colour, so cells within this fraction of the clipping level get almost no weight. The
 * weight rises to its full value at twice this distance.
 */
const CLIP_MARGIN = 0.04;

/**
 * No real illuminant needs a higher gain. Without a limit, the noise in a frame of one pure colour would be amplified
 * until the frame was white.
 */
const MAX_GAIN = 8;

/**
 * Estimates the code value at which the sensor clips. Sensors clip at or somewhat below a power of two, which may be
 * lower than the format's maximum.
 */
function clipLevel(cells: Cells): number {
  let highest = 1;
  for (let i = 0; i < cells.length; i++) if (cells[i]! > highest) highest = cells[i]!;
  return Math.max(highest, 0.75 * 2 ** Math.ceil(Math.log2(highest)));
}

/** Returns the gains that make the illuminant neutral. The smallest is 1, so that every channel still reaches white. */
export function estimateWhiteBalance(cells: Cells, black: number): Gains {
  const count = cells.length / 4;
  const logRedRatios = new Float32Array(count);
  const logBlueRatios = new Float32Array(count);
  const weights = new Float32Array(count);
  const scale = 1 / (clipLevel(cells) - black);
  const normalized = (index: number) => Math.max((cells[index]! - black) * scale, 1e-4);
  for (let i = 0; i < count; i++) {
    const r = normalized(4 * i);
    const g = (normalized(4 * i + 1) + normalized(4 * i + 2)) / 2;
    const b = normalized(4 * i + 3);
    logRedRatios[i] = Math.log(r / g);
    logBlueRatios[i] = Math.log(b / g);
    weights[i] = r * g * b * Math.min(Math.max((1 - Math.max(r, g, b)) / CLIP_MARGIN - 1, 1e-9), 1);
  }

  let logRed = 0;
  let logBlue = 0;
  for (const radius of COLOR_RADII) {
    let redSum = 0;
    let blueSum = 0;
    let total = 0;
    for (let i = 0; i < count; i++) {
      const spread = 1 + ((logRedRatios[i]! - logRed) ** 2 + (logBlueRatios[i]! - logBlue) ** 2) / (radius * radius);
      const weight = weights[i]! / (spread * spread);
      redSum += weight * logRedRatios[i]!;
      blueSum += weight * logBlueRatios[i]!;
      total += weight;
    }
    logRed = redSum / total || 0;
    logBlue = blueSum / total || 0;
  }
  const gain = (logRatio: number) => Math.min(Math.exp(Math.max(logRed, 0, logBlue) - logRatio), MAX_GAIN);
  return [gain(logRed), gain(0), gain(logBlue)];
}
