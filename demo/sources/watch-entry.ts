import type { Source, SourceEntry } from './source.js';

/** How often the command is asked what has changed. */
const POLL_MS = 400;

export const nextPoll = () => new Promise((resolve) => setTimeout(resolve, POLL_MS));

/**
 * Delivers an entry's source, and a new one whenever its file changes. While it cannot be opened, the source is one that
 * says why when it is started. Returns what stops it.
 *
 * @param isBusy Holds back the next version, so that a file that never rests is still shown.
 */
export function watchEntry(entry: SourceEntry, deliver: (source: Source) => void, isBusy: () => boolean): () => void {
  let isStopped = false;

  async function watch(): Promise<void> {
    let source: Source | undefined;
    /** What was known of it stays, so that its settings do. */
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
