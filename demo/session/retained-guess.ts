// Decides how much of the previous guess still applies after the user changes the layout settings.

import { frameLayout } from '../../src/index.js';
import type { FrameFormat } from '../../src/types.js';
import type { Guess } from '../sources/source.js';
import {
  FORMAT_AND_SIZE_NAMES,
  parseSettingStrings,
  type SettingStrings,
  sameSettings,
} from '../state/setting-strings.js';
import type { Session } from './session.js';

/** Returns the guessed stride if it is still plausible now that the format and size have been declared. */
function retainedStride(
  { settingStrings, preview, fileSize }: Guess,
  declared: SettingStrings,
): SettingStrings | undefined {
  if ('bytes-per-line' in declared) return undefined;
  try {
    const format = parseSettingStrings(declared);
    const bytesPerLine = preview.bytesPerLine ?? frameLayout(preview).planes[0]?.bytesPerLine;
    const frameSizeWith = (overrides: object) => frameLayout({ ...format, ...overrides } as FrameFormat).size;
    const paddedSize = frameSizeWith({ bytesPerLine });
    const tightSize = frameSizeWith({});
    const dividesFile = (size: number) => (fileSize - (format.skip ?? 0)) % size === 0;
    // If the file's length does not favour either stride, keep the guessed one only if the guess found row padding.
    const keepsStride =
      dividesFile(paddedSize) === dividesFile(tightSize) ? 'bytes-per-line' in settingStrings : dividesFile(paddedSize);
    return keepsStride && paddedSize !== tightSize ? { 'bytes-per-line': String(bytesPerLine) } : undefined;
  } catch {
    // Either the stride is too short for these rows, or a setting is invalid and will be reported elsewhere.
    return undefined;
  }
}

/** Returns the settings that the previous guess still adds to the `declared` layout, without guessing again. */
export function retainedGuessSettings(
  { pickedGuess, autoGuess }: Session,
  declared: SettingStrings,
): SettingStrings | undefined {
  const guess = pickedGuess ?? autoGuess;
  if (!guess) return undefined;
  if (FORMAT_AND_SIZE_NAMES.every((name) => name in declared)) return retainedStride(guess, declared);
  return pickedGuess || sameSettings(guess.knownSettings, declared) ? guess.settingStrings : undefined;
}
