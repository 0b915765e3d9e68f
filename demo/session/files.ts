// Maintains the list of files. The files that the command serves come first, followed by those that the user dropped or
// chose.

import type { ServedSources } from '../sources/served.js';
import type { SourceEntry } from '../sources/source.js';
import { nextPoll } from '../sources/watch-entry.js';
import { switchSource } from './saved-sources.js';
import { messageOf, type Session, type Viewer } from './session.js';

const { compare: compareNames } = new Intl.Collator('en', { numeric: true });
const compareEntries = (a: SourceEntry, b: SourceEntry) =>
  Number(b.served) - Number(a.served) || compareNames(a.name, b.name);

export const entryNamed = ({ files }: Session, name: string | undefined) => files?.find((entry) => entry.name === name);

/** Replaces the list. If two entries have the same name, the later one is kept. */
function setFiles(viewer: Viewer, entries: readonly SourceEntry[]): void {
  viewer.set({ files: [...new Map(entries.map((entry) => [entry.name, entry])).values()].sort(compareEntries) });
}

/**
 * Adds local files to the list and shows the first. A file replaces any local file with the same name, and so takes
 * over its settings.
 */
export function openFiles(viewer: Viewer, entries: readonly SourceEntry[]): void {
  const session = viewer.state;
  const served = new Set(session.files?.filter((entry) => entry.served).map(({ name }) => name));
  const added = entries.map((entry) => (served.has(entry.name) ? { ...entry, name: `local/${entry.name}` } : entry));
  const names = added.sort(compareEntries).map(({ name }) => name);
  setFiles(viewer, [...(session.files ?? []), ...added]);

  // A new version of the right side's file stays on the right.
  const first = names.find((name) => name !== session.rightFile);
  if (first === undefined) return;
  if (session.source !== 'file' || entryNamed(session, session.file)) switchSource(viewer, 'file', first);
  // The link refers to a file that is not in the list, so its settings apply to whichever file the user opens.
  else if (!entryNamed(viewer.state, session.file)) viewer.set({ file: first });
}

/** Moves by `count` places in the list of files, wrapping around at either end. */
export function stepFiles(viewer: Viewer, count: number): void {
  const { files = [], source, file } = viewer.state;
  const index = files.findIndex(({ name }) => name === file);
  const next = files.at(index < 0 ? 0 : (index + (source === 'file' ? count : 0)) % files.length);
  if (next) switchSource(viewer, 'file', next.name);
}

/** Polls the command for its list of files. Resolves after the first poll. */
export async function watchServedFiles(viewer: Viewer, { first, list }: ServedSources): Promise<void> {
  viewer.set({ files: first ? [first] : [], file: first?.name });
  if (!list) return;
  let listed: SourceEntry[] = [];
  let lastError: string | undefined;

  function merge(): void {
    const { files = [], file, rightFile } = viewer.state;
    // A file that is being shown keeps its entry, even while it is missing from the server's list.
    const retained = files.filter(({ name, served }) => !served || name === file || name === rightFile);
    setFiles(viewer, [...listed, ...retained]);
    viewer.set({ file: file ?? listed[0]?.name });
  }

  async function refresh(): Promise<void> {
    try {
      const entries = await list?.();
      lastError = undefined;
      listed = entries ?? listed;
      const { files = [], file, rightFile } = viewer.state;
      const names = new Set([...listed.map(({ name }) => name), file, rightFile]);
      if (entries || files.some(({ name, served }) => served && !names.has(name))) merge();
    } catch (error) {
      if (lastError !== messageOf(error)) viewer.set({ notice: messageOf(error) });
      lastError = messageOf(error);
    }
  }

  const poll = (): Promise<void> => refresh().then(() => void nextPoll().then(poll));
  await poll();
}
