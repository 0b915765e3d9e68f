// Writes the header line of a Y4M file, and chooses the layout for it. `y4m.ts` reads the format.

import type { Format } from '../../formats/format.js';
import { requireFormat } from '../../formats/lookup.js';
import type { Size } from '../../geometry.js';
import { sitingOffsets } from '../../renderer/plan/chroma.js';
import type { ChromaSiting, YcbcrEncoding } from '../../types.js';
import { toRatio } from '../../util/ratio.js';
import { MATRIX_TAG, Y4M_LAYOUTS, Y4M_MAGIC } from './y4m.js';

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
  /** The YCbCr matrix, if it is not the one that readers assume for the picture's size. */
  unusualMatrix?: YcbcrEncoding;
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

function formatRatio(value: number): string {
  const ratio = toRatio(value);
  if (!ratio) throw new RangeError(`Y4M cannot state a frame rate or pixel aspect of ${value}.`);
  return ratio.join(':');
}

/** The longest header that GStreamer's `y4mdec` reads, with its line break. */
const MAX_PORTABLE_BYTES = 80;

export function y4mHeader(
  { width, height, layout, quantization, unusualMatrix, order, pixelAspect }: Y4mPicture,
  frameRate: number,
): string {
  const tags = `W${width} H${height} F${formatRatio(frameRate)} I${order} A${formatRatio(pixelAspect)} C${layout.tag}`;
  const line = (extensions: string) => `${Y4M_MAGIC} ${tags}${extensions}\n`;
  const range = ` XCOLORRANGE=${quantization.toUpperCase()}`;
  if (!unusualMatrix) return line(range);
  const matrix = ` ${MATRIX_TAG}${unusualMatrix}`;
  // Limited range is the default for YUV, so that tag can make room.
  const omitsRange = quantization === 'limited' && line(range + matrix).length > MAX_PORTABLE_BYTES;
  return line(omitsRange ? matrix : range + matrix);
}
