// Which of two twins, such as NV12 and NV21, draws the colours that the world has.

import type { Format } from '../../formats/format.js';
import type { Size } from '../../geometry.js';
import { gamutScore, mean, type Point, type Probe, quantile, type Triple, toRgb } from './sampled-frame.js';

/** Hues in degrees: red is 0, green 120 and blue 240. `weight` is how common, beside the warm ones. */
const HUES = {
  /** Skin, wood, soil, brick and lamplight. Swapped, they are sky blue. */
  warm: { centre: 28, spread: 22, weight: 1 },
  /** Leaves are yellowish. Swapped, they are a rare blue-green. */
  foliage: { centre: 75, spread: 25, weight: 0.7 },
  sky: { centre: 215, spread: 12, weight: 0.35 },
  /** Paint and dye, of any hue. */
  other: { weight: 0.15 },
};

/** A spread of levels that noise and white balance alone could give. */
const FAINT = 0.08;
/** Evidence that a grey scene or a test pattern reaches by chance. */
const CHANCE = 0.15;

function bell({ centre, spread, weight }: typeof HUES.warm, hue: number): number {
  const away = ((hue - centre + 540) % 360) - 180;
  return (weight * Math.exp(-0.5 * (away / spread) ** 2)) / (spread * Math.sqrt(2 * Math.PI));
}

/** How much likelier these hues are in a photograph than in noise, as a mean logarithm. `skyward` scales the sky's weight. */
function naturalness(colours: Triple[], skyward: number[]): number {
  const { warm, foliage, sky, other } = HUES;
  // A few coloured pixels in a grey scene say little.
  let sum = 0;
  let weights = 0.1 * colours.length;
  colours.forEach(([r, g, b], i) => {
    const x = r - (g + b) / 2;
    const y = ((g - b) * Math.sqrt(3)) / 2;
    const hue = (Math.atan2(y, x) * 180) / Math.PI;
    const chroma = Math.hypot(x, y);
    const density = other.weight / 360 + bell(warm, hue) + bell(foliage, hue) + skyward[i]! * bell(sky, hue);
    const total = other.weight + warm.weight + foliage.weight + skyward[i]! * sky.weight;
    const weight = chroma / (chroma + FAINT);
    sum += weight * Math.log((360 * density) / total);
    weights += weight;
  });
  return sum / weights;
}

const clamp = (value: number, low: number, high: number) => Math.min(high, Math.max(low, value));

/** A sensor's linear, greenish cells as a display might show them. It treats red and blue alike, so it favours no order. */
function develop(cells: Triple[]): Triple[] {
  const peak = cells.reduce((most, [r, g, b]) => Math.max(most, r, g, b), 0);
  const black = cells.reduce((least, [r, g, b]) => Math.min(least, r, g, b), 1 / 12);
  const isClipped = (cell: Triple) => Math.max(...cell) >= 0.97 * peak;
  const usable = cells.filter((cell) => !isClipped(cell));
  const paleness = usable.map((cell) => Math.min(...cell));
  const least = quantile(paleness, 0.75);
  const palest = usable.filter((_, i) => paleness[i]! >= least);
  const white = (channel: number) => 1e-4 + (mean(palest, (cell) => cell[channel]! - black) || 0);
  // Sensors see red and blue about half as well as green. A lamp tilts one against the other; a larger tilt is the scene's.
  const gain = clamp(white(1) / Math.sqrt(white(0) * white(2)), 1, 2.2);
  const tilt = clamp(Math.sqrt(white(0) / white(2)), 1 / 1.22, 1.22);
  // The toe keeps noise in the shadows from becoming colour.
  const show = (level: number, by: number) => Math.sqrt(0.02 + (by * (level - black)) / (peak - black));
  return cells.map((cell) =>
    isClipped(cell) ? [1, 1, 1] : [show(cell[0], gain / tilt), show(cell[1], 1), show(cell[2], gain * tilt)],
  );
}

/** The colours at the probe's points, as `format` draws them and as its twin does. */
function bothWays({ points, level }: Probe, { model, red: [redX, redY] }: Format): [Triple[], Triple[]] {
  const pixel = ([x, y]: Point): Triple => [level(0, x, y), level(1, x, y), level(2, x, y)];
  if (model === 'yuv') {
    const pixels = points.map(pixel);
    return [pixels.map(([luma, cb, cr]) => toRgb(luma, cb, cr)), pixels.map(([luma, cb, cr]) => toRgb(luma, cr, cb))];
  }
  const cell = ([near, row]: Point): Triple => {
    const x = (near & ~1) + redX;
    const y = (row & ~1) + redY;
    return [level(0, x, y), (level(0, x ^ 1, y) + level(0, x, y ^ 1)) / 2, level(0, x ^ 1, y ^ 1)];
  };
  const colours = model === 'bayer' ? develop(points.map(cell)) : points.map(pixel);
  return [colours, colours.map(([r, g, b]) => [b, g, r])];
}

/** The log-odds that `format` is right and not its twin. It is 0 where colour gives no clue. */
export function orderScore(probe: Probe, format: Format, { width, height }: Size): number {
  if (!probe.isWhole) return 0;
  // Sky is high up and featureless, which is what tells it from swapped skin or wood.
  const channel = format.model === 'rgb' ? 1 : 0;
  const reach = 2 * Math.ceil(width / 128);
  const skyward = probe.points.map(([x, y]) => {
    const here = probe.level(channel, x, y);
    const near = probe.level(channel, x < reach ? x + reach : x - reach, y);
    const texture = Math.abs(here - near) / (here + near + 1e-3);
    return (2 * Math.exp(3 * (0.5 - y / height))) / (1 + texture / 0.025);
  });
  const [own, swapped] = bothWays(probe, format);
  // Graphics repeat a few colours, which were chosen and not found.
  const variety = new Set(own.map(([r, g, b]) => r + Math.PI * g + Math.E * b)).size / own.length;
  const lead = Math.min(1, 2 * variety) * (naturalness(own, skyward) - naturalness(swapped, skyward));
  const hues = Math.sign(lead) * clamp(15 * (Math.abs(lead) - CHANCE), 0, 6);
  // Swapping Cb and Cr, unlike swapping red and blue, can also leave the gamut.
  return format.model === 'yuv' ? hues + gamutScore(own) - gamutScore(swapped) : hues;
}
