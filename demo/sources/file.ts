import type { ByteSource } from '../../src/readers/index.js';
import { type ClipFrame, openClip, readName } from '../../src/readers/index.js';
import { parseTexts, printHints, type SettingStrings } from '../state/setting-strings.js';
import { fingerprintOf } from './fingerprint.js';
import { guessesFor } from './guesses.js';
import { inWorker } from './in-worker.js';
import { playSequence } from './player.js';
import type { Sequence, Source, Told } from './source.js';

function toShot({ frame, fileOffsets }: ClipFrame) {
  return { frame, bufferStarts: fileOffsets?.map((at, plane) => at - (frame.offsets?.[plane] ?? 0)) };
}

/** A file of any kind that the readers know. */
export async function fileSource(name: string, bytes: ByteSource, told?: Told): Promise<Source> {
  const flags = told?.flags ?? {};
  const given = parseTexts(flags);
  // A file that cannot be read says why when it is started.
  const named = await readName(name, bytes, given).catch(() => undefined);
  // Only a file with a header opens with nothing said of it.
  const header = await openClip(bytes, { skip: given.skip }).catch(() => undefined);
  const inName = printHints(named?.hints ?? {});

  async function frames(texts: SettingStrings): Promise<Sequence> {
    const clip = await openClip(bytes, parseTexts(texts));
    return {
      frameRate: clip.frameRate,
      get frameCount() {
        return clip.frameCount;
      },
      get frameCountIsExact() {
        return clip.frameCountIsExact;
      },
      get warnings() {
        return clip.warnings;
      },
      frame: (index) => clip.frame(index).then(toShot),
    };
  }

  return {
    name,
    said: { flag: flags, name: inName },
    told,
    file: { size: bytes.size, states: header ? printHints(header.format) : inName, hasHeader: Boolean(header) },
    notes: (stated) => named?.notes(parseTexts(stated)) ?? [],
    frames,
    start: async (texts, sink) => playSequence(await frames(texts), sink),
    examine: async (texts, index, signal) => ({
      capture: await fingerprintOf(bytes),
      findings: await inWorker('examine', { said: parseTexts(texts), index }, bytes, signal),
    }),
    ...(!header && { guess: (known, kept) => guessesFor(bytes, known, kept) }),
  };
}
