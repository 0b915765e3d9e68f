// Finds the text file that describes a dump: the saved output of `v4l2-ctl --get-fmt-video`. The rule is the same for a
// folder that the command serves and for files that the user drops.

import { findFormat } from '../../src/index.js';
import { inferPacking, parseFormatText } from '../../src/readers/index.js';
import { type SettingStrings, toSettingStrings } from '../state/setting-strings.js';

export interface Description {
  /** The text file's name. */
  name: string;
  settings: SettingStrings;
}

/** Only so many text files of a folder are read in search of the one that describes all of its dumps. */
const MAX_SHARED_TEXTS = 8;

/** A file with such a name is never listed as a capture. */
export const isTextName = (name: string) => /\.(txt|log)$/i.test(name);

const stemOf = (name: string) => name.replace(/\.[^./]*$/, '');
const folderOf = (name: string) => name.slice(0, name.lastIndexOf('/') + 1);

/** @throws if the text does not describe a format. */
export function parseDescription(text: string): { settings: SettingStrings; note: string | undefined } {
  const { format, notes } = inferPacking(parseFormatText(text));
  return { settings: toSettingStrings(format), note: notes[0] };
}

/**
 * Returns a dump's description. That is the text file with the dump's own name, such as `a.txt` for `a.raw`, or else
 * the folder's only description that belongs to no single dump.
 */
export async function findDescription(
  dump: string,
  { dumps, texts }: { dumps: readonly string[]; texts: readonly string[] },
  readText: (name: string) => Promise<string>,
): Promise<Description | undefined> {
  const stems = new Set(dumps.map(stemOf));
  const own = texts.filter((name) => stemOf(name) === stemOf(dump));
  const shared = texts.filter((name) => folderOf(name) === folderOf(dump) && !stems.has(stemOf(name)));
  for (const names of [own, shared.length > MAX_SHARED_TEXTS ? [] : shared]) {
    // A folder may hold other text too, such as notes, so a file that cannot be parsed is passed over.
    const parsed = await Promise.allSettled(
      names.map(async (name) => ({ name, settings: parseDescription(await readText(name)).settings })),
    );
    const found = parsed.flatMap((result) => (result.status === 'fulfilled' ? [result.value] : []));
    if (found.length === 1) return found[0];
  }
  return undefined;
}

/** A description is for a dump only if the dump's name does not contradict it. */
export function agreesWith({ settings }: Description, nameSettings: SettingStrings): boolean {
  const canonical = (name: string, text: string) => (name === 'pixel-format' ? findFormat(text)?.name : text);
  return Object.entries(nameSettings).every(([name, text]) => {
    const described = settings[name];
    return described === undefined || canonical(name, described) === canonical(name, text);
  });
}
