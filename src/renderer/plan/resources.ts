// The textures that passes read and write. These are descriptions only: each back end allocates its own.

import type { Size } from '../../geometry.js';
import { TEXELS, type Texel, type TexturePlan } from './textures.js';

/** One plane of the frame that is being drawn, or of the previous frame, which has the same layout. */
export interface PlaneResource extends TexturePlan {
  kind: 'plane';
  frame: 'current' | 'previous';
  index: number;
}

/**
 * A table with four floats per texel, stored row by row. A GPU back end uploads each array only once, so the array must
 * not be changed afterwards.
 */
export interface LookupTable extends TexturePlan {
  kind: 'table';
  data: Float32Array;
}

/** The result of one pass, which later passes of the same draw read. */
export interface Intermediate extends TexturePlan {
  kind: 'intermediate';
  name: string;
}

export type Resource = PlaneResource | LookupTable | Intermediate;

/** A pass's resources, keyed by the names under which its shader reads them. */
export type Inputs = Readonly<Record<string, Resource>>;

/** The destination of a draw's last pass: a canvas, a caller's texture, or pixels that are read back. */
export interface Target extends Size {
  kind: 'target';
  /** The number of bits in each colour channel. 16 and 32 are floating point. */
  depth: 8 | 10 | 16 | 32;
  /** The colour space of the values to write. An `-srgb` texture takes linear light, and encodes it itself. */
  colorSpace: 'srgb' | 'srgb-linear';
  /** Whether colours are multiplied by alpha. */
  premultiplied: boolean;
}

/** Describes a target. By default it holds 8-bit sRGB with straight alpha. */
export const describeTarget = (
  { width, height }: Size,
  { depth = 8, colorSpace = 'srgb', premultiplied = false }: Partial<Target> = {},
): Target => ({ kind: 'target', width, height, depth, colorSpace, premultiplied });

export const planeName = (index: number, frame: PlaneResource['frame'] = 'current') =>
  frame === 'current' ? `plane${index}` : `previousPlane${index}`;

/** Returns all the planes of a frame as inputs, named `plane0`, `plane1`… or `previousPlane0`, `previousPlane1`… */
export function planeInputs(textures: readonly TexturePlan[], frame: PlaneResource['frame'] = 'current'): Inputs {
  return Object.fromEntries(
    textures.map((texture, index) => [planeName(index, frame), { kind: 'plane', frame, index, ...texture }]),
  );
}

export const lookupTable = (data: Float32Array, { width, height }: Size): LookupTable => ({
  kind: 'table',
  data,
  texel: TEXELS.rgba32float,
  width,
  height,
});

export const intermediate = (name: string, { width, height }: Size, texel: Texel): Intermediate => ({
  kind: 'intermediate',
  name,
  texel,
  width,
  height,
});
