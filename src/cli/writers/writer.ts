// The interface that the PNG and Y4M writers share.

import type { Frame, PictureOptions } from '../../types.js';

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
export type FrameWriter = (frame: Frame, index: number) => Uint8Array[] | Promise<Uint8Array[]>;
