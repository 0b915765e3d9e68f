// Suggests a format and size, if none is declared or if the declared ones give noise or shear even after the stride and
// packing have been fixed. The format guesser makes the suggestion.

import { checkFormatAndSize, describeFrame, frameLayout } from '../../../formats/layout.js';
import { bytesSource } from '../../../readers/byte-source.js';
import { hasFormat } from '../../../readers/driver-format.js';
import type { FrameFormat } from '../../../types.js';
import { rawFramesOf, topScoring } from '../../guess/dump.js';
import { guessFormats } from '../../guess/guess.js';
import type { KnownLayout } from '../../guess/layouts.js';
import { roughness, tryLayout } from '../../guess/roughness.js';
import { type DeclaredDump, isClearlyBetter, MAX_ROUGHNESS_RATIO, SUSPECT_ROUGHNESS } from '../declared-dump.js';
import type { Detector } from '../detector.js';
import { findOtherStride } from './stride.js';

function describeGuess(guess: FrameFormat): string {
  const stride = guess.bytesPerLine ? ` with a stride of ${frameLayout(guess).planes[0]?.bytesPerLine}` : '';
  return `The data looks like ${describeFrame(checkFormatAndSize(guess), guess)}${stride}.`;
}

export const detectMissingFormat: Detector = async ({ file, declared }) => {
  const frames = file && !hasFormat(declared) && (await rawFramesOf(file.source, declared.skip));
  if (!frames) return undefined;
  const [guess] = await guessFormats(frames.source, { ...declared, skip: frames.start });
  if (!guess?.isPicture) return undefined;
  return { code: 'format', message: describeGuess(guess.format), fix: guess.format, strength: 'weak' };
};

/** Returns the best guess, unless it gives no picture or the dump is not a whole number of such frames. */
export async function firstGuess({ bytes, size }: DeclaredDump, known: KnownLayout): Promise<FrameFormat | undefined> {
  const [first] = await guessFormats({ ...bytesSource(bytes), size }, known);
  return first?.isPicture && size % frameLayout(first.format).size === 0 ? first.format : undefined;
}

/** Tries both another format at the declared size, and another size in the declared format. */
export const detectWrongFormat: Detector = async ({ dump, earlier }) => {
  if (!dump || earlier.some(({ code }) => code === 'format' || code === 'gray-half')) return undefined;
  const { bytes, declared } = dump;
  const { pixelFormat, width, height, packing } = declared;
  const declaredRoughness = roughness(bytes, declared, 0);
  // A stride that is still different here is too short for the declared width, or it would have been fixed.
  const otherStride = earlier.length > 0 ? undefined : findOtherStride(dump)?.stride;
  const shortStride = otherStride && !tryLayout({ ...declared, bytesPerLine: otherStride }) ? otherStride : undefined;
  if (declaredRoughness < SUSPECT_ROUGHNESS && !shortStride) return undefined;

  const guesses = [
    await firstGuess(dump, { width, height, packing }),
    await firstGuess(dump, { pixelFormat, packing, bytesPerLine: shortStride }),
  ].filter((guess) => guess !== undefined);
  const [found] = topScoring(guesses, 1, (format) => -roughness(bytes, format));
  const foundRoughness = found ? roughness(bytes, found) : Infinity;
  if (!found || !(foundRoughness < (shortStride ? 1 : MAX_ROUGHNESS_RATIO) * Math.min(declaredRoughness, 1)))
    return undefined;
  // Fine horizontal stripes become smooth when several rows are joined into one.
  const joinsRows = found.width > width && found.width % width === 0;
  return {
    code: 'format',
    message: `${describeGuess(found)} The declared format and size do not give a valid picture.`,
    // A declared stride would stay in force unless the fix overrides it.
    fix: declared.bytesPerLine ? { ...found, bytesPerLine: frameLayout(found).planes[0]?.bytesPerLine } : found,
    strength: isClearlyBetter(dump, found) && !joinsRows ? 'strong' : 'weak',
    replacesEarlier: earlier.every(({ code }) => code !== 'header'),
  };
};
