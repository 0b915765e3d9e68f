import type { ByteSource } from '../../src/sources/index.js';
import { type ClipFrame, openClip, readName } from '../../src/sources/index.js';
import { parseTexts, printHints, type Texts } from '../state/texts.js';
import { guessesFor } from './guesses.js';
import { playSequence } from './player.js';
import type { Source } from './source.js';

function toShot({ frame, fileOffsets }: ClipFrame) {
  return { frame, bufferStarts: fileOffsets?.map((at, plane) => at - (frame.offsets?.[plane] ?? 0)) };
}

/** A file of any kind that the readers know. `flags` is what the command was told of it. */
export async function fileSource(name: string, bytes: ByteSource, flags: Texts = {}): Promise<Source> {
  // A file that cannot be read says why when it is started.
  const named = await readName(name, bytes, parseTexts(flags)).catch(() => undefined);
  return {
    name,
    said: { flag: flags, name: printHints(named?.hints ?? {}) },
    notes: (given) => named?.notes(parseTexts(given)) ?? [],
    async start(texts, sink) {
      const clip = await openClip(bytes, parseTexts(texts));
      return playSequence(
        {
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
        },
        sink,
      );
    },
    guess: (known) => guessesFor(bytes, known),
  };
}
