import { ambiguityNote } from '../../src/formats/index.js';
import { pick } from '../state/setting-strings.js';
import type { Session } from './session.js';

/** What is worth knowing of the formats' names and the file's. */
export function notesOnNames({ active, resolved, compare }: Session): string[] {
  const { texts = {}, origins = {} } = resolved ?? {};
  const saidBy = (...who: string[]) =>
    pick(
      texts,
      Object.keys(texts).filter((name) => who.includes(origins[name] ?? '')),
    );
  // A driver's text and a guess use V4L2's names.
  const typed = new Set([saidBy('user', 'flag')['pixel-format'], compare?.['pixel-format']]);
  const notes = [...typed].flatMap((name) => ambiguityNote(name) ?? []);
  try {
    return [...notes, ...(active?.notes?.(saidBy('finding', 'user', 'pasted', 'flag')) ?? [])];
  } catch {
    // Whatever reads the bad text will report it.
    return notes;
  }
}
