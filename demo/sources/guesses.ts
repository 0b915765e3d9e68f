import { type ByteSource, viewOf } from '../../src/sources/bytes.js';
import { detectContainer, openClip } from '../../src/sources/clip.js';
import { guessFormats } from '../../src/sources/guess/guess.js';
import { parseTexts, printHints, type Texts } from '../state/texts.js';
import type { Guess } from './source.js';

/** `--stream-to-hdr` puts a magic number and a big-endian length before each buffer. */
const HDR_BYTES = 8;

/** The first buffer of a `--stream-to-hdr` file, whose length is a frame's. */
async function firstBuffer(bytes: ByteSource, skip: number): Promise<ByteSource> {
  const start = skip + HDR_BYTES;
  const header = await bytes.read(skip, HDR_BYTES);
  const size = header.length < HDR_BYTES ? 0 : Math.min(viewOf(header).getUint32(4), bytes.size - start);
  return { size, read: (offset, length) => bytes.read(start + offset, Math.min(length, size - offset)) };
}

/** The likeliest readings of a file, each with its first frame. Any that cannot be opened are left out. */
export async function guessesFor(bytes: ByteSource, known: Texts): Promise<Guess[]> {
  const hints = parseTexts(known);
  const found =
    (await detectContainer(bytes, hints.skip)) === 'raw'
      ? await guessFormats(bytes, hints)
      : await guessFormats(await firstBuffer(bytes, hints.skip ?? 0), { ...hints, skip: 0 });
  const opened = await Promise.allSettled(
    found.map(async ({ format }) => {
      const clip = await openClip(bytes, { ...hints, ...format });
      return { texts: printHints(format), known, frames: clip.frameCount, preview: (await clip.frame(0)).frame };
    }),
  );
  return opened.flatMap((result) => (result.status === 'fulfilled' ? [result.value] : []));
}
