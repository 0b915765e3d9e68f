// Opens an entry of the file list, and reopens it whenever its file changes.

import type { Source, SourceEntry } from './source.js';

/** The interval at which the viewer polls the command for changes. */
const POLL_MS = 400;

export const nextPoll = () => new Promise((resolve) => setTimeout(resolve, POLL_MS));

/**
 * Delivers an entry's source, and a new source whenever the file changes. If the file cannot be opened, this delivers a
 * placeholder source whose `start` rejects with the error. Returns a function that stops the watching.
 *
 * @param isBusy While this returns true, the next version is postponed, so that a file that changes continuously still
 * gets shown.
 */
export function watchEntry(entry: SourceEntry, deliver: (source: Source) => void, isBusy: () => boolean): () => void {
  let isStopped = false;

  async function watch(): Promise<void> {
    let source: Source | undefined;
    /** The placeholder source reuses these properties, so that the settings survive while the file is unreadable. */
    let lastKnown: Pick<Source, 'settingLayers' | 'commandLine' | 'file' | 'guess'> | undefined;
    let lastError: string | undefined;
    for (; !isStopped; await nextPoll()) {
      if (source && !source.isCurrent) return;
      if (source && (isBusy() || (await source.isCurrent?.()))) continue;
      try {
        source = await entry.open();
        lastKnown = {
          settingLayers: source.settingLayers,
          commandLine: source.commandLine,
          file: source.file,
          guess: source.guess,
        };
        lastError = undefined;
        if (!isStopped) deliver(source);
      } catch (error) {
        const fail = () => Promise.reject(error);
        if (!isStopped && lastError !== String(error))
          deliver({ name: entry.name, settingLayers: {}, ...lastKnown, start: fail, openFrames: fail });
        source = undefined;
        lastError = String(error);
      }
    }
  }

  void watch();
  return () => {
    isStopped = true;
  };
}
