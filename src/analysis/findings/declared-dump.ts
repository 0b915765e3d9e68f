// The dump that the layout detectors examine, and the limits that they share.

import type { FrameFormat } from '../../types.js';
import type { Dump } from '../guess/dump.js';
import { createFormatReader, hasLinearRows } from '../guess/format-reader.js';
import { roughness, tryLayout } from '../guess/roughness.js';
import { codingCost, countPaddingBits } from '../guess/smoothness.js';
import type { DeclaredSettings } from './finding.js';

/** Raw frames, stored back to back, with the settings that are declared for them. */
export interface DeclaredDump extends Dump {
  declared: DeclaredSettings & FrameFormat;
  /** Whether the bytes are a raw file's, so that `skip` can move their start. */
  isWholeFile?: boolean;
}

const endOfPlanes = (planes: readonly { offset: number; size: number }[]) =>
  Math.max(...planes.map(({ offset, size }) => offset + size));

/** Returns whether the dump is exactly a whole number of frames in the declared layout, with no bytes between them. */
export function fitsLength({ size, declared }: DeclaredDump): boolean {
  const planes = tryLayout(declared)?.layout;
  return planes !== undefined && size % endOfPlanes(planes) === 0;
}

/** Few real pictures are as rough as this, so a higher `roughness` suggests a wrong layout. */
export const SUSPECT_ROUGHNESS = 0.65;

/** Another interpretation replaces the declared one only if its roughness is below this share of the declared one's. */
export const MAX_ROUGHNESS_RATIO = 0.75;

/** Returns the estimated bits for each byte that lossless coding would need, if the format has linear rows. */
function costOf(bytes: Uint8Array, frame: FrameFormat): number | undefined {
  const { format, layout = [] } = tryLayout(frame) ?? {};
  if (!format || !hasLinearRows(format)) return undefined;
  const candidate = { frame, planes: [...layout], frameBytes: endOfPlanes(layout), score: 0 };
  return codingCost(bytes, createFormatReader(format), candidate, 400, countPaddingBits(bytes));
}

/**
 * Returns whether there is strong evidence for another interpretation. Text, fine patterns and flat noisy scenes are
 * rough when they are read correctly, and a wrong interpretation can look smoother by hiding that in another channel.
 * Only the right one also makes all of the bytes easier to predict.
 */
export function isClearlyBetter({ bytes, declared }: DeclaredDump, other: FrameFormat): boolean {
  const isSmoother = roughness(bytes, other) < 0.6 * Math.min(roughness(bytes, declared, 0), 1);
  return isSmoother && (costOf(bytes, other) ?? 0) < 0.9 * (costOf(bytes, declared) ?? Number.POSITIVE_INFINITY);
}
