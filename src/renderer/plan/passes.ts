// A draw is a plain list of passes, which a back end runs in order.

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
  /** Copies deep, tiled or bit-packed Y′CbCr into texels that a filter pass can read. */
  repack: object;
  /** Applies the operations to each 2×2 Bayer cell, whose own photosites give its colours in place of demosaicing. */
  bin: object;
  /** The first pass of the guided chroma filter, which averages luma around each chroma sample. */
  measureGuides: object;
  /** The second pass of the guided chroma filter, which fits chroma to those averages. */
  fitChroma: object;
}

export type PassKind = keyof PassParameters;

/** Where a pass draws. */
export interface Geometry {
  /** The upright part of the pass's own picture that it computes. */
  area: Rect;
  orientation: Orientation;
  /** Where that part goes in the output. Rows count from the top. */
  viewport: Rect;
}

interface Common extends Geometry {
  plan: Plan;
  inputs: Inputs;
  operations: readonly Operation[];
  output: Intermediate | Target;
}

/** One run of a shader, or one sweep of the CPU over the rows of a picture. */
export type Pass<Kind extends PassKind = PassKind> = {
  [Each in Kind]: { kind: Each } & Common & PassParameters[Each];
}[Kind];

/** How a back end runs passes. With `'compute'`, the last pass may use workgroup memory. */
export type Execution = 'fragment' | 'compute' | 'cpu';

/** The geometry of a pass whose `area` fills its whole output. */
export const covering = (area: Rect, orientation = UPRIGHT): Geometry => ({
  area,
  orientation,
  viewport: { x: 0, y: 0, ...orientSize(orientation, area) },
});

/** Intermediates are always premultiplied, so that filtering gives no weight to the colours of transparent pixels. */
export const isPremultiplied = ({ output }: Pass) => output.kind === 'intermediate' || output.premultiplied;

/** Whether a pass leaves part of its output uncovered, which must then be cleared. */
export const leavesBorder = ({ viewport, output }: Pass) =>
  viewport.width < output.width || viewport.height < output.height;

/** A linear sampler cannot read integers, and may round its weights to 8 bits, so 16-bit inputs are filtered texel by texel. */
export const filtersExactly = ({ inputs }: Pass<'filter'>) => inputs.source?.texel.type === 'uint';
