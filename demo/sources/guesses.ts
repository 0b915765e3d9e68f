// Guesses the format and size of a raw file, and reads a preview frame for each guess.

import { rawFramesOf } from '../../src/analysis/guess/index.js';
import { prepareFrame } from '../../src/analysis/inspect/index.js';
import { type FrameFormat, frameLayout } from '../../src/index.js';
import type { ByteSource } from '../../src/readers/index.js';
import { openClip } from '../../src/readers/index.js';
import { parseSettingStrings, type SettingStrings, sameSettings, toSettingStrings } from '../state/setting-strings.js';
import type { Guess } from './source.js';
import { runInWorker } from './worker-client.js';

/** Android saves frames without their last byte. The guesser allows for that, but the readers need `partial` set. */
const lacksLastByte = (format: FrameFormat, size: number) => frameLayout(format).size === size + 1;

/**
 * Returns the most likely interpretations of a file, best first, leaving out any that cannot be drawn. If `retained` is
 * not among them, it is added at the front.
 */
export async function guessesFor(
  bytes: ByteSource,
  knownSettings: SettingStrings,
  retained?: SettingStrings,
  signal?: AbortSignal,
): Promise<Guess[]> {
  const hints = parseSettingStrings(knownSettings);
  const { source: dump, start } = (await rawFramesOf(bytes, hints.skip)) ?? { source: bytes, start: 0 };
  const found = await runInWorker('guess', { ...hints, skip: start }, dump, signal);
  const candidates = found.map(({ format }) =>
    toSettingStrings(lacksLastByte(format, dump.size - start) ? { ...format, partial: true } : format),
  );
  const pictures = candidates.filter((_, i) => found[i]?.isPicture);
  if (retained && !candidates.some((settingStrings) => sameSettings(settingStrings, retained)))
    candidates.unshift(retained);
  const opened = await Promise.allSettled(
    candidates.map(async (settingStrings) => {
      const clip = await openClip(bytes, { ...hints, ...parseSettingStrings(settingStrings) });
      // The guesser treats a buffer's planes as contiguous, so its layout may fail here if they are stored separately.
      const preview = prepareFrame((await clip.frame(0)).frame).frame;
      return {
        settingStrings,
        isExtra: settingStrings === retained,
        isPicture: pictures.includes(settingStrings),
        frameCount: clip.frameCount,
        preview,
      };
    }),
  );
  return opened.flatMap((result) => (result.status === 'fulfilled' ? [result.value] : []));
}
