import { frameLayout } from '../formats/layout.js';
import { findFormat, requireFormat } from '../formats/lookup.js';
import { packingOverrideProblem } from '../formats/override.js';
import { withOverrides } from '../settings/merge.js';
import { checkSettings, type InputOf } from '../settings/rows.js';
import { FILE } from '../settings/table.js';
import type { FrameFormat } from '../types.js';
import { sum } from '../util/bytes.js';

/** What is known of a file from outside it. */
export interface Hints extends Partial<FrameFormat>, InputOf<typeof FILE> {}

/** Throws unless the hints that are about the file are in range. */
export function checkHints(hints: Hints): void {
  checkSettings(FILE, hints);
}

/** `hints` without a stride or a size that only repeats what the format implies. */
function withoutImplied(hints: Hints): Hints {
  try {
    const format = hints as FrameFormat;
    const { size } = frameLayout(format);
    const padded = size !== frameLayout({ ...format, bytesPerLine: undefined }).size;
    const slack = size !== sum([hints.sizeImage ?? size].flat());
    return {
      ...hints,
      bytesPerLine: padded ? hints.bytesPerLine : undefined,
      sizeImage: slack ? hints.sizeImage : undefined,
    };
  } catch {
    // Whether the hints are whole and right is judged when they have all been merged.
    return hints;
  }
}

/** Whether a format is known not to take a packing. */
const refuses = (pixelFormat: Hints['pixelFormat'], packing: Hints['packing']) =>
  pixelFormat && packing && findFormat(pixelFormat) && packingOverrideProblem(requireFormat(pixelFormat), packing);

/**
 * Later hints win, one by one. A new format or size does not inherit a stride that was only the old one's shortest, nor a new
 * format a packing that it cannot take.
 */
export function mergeHints<T extends Hints>(...layers: readonly T[]): T {
  return layers.reduce((merged, layer) => {
    const changes = (key: keyof Hints) => layer[key] !== undefined && layer[key] !== merged[key];
    const reshaped = (['pixelFormat', 'width', 'height', 'bytesPerLine'] as const).some(changes);
    const kept = reshaped ? (withoutImplied(merged) as T) : merged;
    const repacked = changes('pixelFormat') && merged.pixelFormat && refuses(layer.pixelFormat, merged.packing);
    return withOverrides(repacked ? { ...kept, packing: undefined } : kept, layer);
  });
}
