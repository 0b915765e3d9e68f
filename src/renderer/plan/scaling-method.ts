import { nominalRange } from '../../color/codes.js';
import { cellsOf, type Ratios } from './grids.js';
import { findOperation, type OperationKind, usesOnly } from './operations.js';
import type { Plan } from './plan.js';
import { isFilterable } from './textures.js';

/**
 * What is filtered to bring a picture to another size.
 *
 * - `planes`: the planes as they are, and the result is converted, all in one pass.
 * - `repack`: the same, after a pass that puts deep, tiled or bit-packed YUV where a filter can read it.
 * - `bin`: a Bayer frame's photosites, after a pass that colours them without demosaicing.
 * - `convert`: the exact picture, after a pass that converts every pixel.
 */
export type ScalingMethod = 'planes' | 'repack' | 'bin' | 'convert';

/** These are linear, so the colour of a mean of codes is the mean of their colours, as long as those are in gamut. */
const CAN_FOLLOW_FILTERING: OperationKind[] = ['upsampleChroma', 'codeMatrix'];

/** These need nothing from outside a 2×2 Bayer cell, once the cell's own photosites stand in for demosaicing. */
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
  const cells = cellsOf(plan);
  return Math.min(...ratios) >= 2 && cells.width > 0 && cells.height > 0;
}

function canFilterCodes({ format, settings, operations, hasAlpha }: Plan, [across, down]: Ratios): boolean {
  if (hasAlpha || !usesOnly(operations, CAN_FOLLOW_FILTERING) || Math.max(across, down) <= 1) return false;
  const { levels } = settings;
  const range = nominalRange(format, settings.quantization);
  const levelsClip = levels.zero > range.zero || levels.zero + levels.span < range.zero + range.span;
  // Chroma that is still being enlarged needs the filter that was asked for.
  const enlargesChroma = across < format.divisors[0] || down < format.divisors[1];
  const filter = findOperation(operations, 'upsampleChroma')?.filter ?? 'bilinear';
  return !levelsClip && (filter === 'bilinear' || !enlargesChroma);
}

/** Chooses the cheapest route whose shortcut would not be visible. */
export function chooseScalingMethod(plan: Plan, ratios: Ratios): ScalingMethod {
  const { format } = plan;
  if (canBin(plan, ratios)) return 'bin';
  if (!canFilterCodes(plan, ratios)) return 'convert';
  if (format.planes.every((plane) => isFilterable(plane, format))) return 'planes';
  // With no chroma to upsample, converting a pixel costs no more than repacking it.
  return findOperation(plan.operations, 'upsampleChroma') ? 'repack' : 'convert';
}
