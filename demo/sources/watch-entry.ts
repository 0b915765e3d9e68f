// Opens an entry of the file list, and reopens it whenever its file changes.

import type { Source, SourceEntry } from './source.js';

/** The interval at which the viewer polls the command for changes. */
const POLL_MS = 400;

export const nextPoll = () => new Promise((resolve) => setTimeout(resolve, POLL_MS));

interface Watcher {
  /** Receives each version of the file. */
  onOpen(source: Source): void;
  /** Receives the error of each failed attempt. The attempts go on, because the file may come back. */
  onError(error: unknown): void;
  /** While this is true the next version is postponed, so that a file that changes continuously still gets shown. */
  isBusy(): boolean;
}

export async function watchEntry(entry: SourceEntry, watcher: Watcher, signal: AbortSignal): Promise<void> {
  let source: Source | undefined;
  for (; !signal.aborted; await nextPoll()) {
    if (source && !source.isCurrent) return;
    if (source && (watcher.isBusy() || (await source.isCurrent?.()))) continue;
    source = await entry.open().catch((error: unknown) => {
      if (!signal.aborted) watcher.onError(error);
      return undefined;
    });
    if (source && !signal.aborted) watcher.onOpen(source);
  }
}
