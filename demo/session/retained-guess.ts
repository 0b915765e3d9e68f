// When a guess stays in force.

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

/** A stride that the guess found outlasts the stating of all else, unless it cannot be right. */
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
    // Where the length does not decide, a guess that saw no padding has nothing to add.
    const keepsStride =
      dividesFile(paddedSize) === dividesFile(tightSize) ? 'bytes-per-line' in settingStrings : dividesFile(paddedSize);
    return keepsStride && paddedSize !== tightSize ? { 'bytes-per-line': String(bytesPerLine) } : undefined;
  } catch {
    // The stride is too short for these rows, or whatever reads the bad text will report it.
    return undefined;
  }
}

/** What the last guess still supplies beside the `stated` layout, with no new guessing. */
export function retainedGuessSettings(
  { pickedGuess, autoGuess }: Session,
  declared: SettingStrings,
): SettingStrings | undefined {
  const guess = pickedGuess ?? autoGuess;
  if (!guess) return undefined;
  if (FORMAT_AND_SIZE_NAMES.every((name) => name in declared)) return retainedStride(guess, declared);
  return pickedGuess || sameSettings(guess.knownSettings, declared) ? guess.settingStrings : undefined;
}
