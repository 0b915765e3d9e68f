// The last resort, for a frame that is still noise or sheared: what the guesser makes of it.

import { checkFormatAndSize, describeFrame, frameLayout } from '../../formats/layout.js';
import { bytesSource } from '../../readers/byte-source.js';
import type { FrameFormat } from '../../types.js';
import { best } from '../guess/dump.js';
import { guessFormats } from '../guess/guess.js';
import type { KnownLayout } from '../guess/layouts.js';
import { BETTER, roughness, SUSPECT, type Subject } from './declared-dump.js';
import type { DeclaredSettings, Finding } from './finding.js';

export function guessedFinding(guess: FrameFormat, stated?: DeclaredSettings): Finding {
  const bytesPerLine = frameLayout(guess).planes[0]?.bytesPerLine;
  const name =
    describeFrame(checkFormatAndSize(guess), guess) + (guess.bytesPerLine ? ` with a stride of ${bytesPerLine}` : '');
  return {
    code: 'format',
    message: `The bytes look like ${name}${stated ? ', and make no picture as they are read' : ''}.`,
    // A stride that was stated would outlast a mend that names none.
    fix: stated?.bytesPerLine ? { ...guess, bytesPerLine } : guess,
    sure: false,
  };
}

/** The first guess, if the length is a whole number of such frames. */
async function guess({ bytes, size }: Subject, known: KnownLayout): Promise<FrameFormat[]> {
  const [first] = await guessFormats({ ...bytesSource(bytes), size }, known);
  return first && size % frameLayout(first.format).size === 0 ? [first.format] : [];
}

/** `stride` is that of rows which are too short for the stated width, if such were found. */
export async function findFormat(subject: Subject, stride?: number): Promise<Finding | undefined> {
  const { bytes, said: declared } = subject;
  const { pixelFormat, width, height, packing } = declared;
  const stated = roughness(bytes, declared, 0);
  if (stated < SUSPECT && !stride) return undefined;
  const guesses = [
    ...(await guess(subject, { width, height, packing })),
    ...(await guess(subject, { pixelFormat, packing, bytesPerLine: stride })),
  ];
  const [found] = best(guesses, 1, (format) => -roughness(bytes, format));
  return found && roughness(bytes, found) < (stride ? 1 : BETTER) * Math.min(stated, 1)
    ? guessedFinding(found, declared)
    : undefined;
}
