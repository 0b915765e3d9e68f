// Checks and corrects the format that a driver declares, which does not always match the layout of its buffers.

import { FrameError } from '../errors.js';
import { frameLayout } from '../formats/layout.js';
import type { FrameFormat } from '../types.js';

/** A format, with notes that tell the user about any corrections that were made to it. */
export interface ResolvedFormat<Format = FrameFormat> {
  format: Format;
  notes: string[];
}

/**
 * Maps a driver's declared format to the format that its buffers are read as. `sizeImage` is the total of all planes.
 */
export type FormatResolver = (declared: FrameFormat, sizeImage?: number) => ResolvedFormat;

export const hasFormat = <Declared extends Partial<FrameFormat>>(
  declared: Declared,
): declared is Declared & FrameFormat =>
  declared.pixelFormat !== undefined && declared.width !== undefined && declared.height !== undefined;

/** Whether the format, size, strides and packing are complete and consistent enough to lay out a frame. */
export function hasLayout(format: Partial<FrameFormat>): boolean {
  try {
    frameLayout(format as FrameFormat);
    return true;
  } catch (error) {
    if (error instanceof FrameError) return false;
    throw error;
  }
}

/**
 * Detects samples that are packed as a bit stream. Rockchip's drivers label these with the fourcc of a format that has
 * one sample in each 16-bit word, and the only sign is a stride that is too short for that. An explicit `packing` is
 * kept.
 */
export function inferPacking<Format extends Partial<FrameFormat>>(declared: Format): ResolvedFormat<Format> {
  const asBitstream = { ...declared, packing: 'bitstream' as const };
  if (declared.packing || hasLayout(declared) || !hasLayout(asBitstream)) return { format: declared, notes: [] };
  const { bytesPerLine, width, pixelFormat } = declared;
  const cause = `A stride of ${bytesPerLine} is too short for ${width} pixels of ${pixelFormat} in 16-bit words`;
  return { format: asBitstream, notes: [`${cause}, so the rows are read as a bit stream (packing: bitstream).`] };
}
