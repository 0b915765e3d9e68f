// Writes the header line of a Y4M file, and chooses the layout for it. `y4m.ts` reads the format.

import type { Format } from '../../formats/format.js';
import { requireFormat } from '../../formats/lookup.js';
import type { Size } from '../../geometry.js';
import { sitingOffsets } from '../../renderer/plan/chroma.js';
import type { ChromaSiting } from '../../types.js';
import { Y4M_LAYOUTS, Y4M_MAGIC } from './y4m.js';

/** A value of Y4M's `C` tag, with the pixel format and chroma siting that it means to a reader. */
export interface Y4mLayout {
  tag: string;
  format: Format;
  siting: ChromaSiting;
}

/** Everything that a Y4M header declares, except the frame rate. */
export interface Y4mPicture extends Size {
  layout: Y4mLayout;
  quantization: 'full' | 'limited';
  /** The field order in the `I` tag: progressive, top field first, bottom field first, or unknown. */
  order: 'p' | 't' | 'b' | '?';
  pixelAspect: number;
}

/** Lists the layouts by increasing bit depth. `mono14` is omitted, because FFmpeg would misread it as `mono`. */
const writableLayouts = (): Y4mLayout[] =>
  [...Y4M_LAYOUTS]
    .filter(([tag]) => tag !== 'mono14')
    .map(([tag, [name, siting = 'center']]) => ({ tag, format: requireFormat(name), siting }));

/** Whether a layout puts its chroma samples in the same positions as `siting` does. */
export const hasSiting = ({ format: { divisors }, siting: layoutSiting }: Y4mLayout, siting: ChromaSiting) =>
  String(sitingOffsets(layoutSiting, divisors)) === String(sitingOffsets(siting, divisors));

/**
 * Returns the layout with the lowest bit depth that can hold these samples, or `undefined` if there is none. If several
 * layouts differ only in chroma siting, the one that matches `siting` is preferred.
 */
export function findY4mLayout(channels: number, subsampling: string, bits: number, siting: ChromaSiting = 'center') {
  const candidates = writableLayouts().filter(
    ({ format: { components, info } }) =>
      components.length === channels && info.subsampling === subsampling && info.depth >= bits,
  );
  const [lowestDepth] = candidates;
  return candidates.find((layout) => layout.format === lowestDepth?.format && hasSiting(layout, siting)) ?? lowestDepth;
}

const MAX_INT32 = 2 ** 31 - 1;

/**
 * Formats `value` as a ratio, such as `30000:1001`. It expands the continued fraction until the relative error is at
 * most 1e-12, or until the next terms would not fit in signed 32-bit integers.
 */
function formatRatio(value: number): string {
  let numerator = 1;
  let denominator = 0;
  let previousNumerator = 0;
  let previousDenominator = 1;
  for (
    let remainder = value;
    Math.abs(numerator / denominator - value) > value * 1e-12;
    remainder = 1 / (remainder % 1)
  ) {
    const term = Math.floor(remainder);
    const nextNumerator = term * numerator + previousNumerator;
    const nextDenominator = term * denominator + previousDenominator;
    if (!(Math.max(nextNumerator, nextDenominator) <= MAX_INT32)) break;
    previousNumerator = numerator;
    previousDenominator = denominator;
    numerator = nextNumerator;
    denominator = nextDenominator;
  }
  if (numerator === 0 || denominator === 0)
    throw new RangeError(`Y4M cannot state a frame rate or pixel aspect of ${value}.`);
  return `${numerator}:${denominator}`;
}

export function y4mHeader(
  { width, height, layout, quantization, order, pixelAspect }: Y4mPicture,
  frameRate: number,
): string {
  const tags = `W${width} H${height} F${formatRatio(frameRate)} I${order} A${formatRatio(pixelAspect)} C${layout.tag}`;
  return `${Y4M_MAGIC} ${tags} XCOLORRANGE=${quantization.toUpperCase()}\n`;
}
