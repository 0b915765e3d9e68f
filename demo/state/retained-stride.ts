// A guess may have found row padding that the user does not know about. This module decides whether that stride still
// applies once the user has stated the format and size.

import { frameLayout } from '../../src/index.js';
import type { FrameFormat } from '../../src/types.js';
import { hasFormatAndSize, parseSettingStrings, type SettingStrings } from './setting-strings.js';

/** Returns the guessed stride as a setting if it is still plausible, and otherwise `undefined`. */
export function retainedStride(
  guessed: SettingStrings,
  stated: SettingStrings,
  fileSize: number,
): SettingStrings | undefined {
  if ('bytes-per-line' in stated) return undefined;
  // A link can hold a guess that is only a stride.
  if (!hasFormatAndSize(guessed)) return guessed;
  try {
    const format = parseSettingStrings(stated);
    const bytesPerLine = frameLayout(parseSettingStrings(guessed) as FrameFormat).planes[0]?.bytesPerLine;
    const frameSizeWith = (overrides: object) => frameLayout({ ...format, ...overrides } as FrameFormat).size;
    const paddedSize = frameSizeWith({ bytesPerLine });
    const tightSize = frameSizeWith({});
    const dividesFile = (size: number) => (fileSize - (format.skip ?? 0)) % size === 0;
    // If the file's length does not favour either stride, keep the guessed one only if the guess found row padding.
    const keepsStride =
      dividesFile(paddedSize) === dividesFile(tightSize) ? 'bytes-per-line' in guessed : dividesFile(paddedSize);
    return keepsStride && paddedSize !== tightSize ? { 'bytes-per-line': String(bytesPerLine) } : undefined;
  } catch {
    // Either the stride is too short for these rows, or a setting is invalid and will be reported elsewhere.
    return undefined;
  }
}
