// The interface that the PNG, Y4M and NPY writers share.

import type { Plan } from '../../renderer/plan/plan.js';
import type { Frame, PictureOptions } from '../../types.js';
import type { Content } from '../output.js';

export type BitDepth = 8 | 16;

export interface WriterOptions {
  options: PictureOptions;
  depth?: BitDepth;
  frameRate?: number;
  /** Receives warnings for the user. The same warning may be sent more than once. */
  onWarning(line: string): void;
}

/**
 * Returns the bytes that a frame adds to one output file. The next call may overwrite them. The caller may reuse the
 * frame's bytes as soon as this function returns. `index` is the frame's number, for error messages.
 */
export type FrameWriter = (frame: Frame, index: number) => Content;

/** Returns the width of a pixel divided by its height, after rotation. */
export const orientedPixelAspect = ({ settings: { pixelAspect, rotation } }: Plan) =>
  rotation % 180 ? 1 / pixelAspect : pixelAspect;
