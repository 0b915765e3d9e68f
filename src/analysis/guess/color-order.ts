// Decides between twins: two formats that differ only in the order of Cb and Cr, or of red and blue, such as NV12 and
// NV21. Both give an equally smooth picture, so only the colours can tell them apart. Some hues are much more common in
// photographs than others, so this file decodes a sample both ways, and prefers the order with the more common hues.

import type { Format } from '../../formats/format.js';
import type { Size } from '../../geometry.js';
import {
  gamutScore,
  mean,
  type PixelPosition,
  quantile,
  type SampledFrame,
  type Triple,
  toRgb,
} from './sampled-frame.js';

/**
 * The hues of photographs, as a mixture of normal distributions. `center` and `deviation` are in degrees, where red is
 * 0, green is 120 and blue is 240. `weight` is how common each group is, relative to the warm hues.
 */
const HUES = {
  /** Skin, wood, soil, brick and lamplight. In the wrong order, they become sky blue. */
  warm: { center: 28, deviation: 22, weight: 1 },
  /** Leaves are yellowish green. In the wrong order, they become a rare blue-green. */
  foliage: { center: 75, deviation: 25, weight: 0.7 },
  sky: { center: 215, deviation: 12, weight: 0.35 },
  /** Paint and dye, which may have any hue. */
  other: { weight: 0.15 },
};

/** The chroma, on a scale of 0 to 1, that noise and white balance alone could give. Such a pixel has half weight. */
const NOISE_CHROMA = 0.08;
/** The difference in {@link hueLikelihood} that a grey scene or a test pattern reaches by chance. */
const CHANCE_DIFFERENCE = 0.15;

function normalDensity({ center, deviation, weight }: typeof HUES.warm, hue: number): number {
  const angle = ((hue - center + 540) % 360) - 180;
  return (weight * Math.exp(-0.5 * (angle / deviation) ** 2)) / (deviation * Math.sqrt(2 * Math.PI));
}

/**
 * Returns the mean log-likelihood ratio of these colours' hues, in a photograph against noise. `skyWeights` scales the
 * weight of the sky's hues for each colour.
 */
function hueLikelihood(colors: Triple[], skyWeights: number[]): number {
  const { warm, foliage, sky, other } = HUES;
  let sum = 0;
  // The total starts above 0, because a few coloured pixels in a grey scene are weak evidence.
  let weights = 0.1 * colors.length;
  colors.forEach(([r, g, b], i) => {
    const x = r - (g + b) / 2;
    const y = ((g - b) * Math.sqrt(3)) / 2;
    const hue = (Math.atan2(y, x) * 180) / Math.PI;
    const chroma = Math.hypot(x, y);
    const density =
      other.weight / 360 +
      normalDensity(warm, hue) +
      normalDensity(foliage, hue) +
      skyWeights[i]! * normalDensity(sky, hue);
    const total = other.weight + warm.weight + foliage.weight + skyWeights[i]! * sky.weight;
    const weight = chroma / (chroma + NOISE_CHROMA);
    sum += weight * Math.log((360 * density) / total);
    weights += weight;
  });
  return sum / weights;
}

const clamp = (value: number, low: number, high: number) => Math.min(high, Math.max(low, value));

/**
 * Turns a sensor's linear, greenish Bayer cells into display colours, with a rough black level, white balance and
 * gamma. Red and blue are treated alike, so the result favours neither order.
 */
function sensorToDisplay(cells: Triple[]): Triple[] {
  const peak = cells.reduce((max, [r, g, b]) => Math.max(max, r, g, b), 0);
  const black = cells.reduce((min, [r, g, b]) => Math.min(min, r, g, b), 1 / 12);
  const isClipped = (cell: Triple) => Math.max(...cell) >= 0.97 * peak;
  // The white point is the mean of the palest quarter of the unclipped cells.
  const unclipped = cells.filter((cell) => !isClipped(cell));
  const paleness = unclipped.map((cell) => Math.min(...cell));
  const minPaleness = quantile(paleness, 0.75);
  const palest = unclipped.filter((_, i) => paleness[i]! >= minPaleness);
  const white = (channel: number) => 1e-4 + (mean(palest, (cell) => cell[channel]! - black) || 0);
  // Sensors are about half as sensitive to red and blue as to green.
  const gain = clamp(white(1) / Math.sqrt(white(0) * white(2)), 1, 2.2);
  // The light's colour temperature shifts red against blue. A shift beyond these limits comes from the scene itself.
  const warmth = clamp(Math.sqrt(white(0) / white(2)), 1 / 1.22, 1.22);
  // The offset under the root keeps noise in the shadows from becoming colour.
  const encode = (level: number, scale: number) => Math.sqrt(0.02 + (scale * (level - black)) / (peak - black));
  return cells.map((cell) =>
    isClipped(cell) ? [1, 1, 1] : [encode(cell[0], gain / warmth), encode(cell[1], 1), encode(cell[2], gain * warmth)],
  );
}

/** Returns the RGB colours at the sampled points, first as the format decodes them and then as its twin does. */
function colorsInBothOrders(
  { points, level }: SampledFrame,
  { model, red: [redX, redY] }: Format,
): [Triple[], Triple[]] {
  const pixel = ([x, y]: PixelPosition): Triple => [level(0, x, y), level(1, x, y), level(2, x, y)];
  if (model === 'yuv') {
    const pixels = points.map(pixel);
    return [pixels.map(([luma, cb, cr]) => toRgb(luma, cb, cr)), pixels.map(([luma, cb, cr]) => toRgb(luma, cr, cb))];
  }
  const bayerCell = ([column, row]: PixelPosition): Triple => {
    const x = (column & ~1) + redX;
    const y = (row & ~1) + redY;
    return [level(0, x, y), (level(0, x ^ 1, y) + level(0, x, y ^ 1)) / 2, level(0, x ^ 1, y ^ 1)];
  };
  const colors = model === 'bayer' ? sensorToDisplay(points.map(bayerCell)) : points.map(pixel);
  return [colors, colors.map(([r, g, b]) => [b, g, r])];
}

/** Returns the log-odds that `format` is right rather than its twin. The result is 0 if the colours give no clue. */
export function colorOrderScore(sampled: SampledFrame, format: Format, { width, height }: Size): number {
  if (!sampled.hasAllPlanes) return 0;
  // Skin or wood in the wrong order has the sky's hue, but real sky is also high in the frame and has no texture.
  const channel = format.model === 'rgb' ? 1 : 0;
  const textureStep = 2 * Math.ceil(width / 128);
  const skyWeights = sampled.points.map(([x, y]) => {
    const level = sampled.level(channel, x, y);
    const neighbor = sampled.level(channel, x < textureStep ? x + textureStep : x - textureStep, y);
    const texture = Math.abs(level - neighbor) / (level + neighbor + 1e-3);
    return (2 * Math.exp(3 * (0.5 - y / height))) / (1 + texture / 0.025);
  });
  const [colors, swapped] = colorsInBothOrders(sampled, format);
  // Graphics repeat a few arbitrary colours, so the evidence is scaled by the share of the colours that are distinct.
  const variety = new Set(colors.map(([r, g, b]) => r + Math.PI * g + Math.E * b)).size / colors.length;
  const difference =
    Math.min(1, 2 * variety) * (hueLikelihood(colors, skyWeights) - hueLikelihood(swapped, skyWeights));
  const hueScore = Math.sign(difference) * clamp(15 * (Math.abs(difference) - CHANCE_DIFFERENCE), 0, 6);
  // Swapping Cb and Cr, unlike swapping red and blue, can also move colours out of the RGB gamut.
  return format.model === 'yuv' ? hueScore + gamutScore(colors) - gamutScore(swapped) : hueScore;
}
