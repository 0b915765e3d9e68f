import { wholeRange } from '../color/codes.js';
import { cellsOf, type Ratios } from './grids.js';
import type { Plan } from './plan.js';
import { isFilterable } from './textures.js';

/**
 * What is filtered to bring a picture to another size.
 *
 * - `planes`: the planes as they are, and the result is converted, all in one pass.
 * - `repack`: the same, after a pass that puts deep, tiled or bit-packed YUV where a sampler can filter it.
 * - `bin`: a Bayer frame's photosites, after a pass that colours them without demosaicing.
 * - `convert`: the exact picture, after a pass that converts every pixel.
 */
export type Route = 'planes' | 'repack' | 'bin' | 'convert';

/** Whether the colour of a mean of codes is the mean of their colours, as long as those are in gamut. */
function isLinear({ format, settings: { levels, quantization }, steps }: Plan): boolean {
  const { zero, span } = wholeRange(format, quantization);
  const clips = levels.zero > zero || levels.zero + levels.span < zero + span;
  return steps.signal === 'rgb' && !steps.colorMap && !steps.transfer && steps.alpha === 'opaque' && !clips;
}

/** The cheapest route whose shortcut would not show. */
export function chooseRoute(plan: Plan, [across, down]: Ratios): Route {
  const { format, steps } = plan;
  if (steps.scan !== 'frame' || Math.max(across, down) <= 1) return 'convert';
  if (steps.demosaic) {
    const { width, height } = cellsOf(plan);
    return steps.demosaic !== 'none' && Math.min(across, down) >= 2 && width > 0 && height > 0 ? 'bin' : 'convert';
  }
  // Chroma that is still being enlarged needs the filter that was asked for.
  const enlargesChroma = across < format.divisors[0] || down < format.divisors[1];
  if (!isLinear(plan) || (steps.chromaFilter && steps.chromaFilter !== 'bilinear' && enlargesChroma)) return 'convert';
  if (format.planes.every((plane) => isFilterable(plane, format))) return 'planes';
  // With no chroma to upsample, converting a pixel costs no more than repacking it.
  return steps.chromaFilter ? 'repack' : 'convert';
}
