// The list of files: those that the command serves, then those that were dropped or chosen.

import { nextPoll } from '../sources/follow.js';
import type { Served } from '../sources/served.js';
import type { Entry } from '../sources/source.js';
import { switchSource } from './memory.js';
import { messageOf, type Session, type Viewer } from './session.js';

const { compare } = new Intl.Collator('en', { numeric: true });
const inOrder = (a: Entry, b: Entry) => Number(b.served) - Number(a.served) || compare(a.name, b.name);

export const entryNamed = ({ files }: Session, name: string | undefined) => files?.find((each) => each.name === name);

/** Of two with one name, the later stays. */
function setFiles(viewer: Viewer, entries: readonly Entry[]): void {
  viewer.set({ files: [...new Map(entries.map((entry) => [entry.name, entry])).values()].sort(inOrder) });
}

/** Adds files from this machine and shows the first. A new dump of a listed name takes its place, and so its settings. */
export function openFiles(viewer: Viewer, entries: readonly Entry[]): void {
  const { now } = viewer;
  const served = new Set(now.files?.filter((entry) => entry.served).map(({ name }) => name));
  const added = entries.map((entry) => (served.has(entry.name) ? { ...entry, name: `local/${entry.name}` } : entry));
  const names = added.sort(inOrder).map(({ name }) => name);
  setFiles(viewer, [...(now.files ?? []), ...added]);

  // A new dump of the file on the right stays there.
  const first = names.find((name) => name !== now.compareFile);
  if (first === undefined) return;
  if (now.source !== 'file' || entryNamed(now, now.file)) switchSource(viewer, 'file', first);
  // A link was waiting for a file, and its settings are for whichever comes.
  else if (!entryNamed(viewer.now, now.file)) viewer.set({ file: first });
}

/** Shows the file so many places on in the list, going round at its ends. */
export function stepFiles(viewer: Viewer, count: number): void {
  const { files = [], source, file } = viewer.now;
  const at = files.findIndex(({ name }) => name === file);
  const next = files.at(at < 0 ? 0 : (at + (source === 'file' ? count : 0)) % files.length);
  if (next) switchSource(viewer, 'file', next.name);
}

/** Keeps the list in step with the command's. Resolves once it has been read for the first time. */
export async function followServed(viewer: Viewer, { first, list }: Served): Promise<void> {
  viewer.set({ files: first ? [first] : [], file: first?.name });
  if (!list) return;
  let listed: Entry[] = [];
  let fault: string | undefined;

  function merge(): void {
    const { files = [], file, compareFile } = viewer.now;
    // One that is in use stays as it is, even while it is gone.
    const kept = files.filter(({ name, served }) => !served || name === file || name === compareFile);
    setFiles(viewer, [...listed, ...kept]);
    viewer.set({ file: file ?? listed[0]?.name });
  }

  async function refresh(): Promise<void> {
    try {
      const entries = await list?.();
      fault = undefined;
      listed = entries ?? listed;
      const { files = [], file, compareFile } = viewer.now;
      const names = new Set([...listed.map(({ name }) => name), file, compareFile]);
      if (entries || files.some(({ name, served }) => served && !names.has(name))) merge();
    } catch (error) {
      if (fault !== messageOf(error)) viewer.set({ notice: messageOf(error) });
      fault = messageOf(error);
    }
  }

  const poll = (): Promise<void> => refresh().then(() => void nextPoll().then(poll));
  await poll();
}
