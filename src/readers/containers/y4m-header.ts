// The writing side of `y4m.ts`.

import type { Format } from '../../formats/format.js';
import { requireFormat } from '../../formats/lookup.js';
import type { Size } from '../../geometry.js';
import { sitingOffsets } from '../../renderer/plan/chroma.js';
import type { ChromaSiting } from '../../types.js';
import { LAYOUTS, Y4M_MAGIC } from './y4m.js';

/** A C tag, and what a reader takes it to mean. */
export interface Y4mLayout {
  tag: string;
  format: Format;
  siting: ChromaSiting;
}

/** All that a header can state but the rate. `order` is progressive, top or bottom field first, or unknown. */
export interface Y4mPicture extends Size {
  layout: Y4mLayout;
  quantization: 'full' | 'limited';
  order: 'p' | 't' | 'b' | '?';
  pixelAspect: number;
}

/** The shallowest first. FFmpeg has no `mono14`, and would misread it as `mono`. */
const writable = (): Y4mLayout[] =>
  [...LAYOUTS]
    .filter(([tag]) => tag !== 'mono14')
    .map(([tag, [name, siting = 'center']]) => ({ tag, format: requireFormat(name), siting }));

/** Whether a layout's chroma is where `siting` puts it. */
export const isSited = ({ format: { divisors }, siting: own }: Y4mLayout, siting: ChromaSiting) =>
  String(sitingOffsets(own, divisors)) === String(sitingOffsets(siting, divisors));

/** The layout with room for such samples, if there is one: with this siting, if there is a choice. */
export function findY4mLayout(channels: number, subsampling: string, bits: number, siting: ChromaSiting = 'center') {
  const fitting = writable().filter(
    ({ format: { components, info } }) =>
      components.length === channels && info.subsampling === subsampling && info.depth >= bits,
  );
  const [shallowest] = fitting;
  return fitting.find((layout) => layout.format === shallowest?.format && isSited(layout, siting)) ?? shallowest;
}

const MOST = 2 ** 31 - 1;

/** The simplest ratio of 32-bit numbers that is as good as `value`, by its continued fraction. */
function ratio(value: number): string {
  let above = 1;
  let below = 0;
  let lastAbove = 0;
  let lastBelow = 1;
  for (let rest = value; Math.abs(above / below - value) > value * 1e-12; rest = 1 / (rest % 1)) {
    const whole = Math.floor(rest);
    const next = [whole * above + lastAbove, whole * below + lastBelow] as const;
    if (!(Math.max(...next) <= MOST)) break;
    [above, below, lastAbove, lastBelow] = [...next, above, below];
  }
  if (above === 0 || below === 0) throw new RangeError(`Y4M cannot state a frame rate or pixel aspect of ${value}.`);
  return `${above}:${below}`;
}

export function y4mHeader(
  { width, height, layout, quantization, order, pixelAspect }: Y4mPicture,
  rate: number,
): string {
  const tags = `W${width} H${height} F${ratio(rate)} I${order} A${ratio(pixelAspect)} C${layout.tag}`;
  return `${Y4M_MAGIC} ${tags} XCOLORRANGE=${quantization.toUpperCase()}\n`;
}
