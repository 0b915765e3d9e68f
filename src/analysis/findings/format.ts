// The last layout check. If a frame is still noise or sheared after the stride and packing checks, its format or size
// is probably wrong, so this check asks the format guesser for an interpretation that is smoother.

import { checkFormatAndSize, describeFrame, frameLayout } from '../../formats/layout.js';
import { bytesSource } from '../../readers/byte-source.js';
import type { FrameFormat } from '../../types.js';
import { topScoring } from '../guess/dump.js';
import { guessFormats } from '../guess/guess.js';
import type { KnownLayout } from '../guess/layouts.js';
import { type DeclaredDump, MAX_ROUGHNESS_RATIO, roughness, SUSPECT_ROUGHNESS } from './declared-dump.js';
import type { DeclaredSettings, Finding } from './finding.js';

/** Turns a guess into a finding. `declared` has the settings that the guess replaces, if a format was declared. */
export function guessedFinding(guess: FrameFormat, declared?: DeclaredSettings): Finding {
  const bytesPerLine = frameLayout(guess).planes[0]?.bytesPerLine;
  const name =
    describeFrame(checkFormatAndSize(guess), guess) + (guess.bytesPerLine ? ` with a stride of ${bytesPerLine}` : '');
  const reason = declared ? ' The declared format and size do not give a valid picture.' : '';
  return {
    code: 'format',
    message: `The data looks like ${name}.${reason}`,
    // A declared stride would stay in force unless the fix overrides it.
    fix: declared?.bytesPerLine ? { ...guess, bytesPerLine } : guess,
    sure: false,
  };
}

/** Returns a list of the best guess alone, or an empty list if the dump is not a whole number of such frames. */
async function firstGuess({ bytes, size }: DeclaredDump, known: KnownLayout): Promise<FrameFormat[]> {
  const [first] = await guessFormats({ ...bytesSource(bytes), size }, known);
  return first && size % frameLayout(first.format).size === 0 ? [first.format] : [];
}

/**
 * Tries both another format at the declared size, and another size in the declared format. `shortStride` is a detected
 * stride that is too short for the declared width, if there is one.
 */
export async function findFormat(dump: DeclaredDump, shortStride?: number): Promise<Finding | undefined> {
  const { bytes, declared } = dump;
  const { pixelFormat, width, height, packing } = declared;
  const declaredRoughness = roughness(bytes, declared, 0);
  if (declaredRoughness < SUSPECT_ROUGHNESS && !shortStride) return undefined;
  const guesses = [
    ...(await firstGuess(dump, { width, height, packing })),
    ...(await firstGuess(dump, { pixelFormat, packing, bytesPerLine: shortStride })),
  ];
  const [found] = topScoring(guesses, 1, (format) => -roughness(bytes, format));
  return found && roughness(bytes, found) < (shortStride ? 1 : MAX_ROUGHNESS_RATIO) * Math.min(declaredRoughness, 1)
    ? guessedFinding(found, declared)
    : undefined;
}
