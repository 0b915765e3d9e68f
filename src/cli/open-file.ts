// Opens a file for `inspect` and `convert`. Missing settings are taken from the file's name, and if the format is still
// unknown, the error lists the guesser's candidates.

import { rawFramesOf } from '../analysis/guess/dump.js';
import { guessFormats } from '../analysis/guess/guess.js';
import type { ByteSource } from '../readers/byte-source.js';
import { type Clip, openClip, SourceError } from '../readers/clip.js';
import { readHintsFromName } from '../readers/file-name.js';
import { type Hints, mergeHints } from '../readers/hints.js';
import { asFlags, type CliSettings } from './flags.js';
import { alignColumns, ErrorWithAdvice, printMessage } from './terminal.js';

export const NO_PICTURE =
  'No format could be guessed, because the likeliest ones give no picture. ' +
  'The data may be compressed, or may be only noise or a dark frame.';

/**
 * Returns the guesses and what to do with them, or nothing for a file with a header, which would be taken for pixels.
 */
async function guessLines(file: ByteSource, hints: Hints): Promise<string[]> {
  const frames = await rawFramesOf(file, hints.skip);
  if (!frames) return [];
  const guesses = await guessFormats(frames.source, { ...hints, skip: frames.start });
  if (!guesses[0]?.isPicture) return [NO_PICTURE];
  const rows = guesses.map(({ format, frames: count, isPicture }) => {
    const notes = [frames.isWholeFile && `${count} frame${count === 1 ? '' : 's'}`, !isPicture && 'no picture'].filter(
      Boolean,
    );
    return [`  ${asFlags(format)}`, notes.length > 0 ? `# ${notes.join(', ')}` : ''];
  });
  return [
    'Candidates, the likeliest first:',
    ...alignColumns(rows),
    'Add --auto to use the first candidate, or open the file with v4l2-canvas view to compare them by eye.',
  ];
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
    throw new ErrorWithAdvice(
      `${error.message} Give --format and --size, or --format-from.`,
      await guessLines(source, hints),
    );
  }
}
