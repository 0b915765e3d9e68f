import { prepareFrame } from '../../src/analysis/inspect/index.js';
import { type FrameFormat, frameLayout } from '../../src/index.js';
import type { ByteSource } from '../../src/readers/index.js';
import { detectContainer, firstHdrBuffer, openClip } from '../../src/readers/index.js';
import { parseTexts, printHints, type SettingStrings, sameTexts } from '../state/setting-strings.js';
import { inWorker } from './in-worker.js';
import type { Guess } from './source.js';

/** The guesser allows for Android's frames, which the readers take only as partial ones. */
const lacksLastByte = (format: FrameFormat, size: number) => frameLayout(format).size === size + 1;

/** The likeliest readings of a file, each with its first frame. Any that cannot be drawn are left out. */
export async function guessesFor(bytes: ByteSource, known: SettingStrings, kept?: SettingStrings): Promise<Guess[]> {
  const hints = parseTexts(known);
  const { skip = 0, ...settings } = hints;
  const isRaw = (await detectContainer(bytes, skip)) === 'raw';
  const [dump, start] = isRaw ? [bytes, skip] : [await firstHdrBuffer(bytes, skip), 0];
  const found = await inWorker('guess', { ...settings, skip: start }, dump);
  const all = found.map(({ format }) =>
    printHints(lacksLastByte(format, dump.size - start) ? { ...format, partial: true } : format),
  );
  if (kept && !all.some((texts) => sameTexts(texts, kept))) all.unshift(kept);
  const opened = await Promise.allSettled(
    all.map(async (texts) => {
      const clip = await openClip(bytes, { ...hints, ...parseTexts(texts) });
      // A guess sees a buffer's planes as one, and may not fit them when they are apart.
      const preview = prepareFrame((await clip.frame(0)).frame).frame;
      return { texts, known, fileSize: bytes.size, frames: clip.frameCount, preview };
    }),
  );
  return opened.flatMap((result) => (result.status === 'fulfilled' ? [result.value] : []));
}
