import { isWhole, mustBe } from '../errors.js';
import { frameLayout } from '../formats/layout.js';
import { withOverrides } from '../plan/settings.js';
import type { FrameFormat } from '../types.js';
import { sum } from './bytes.js';

/** What is known of a file from outside it. */
export interface Hints extends Partial<FrameFormat> {
  /** Bytes before the first frame. */
  skip?: number;
  /** V4L2's `sizeimage`: the bytes from one raw frame to the next, or from each memory plane to the next. */
  sizeImage?: number | readonly number[];
  /** Frames a second. */
  frameRate?: number;
}

/** Throws unless the hints that are no frame fields are in range. */
export function checkHints({ skip = 0, sizeImage = 1, frameRate = 1 }: Hints): void {
  if (!isWhole(skip, 0)) throw mustBe('bad-option', 'skip', 'a whole number of bytes from 0', skip);
  if (![sizeImage].flat().every((size) => isWhole(size, 1))) {
    throw mustBe('bad-option', 'sizeImage', 'a whole number of bytes from 1, or one for each plane', sizeImage);
  }
  if (!(frameRate > 0 && Number.isFinite(frameRate))) throw mustBe('bad-option', 'frameRate', 'above 0', frameRate);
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

/** Later hints win, field by field. A new format or size does not inherit a stride that was only the old one's shortest. */
export function mergeHints<T extends Hints>(...layers: readonly T[]): T {
  return layers.reduce((merged, layer) => {
    const reshaped = (['pixelFormat', 'width', 'height', 'bytesPerLine'] as const).some(
      (key) => layer[key] !== undefined && layer[key] !== merged[key],
    );
    return withOverrides(reshaped ? (withoutImplied(merged) as T) : merged, layer);
  });
}
