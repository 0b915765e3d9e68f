// When a guess stays in force.

import { frameLayout } from '../../src/index.js';
import type { FrameFormat } from '../../src/types.js';
import type { Guess } from '../sources/source.js';
import { parseTexts, type SettingStrings, SHAPE_NAMES, sameTexts } from '../state/setting-strings.js';
import type { Session } from './session.js';

/** A stride that the guess found outlasts the stating of all else, unless it cannot be right. */
function strideLeft({ texts, preview, fileSize }: Guess, stated: SettingStrings): SettingStrings | undefined {
  if ('bytes-per-line' in stated) return undefined;
  try {
    const format = parseTexts(stated);
    const bytesPerLine = preview.bytesPerLine ?? frameLayout(preview).planes[0]?.bytesPerLine;
    const sizeWith = (more: object) => frameLayout({ ...format, ...more } as FrameFormat).size;
    const padded = sizeWith({ bytesPerLine });
    const tight = sizeWith({});
    const isWhole = (size: number) => (fileSize - (format.skip ?? 0)) % size === 0;
    // Where the length does not decide, a guess that saw no padding has nothing to add.
    const stays = isWhole(padded) === isWhole(tight) ? 'bytes-per-line' in texts : isWhole(padded);
    return stays && padded !== tight ? { 'bytes-per-line': String(bytesPerLine) } : undefined;
  } catch {
    // The stride is too short for these rows, or whatever reads the bad text will report it.
    return undefined;
  }
}

/** What the last guess still supplies beside the `stated` layout, with no new guessing. */
export function stillGuessed({ picked, guessed }: Session, stated: SettingStrings): SettingStrings | undefined {
  const guess = picked ?? guessed;
  if (!guess) return undefined;
  if (SHAPE_NAMES.every((name) => name in stated)) return strideLeft(guess, stated);
  return picked || sameTexts(guess.known, stated) ? guess.texts : undefined;
}
