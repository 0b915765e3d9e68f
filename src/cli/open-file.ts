// Opens a file for `inspect` and `convert`. Missing settings are taken from the file's name, and if the format is still
// unknown, the error lists the guesser's candidates.

import { guessFormats } from '../analysis/guess/guess.js';
import type { ByteSource } from '../readers/byte-source.js';
import { type Clip, detectContainer, isSelfDescribing, openClip, SourceError } from '../readers/clip.js';
import { firstHdrBuffer } from '../readers/containers/hdr.js';
import { readHintsFromName } from '../readers/file-name.js';
import { type Hints, mergeHints } from '../readers/hints.js';
import { asFlags, type CliSettings } from './flags.js';
import { alignColumns, ErrorWithAdvice, printMessage } from './terminal.js';

async function candidateLines(source: ByteSource, hints: Hints): Promise<string[]> {
  const { skip = 0 } = hints;
  const isRaw = (await detectContainer(source, skip)) === 'raw';
  const frameSource = isRaw ? source : await firstHdrBuffer(source, skip);
  const guesses = await guessFormats(frameSource, { ...hints, skip: isRaw ? skip : 0 });
  const rows = guesses.map(({ format, frames }) => [
    `  ${asFlags(format)}`,
    isRaw ? `# ${frames} frame${frames === 1 ? '' : 's'}` : '',
  ]);
  return rows.length > 0 ? ['Candidates, the likeliest first:', ...alignColumns(rows)] : [];
}

/**
 * Fills in missing settings from the file's name, and prints those that it used. `nameWarnings` returns the reasons to
 * doubt the name that remain after `fixes` are applied.
 */
export async function applyFileName(path: string, source: ByteSource, cliSettings: CliSettings) {
  const fromName = await readHintsFromName(path, source, cliSettings);
  const hints = mergeHints<CliSettings>(fromName.hints, cliSettings);
  const used = (Object.keys(fromName.hints) as (keyof Hints)[])
    .filter((key) => cliSettings[key] === undefined)
    .map((key) => [key, hints[key]])
    .filter(([, value]) => value !== undefined);
  if (used.length > 0) printMessage(`From the file's name: ${asFlags(Object.fromEntries(used))}`);
  return { declared: hints, nameWarnings: (fixes: CliSettings = {}) => fromName.notes({ ...cliSettings, ...fixes }) };
}

/** Opens a clip. If the hints do not specify its format and size, throws an error that lists guesses. */
export async function openOrListCandidates(source: ByteSource, hints: Hints): Promise<Clip> {
  try {
    return await openClip(source, hints);
  } catch (error) {
    if (!(error instanceof SourceError && error.code === 'needs-format')) throw error;
    const message = `${error.message} Give --format and --size, or --format-from.`;
    // The guesser would take an array's header for pixels.
    if (isSelfDescribing(await detectContainer(source, hints.skip))) throw new Error(message);
    throw new ErrorWithAdvice(message, [
      ...(await candidateLines(source, hints)),
      'Add --auto to use the first candidate, or open the file with v4l2-canvas view to compare them by eye.',
    ]);
  }
}
