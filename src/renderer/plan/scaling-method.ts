// Chooses how a picture is scaled. Filtering the raw samples is cheaper than converting every pixel first, but it gives
// the right picture only for some frames.

import { nominalRange } from '../../color/codes.js';
import { bayerCellArea, type Ratios } from './grids.js';
import { findOperation, type OperationKind, usesOnly } from './operations.js';
import type { Plan } from './plan.js';
import { isFilterable } from './textures.js';

/**
 * The ways of scaling a picture, which differ in what the filter reads.
 *
 * - `planes` filters the planes as they were uploaded and converts the result, all in one pass.
 * - `repack` does the same, after a pass that copies tiled, bit-packed or high-bit-depth YUV into a filterable layout.
 * - `bin` filters a Bayer frame's photosites, after a pass that applies the colour operations without demosaicing.
 * - `convert` filters the exact picture, after a pass that converts every pixel.
 */
export type ScalingMethod = 'planes' | 'repack' | 'bin' | 'convert';

/**
 * These operations are linear, so applying them after the filter gives the same result as applying them before it, as
 * long as the colours are in gamut.
 */
const CAN_FOLLOW_FILTERING: OperationKind[] = ['upsampleChroma', 'codeMatrix'];

/** These operations need nothing from outside a 2×2 Bayer cell, once the cell's photosites replace demosaicing. */
const CAN_BE_BINNED: OperationKind[] = [
  'blackLevelAndGains',
  'demosaic',
  'codeMatrix',
  'toLinear',
  'convertGamut',
  'toneMap',
  'toSrgb',
];

function canBin(plan: Plan, ratios: Ratios): boolean {
  const method = findOperation(plan.operations, 'demosaic')?.method;
  if (!method || method === 'none' || !usesOnly(plan.operations, CAN_BE_BINNED)) return false;
  const cells = bayerCellArea(plan);
  return Math.min(...ratios) >= 2 && cells.width > 0 && cells.height > 0;
}

function canFilterCodes({ format, settings, operations, hasAlpha }: Plan, [ratioX, ratioY]: Ratios): boolean {
  if (hasAlpha || !usesOnly(operations, CAN_FOLLOW_FILTERING) || Math.max(ratioX, ratioY) <= 1) return false;
  const { levels } = settings;
  const range = nominalRange(format, settings.quantization);
  const levelsClip = levels.zero > range.zero || levels.zero + levels.span < range.zero + range.span;
  // If the view has more pixels than the frame has chroma samples, chroma needs the filter that the user chose.
  const enlargesChroma = ratioX < format.divisors[0] || ratioY < format.divisors[1];
  const filter = findOperation(operations, 'upsampleChroma')?.filter ?? 'bilinear';
  return !levelsClip && (filter === 'bilinear' || !enlargesChroma);
}

/** Chooses the cheapest method whose result does not differ visibly from that of `convert`. */
export function chooseScalingMethod(plan: Plan, ratios: Ratios): ScalingMethod {
  const { format } = plan;
  if (canBin(plan, ratios)) return 'bin';
  if (!canFilterCodes(plan, ratios)) return 'convert';
  if (format.planes.every((plane) => isFilterable(plane, format))) return 'planes';
  // With no chroma to upsample, converting a pixel costs no more than repacking it.
  return findOperation(plan.operations, 'upsampleChroma') ? 'repack' : 'convert';
}
