import { ambiguityNote } from '../../src/formats/index.js';
import { pick } from '../state/setting-strings.js';
import type { Session } from './session.js';

/** Returns notes about ambiguous format names, and about doubtful hints in the file's name. */
export function notesOnNames({ activeSource, resolved, rightSettings }: Session): string[] {
  const { settingStrings = {}, origins = {} } = resolved ?? {};
  const settingsFrom = (...wantedOrigins: string[]) =>
    pick(
      settingStrings,
      Object.keys(settingStrings).filter((name) => wantedOrigins.includes(origins[name] ?? '')),
    );
  // Only names that the user typed can be ambiguous. Pasted v4l2-ctl output and guesses always use V4L2's names.
  const typedFormats = new Set([settingsFrom('user', 'flag')['pixel-format'], rightSettings?.['pixel-format']]);
  const notes = [...typedFormats].flatMap((name) => ambiguityNote(name) ?? []);
  try {
    return [...notes, ...(activeSource?.notes?.(settingsFrom('finding', 'user', 'pasted', 'flag')) ?? [])];
  } catch {
    // An invalid value is reported by the code that uses the settings.
    return notes;
  }
}
