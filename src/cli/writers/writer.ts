import type { Frame, PictureOptions } from '../../types.js';

export type Depth = 8 | 16;

/** What the user wants of a file. */
export interface Wishes {
  options: PictureOptions;
  depth?: Depth;
  frameRate?: number;
  /** Takes remarks for the user, which may repeat. */
  note(line: string): void;
}

/**
 * Gives the bytes that a frame adds to one file. They may be reused at the next call, and the frame's as soon as this one returns.
 * `index` names the frame in an error.
 */
export type Writer = (frame: Frame, index: number) => Uint8Array[] | Promise<Uint8Array[]>;
