import { guessFormats } from '../analysis/guess/guess.js';
import type { ByteSource } from '../readers/byte-source.js';
import { type Clip, detectContainer, openClip, SourceError } from '../readers/clip.js';
import { firstHdrBuffer } from '../readers/containers/hdr.js';
import { readName } from '../readers/file-name.js';
import { type Hints, mergeHints } from '../readers/hints.js';
import { asFlags, type Given } from './flags.js';
import { columns, ErrorWithAdvice, say } from './terminal.js';

async function candidateLines(source: ByteSource, hints: Hints): Promise<string[]> {
  const { skip = 0 } = hints;
  const isRaw = (await detectContainer(source, skip)) === 'raw';
  const pictures = isRaw ? source : await firstHdrBuffer(source, skip);
  const guesses = await guessFormats(pictures, { ...hints, skip: isRaw ? skip : 0 });
  const rows = guesses.map(({ format, frames }) => [
    `  ${asFlags(format)}`,
    isRaw ? `# ${frames} frame${frames === 1 ? '' : 's'}` : '',
  ]);
  return rows.length > 0 ? ['Candidates, the likeliest first:', ...columns(rows)] : [];
}

/** What is given, over what the file's name says, which is told; and doubts about that name, as far as they stand in the end. */
export async function withName(path: string, source: ByteSource, given: Given) {
  const named = await readName(path, source, given);
  const hints = mergeHints<Given>(named.hints, given);
  const used = (Object.keys(named.hints) as (keyof Hints)[])
    .filter((key) => given[key] === undefined)
    .map((key) => [key, hints[key]])
    .filter(([, value]) => value !== undefined);
  if (used.length > 0) say(`From the file's name: ${asFlags(Object.fromEntries(used))}`);
  return { said: hints, doubts: (mends: Given = {}) => named.notes({ ...given, ...mends }) };
}

/** If the hints say too little, the error lists guesses. */
export async function openOrListCandidates(source: ByteSource, hints: Hints): Promise<Clip> {
  try {
    return await openClip(source, hints);
  } catch (error) {
    if (!(error instanceof SourceError && error.code === 'needs-format')) throw error;
    throw new ErrorWithAdvice(`${error.message} Give --format and --size, or --format-from.`, [
      ...(await candidateLines(source, hints)),
      '--auto takes the first. To try formats by eye, open the file with v4l2-canvas view.',
    ]);
  }
}
