// Hints describe a file that does not describe itself. They come from the user, the file's name or `v4l2-ctl`'s output,
// and this file merges them.

import { frameLayout } from '../formats/layout.js';
import { findFormat, requireFormat } from '../formats/lookup.js';
import { packingOverrideProblem } from '../formats/packing-override.js';
import { withOverrides } from '../settings/merge.js';
import { checkSettings, type InputOf } from '../settings/rows.js';
import { FILE } from '../settings/table.js';
import type { FrameFormat } from '../types.js';
import { sum } from '../util/bytes.js';

/**
 * Information about a file that the file itself may not contain. This can be any field of a frame's format, where the
 * frames are in the file (`skip`, `sizeImage` and `partial`), and the frame rate.
 */
export interface Hints extends Partial<FrameFormat>, InputOf<typeof FILE> {}

/** Throws if `skip`, `sizeImage`, `partial` or `frameRate` is invalid. The frame's fields are checked elsewhere. */
export function checkHints(hints: Hints): void {
  checkSettings(FILE, hints);
}

/** Removes `bytesPerLine` and `sizeImage` if they add no padding, and so only repeat what the format and size imply. */
function withoutImpliedSizes(hints: Hints): Hints {
  try {
    const format = hints as FrameFormat;
    const { size } = frameLayout(format);
    const hasRowPadding = size !== frameLayout({ ...format, bytesPerLine: undefined }).size;
    const hasFramePadding = size !== sum([hints.sizeImage ?? size].flat());
    return {
      ...hints,
      bytesPerLine: hasRowPadding ? hints.bytesPerLine : undefined,
      sizeImage: hasFramePadding ? hints.sizeImage : undefined,
    };
  } catch {
    // Incomplete or invalid hints are reported later, after all the layers have been merged.
    return hints;
  }
}

/** Whether `pixelFormat` is a known format to which `packing` cannot be applied. */
const rejectsPacking = (pixelFormat: Hints['pixelFormat'], packing: Hints['packing']) =>
  pixelFormat && packing && findFormat(pixelFormat) && packingOverrideProblem(requireFormat(pixelFormat), packing);

/**
 * Merges layers of hints, key by key, with later layers overriding earlier ones. Two kinds of earlier value are
 * dropped:
 * - If a layer changes the format, size or stride, an earlier `bytesPerLine` or `sizeImage` that had no padding is
 *   dropped.
 * - If a layer changes the format, an earlier `packing` that the new format does not support is dropped.
 */
export function mergeHints<T extends Hints>(...layers: readonly T[]): T {
  return layers.reduce((merged, layer) => {
    const changes = (key: keyof Hints) => layer[key] !== undefined && layer[key] !== merged[key];
    const changesLayout = (['pixelFormat', 'width', 'height', 'bytesPerLine'] as const).some(changes);
    const base = changesLayout ? (withoutImpliedSizes(merged) as T) : merged;
    const dropsPacking =
      changes('pixelFormat') && merged.pixelFormat && rejectsPacking(layer.pixelFormat, merged.packing);
    return withOverrides(dropsPacking ? { ...base, packing: undefined } : base, layer);
  });
}
