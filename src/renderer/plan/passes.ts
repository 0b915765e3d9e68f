// The types that describe a pass, which is one step of a draw. A draw is a plain list of passes, which a back end runs
// in order.

import type { Rect } from '../../geometry.js';
import type { Filter } from './filter.js';
import type { Operation } from './operations.js';
import { type Orientation, orientSize, UPRIGHT } from './orientation.js';
import type { Plan } from './plan.js';
import type { Inputs, Intermediate, Target } from './resources.js';

/** The parameters of each kind of pass. */
export interface PassParameters {
  /** Reads the planes, and applies the operations to every pixel. */
  convert: object;
  /** Resamples its inputs to another size, and applies the operations to the result. */
  filter: Filter;
  /** Copies tiled, bit-packed or high-bit-depth Y′CbCr into texels that a filter pass can read. */
  repack: object;
  /**
   * Applies the operations to each 2×2 Bayer cell, taking the cell's colours from its photosites with no demosaicing.
   */
  bin: object;
  /** The first pass of the guided chroma filter, which averages luma around each chroma sample. */
  measureGuides: object;
  /** The second pass of the guided chroma filter, which fits chroma to those averages. */
  fitChroma: object;
}

export type PassKind = keyof PassParameters;

/** Describes which pixels a pass computes, and where it writes them. */
export interface Geometry {
  /** The part of the pass's picture that is computed, in upright coordinates. */
  area: Rect;
  orientation: Orientation;
  /** The rectangle of the output that receives `area`. Rows count from the top. */
  viewport: Rect;
}

interface PassBase extends Geometry {
  plan: Plan;
  inputs: Inputs;
  operations: readonly Operation[];
  output: Intermediate | Target;
}

/** One run of a shader, or one sweep of the CPU over the rows of a picture. */
export type Pass<Kind extends PassKind = PassKind> = {
  [K in Kind]: { kind: K } & PassBase & PassParameters[K];
}[Kind];

/** How a back end runs passes. With `'compute'`, the last pass may use workgroup memory. */
export type ExecutionMode = 'fragment' | 'compute' | 'cpu';

/** Returns the geometry of a pass whose `area` fills its whole output. */
export const fullOutputGeometry = (area: Rect, orientation = UPRIGHT): Geometry => ({
  area,
  orientation,
  viewport: { x: 0, y: 0, ...orientSize(orientation, area) },
});

/**
 * Returns whether a pass writes premultiplied alpha. Intermediates are always premultiplied, so that filtering gives no
 * weight to the colours of transparent pixels.
 */
export const isPremultiplied = ({ output }: Pass) => output.kind === 'intermediate' || output.premultiplied;

/** Returns whether a pass leaves part of its output uncovered, so that the output must be cleared first. */
export const leavesBorder = ({ viewport, output }: Pass) =>
  viewport.width < output.width || viewport.height < output.height;

/**
 * Returns whether a filter pass reads its source one texel at a time. 16-bit sources are read that way, because a
 * linear sampler cannot read integer textures and may round its weights to 8 bits.
 */
export const filtersPerTexel = ({ inputs }: Pass<'filter'>) => inputs.source?.texel.type === 'uint';
