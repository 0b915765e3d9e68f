// A format as a driver states it, which is not always how its bytes lie.

import { FrameError } from '../errors.js';
import { frameLayout } from '../formats/layout.js';
import type { FrameFormat } from '../types.js';

/** A format, and what the user should know of how it was arrived at. */
export interface ResolvedFormat<Format = FrameFormat> {
  format: Format;
  notes: string[];
}

/** Turns what a driver states into how its buffers are read. `sizeImage` counts all the planes. */
export type FormatResolver = (stated: FrameFormat, sizeImage?: number) => ResolvedFormat;

export const hasFormat = <Said extends Partial<FrameFormat>>(said: Said): said is Said & FrameFormat =>
  said.pixelFormat !== undefined && said.width !== undefined && said.height !== undefined;

/** Whether the format, size, strides and packing are all there and agree. */
export function hasLayout(format: Partial<FrameFormat>): boolean {
  try {
    frameLayout(format as FrameFormat);
    return true;
  } catch (error) {
    if (error instanceof FrameError) return false;
    throw error;
  }
}

/** Rockchip's drivers give a bit stream the fourcc of 16-bit words. Only the stride tells. A `packing` that is given stands. */
export function inferPacking<Format extends Partial<FrameFormat>>(stated: Format): ResolvedFormat<Format> {
  const packed = { ...stated, packing: 'bitstream' as const };
  if (stated.packing || hasLayout(stated) || !hasLayout(packed)) return { format: stated, notes: [] };
  const { bytesPerLine, width, pixelFormat } = stated;
  const cause = `A stride of ${bytesPerLine} is too short for ${width} pixels of ${pixelFormat} in 16-bit words`;
  return { format: packed, notes: [`${cause}, so the rows are read as a bit stream (packing: bitstream).`] };
}
