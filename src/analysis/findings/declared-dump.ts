// The dump that the layout detectors examine, and the limits that they share.

import type { FrameFormat } from '../../types.js';
import type { Dump } from '../guess/dump.js';
import { tryLayout } from '../guess/roughness.js';
import type { DeclaredSettings } from './finding.js';

/** Raw frames, stored back to back, with the settings that are declared for them. */
export interface DeclaredDump extends Dump {
  declared: DeclaredSettings & FrameFormat;
  /** Whether the bytes are a raw file's, so that `skip` can move their start. */
  isWholeFile?: boolean;
}

/** Returns whether the dump is exactly a whole number of frames in the declared layout, with no bytes between them. */
export function fitsLength({ size, declared }: DeclaredDump): boolean {
  const ends = tryLayout(declared)?.layout.map((plane) => plane.offset + plane.size);
  return ends !== undefined && size % Math.max(...ends) === 0;
}

/** Few real pictures are as rough as this, so a higher `roughness` suggests a wrong layout. */
export const SUSPECT_ROUGHNESS = 0.65;

/** Another interpretation replaces the declared one only if its roughness is below this share of the declared one's. */
export const MAX_ROUGHNESS_RATIO = 0.75;

/**
 * Returns whether a change of roughness is strong evidence for another interpretation. Text and fine patterns are rough
 * when they are read correctly, and a wrong interpretation can smooth them a little, but not this much.
 */
export const isPictureAfterNoise = (found: number, declared: number) => found < 0.6 * Math.min(declared, 1);
