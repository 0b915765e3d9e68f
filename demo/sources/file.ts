import type { ByteSource } from '../../src/sources/index.js';
import { type ClipFrame, openClip, readName } from '../../src/sources/index.js';
import { parseTexts, printHints, type Texts } from '../state/texts.js';
import { guessesFor } from './guesses.js';
import { playSequence, type Sequence } from './player.js';
import type { Source } from './source.js';

function toShot({ frame, fileOffsets }: ClipFrame) {
  return { frame, bufferStarts: fileOffsets?.map((at, plane) => at - (frame.offsets?.[plane] ?? 0)) };
}

/** A file of any kind that the readers know. `flags` is what the command was told of it. */
export async function fileSource(name: string, bytes: ByteSource, flags: Texts = {}): Promise<Source> {
  const given = parseTexts(flags);
  // A file that cannot be read says why when it is started.
  const named = await readName(name, bytes, given).catch(() => undefined);
  // Only a file with a header opens with nothing said of it.
  const header = await openClip(bytes, { skip: given.skip }).catch(() => undefined);
  const inName = printHints(named?.hints ?? {});

  async function frames(texts: Texts): Promise<Sequence> {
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
    file: { size: bytes.size, states: header ? printHints(header.format) : inName, hasHeader: Boolean(header) },
    notes: (stated) => named?.notes(parseTexts(stated)) ?? [],
    frames,
    start: async (texts, sink) => playSequence(await frames(texts), sink),
    ...(!header && { guess: (known, kept) => guessesFor(bytes, known, kept) }),
  };
}
