// The list of files: those that the command serves, then those that were dropped or chosen.

import type { ServedSources } from '../sources/served.js';
import type { SourceEntry } from '../sources/source.js';
import { nextPoll } from '../sources/watch-entry.js';
import { switchSource } from './saved-sources.js';
import { messageOf, type Session, type Viewer } from './session.js';

const { compare: compareNames } = new Intl.Collator('en', { numeric: true });
const compareEntries = (a: SourceEntry, b: SourceEntry) =>
  Number(b.served) - Number(a.served) || compareNames(a.name, b.name);

export const entryNamed = ({ files }: Session, name: string | undefined) => files?.find((entry) => entry.name === name);

/** Of two with one name, the later stays. */
function setFiles(viewer: Viewer, entries: readonly SourceEntry[]): void {
  viewer.set({ files: [...new Map(entries.map((entry) => [entry.name, entry])).values()].sort(compareEntries) });
}

/** Adds files from this machine and shows the first. A new dump of a listed name takes its place, and so its settings. */
export function openFiles(viewer: Viewer, entries: readonly SourceEntry[]): void {
  const session = viewer.state;
  const served = new Set(session.files?.filter((entry) => entry.served).map(({ name }) => name));
  const added = entries.map((entry) => (served.has(entry.name) ? { ...entry, name: `local/${entry.name}` } : entry));
  const names = added.sort(compareEntries).map(({ name }) => name);
  setFiles(viewer, [...(session.files ?? []), ...added]);

  // A new dump of the file on the right stays there.
  const first = names.find((name) => name !== session.rightFile);
  if (first === undefined) return;
  if (session.source !== 'file' || entryNamed(session, session.file)) switchSource(viewer, 'file', first);
  // A link was waiting for a file, and its settings are for whichever comes.
  else if (!entryNamed(viewer.state, session.file)) viewer.set({ file: first });
}

/** Shows the file so many places on in the list, going round at its ends. */
export function stepFiles(viewer: Viewer, count: number): void {
  const { files = [], source, file } = viewer.state;
  const index = files.findIndex(({ name }) => name === file);
  const next = files.at(index < 0 ? 0 : (index + (source === 'file' ? count : 0)) % files.length);
  if (next) switchSource(viewer, 'file', next.name);
}

/** Keeps the list in step with the command's. Resolves once it has been read for the first time. */
export async function watchServedFiles(viewer: Viewer, { first, list }: ServedSources): Promise<void> {
  viewer.set({ files: first ? [first] : [], file: first?.name });
  if (!list) return;
  let listed: SourceEntry[] = [];
  let lastError: string | undefined;

  function merge(): void {
    const { files = [], file, rightFile } = viewer.state;
    // One that is in use stays as it is, even while it is gone.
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
