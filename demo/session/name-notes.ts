import { ambiguityNote } from '../../src/formats/index.js';
import { pick } from '../state/setting-strings.js';
import type { Session } from './session.js';

/** What is worth knowing of the formats' names and the file's. */
export function notesOnNames({ activeSource, resolved, rightSettings }: Session): string[] {
  const { settingStrings = {}, origins = {} } = resolved ?? {};
  const settingsFrom = (...wantedOrigins: string[]) =>
    pick(
      settingStrings,
      Object.keys(settingStrings).filter((name) => wantedOrigins.includes(origins[name] ?? '')),
    );
  // A driver's text and a guess use V4L2's names.
  const typedFormats = new Set([settingsFrom('user', 'flag')['pixel-format'], rightSettings?.['pixel-format']]);
  const notes = [...typedFormats].flatMap((name) => ambiguityNote(name) ?? []);
  try {
    return [...notes, ...(activeSource?.notes?.(settingsFrom('finding', 'user', 'pasted', 'flag')) ?? [])];
  } catch {
    // Whatever reads the bad text will report it.
    return notes;
  }
}
