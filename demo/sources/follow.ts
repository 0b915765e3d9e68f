import type { Entry, Source } from './source.js';

/** How often the command is asked what has changed. */
const POLL_MS = 400;

export const nextPoll = () => new Promise((done) => setTimeout(done, POLL_MS));

/**
 * Delivers an entry's source, and a new one whenever its file changes. While it cannot be opened, the source is one that
 * says why when it is started. Returns what stops it.
 *
 * @param isBusy Holds back the next version, so that a file that never rests is still shown.
 */
export function followEntry(entry: Entry, deliver: (source: Source) => void, isBusy: () => boolean): () => void {
  let stopped = false;

  async function follow(): Promise<void> {
    let source: Source | undefined;
    /** What was known of it stays, so that its settings do. */
    let last: Pick<Source, 'said' | 'told' | 'file' | 'guess'> | undefined;
    let fault: string | undefined;
    for (; !stopped; await nextPoll()) {
      if (source && !source.isCurrent) return;
      if (source && (isBusy() || (await source.isCurrent?.()))) continue;
      try {
        source = await entry.open();
        last = { said: source.said, told: source.told, file: source.file, guess: source.guess };
        fault = undefined;
        if (!stopped) deliver(source);
      } catch (error) {
        const fail = () => Promise.reject(error);
        if (!stopped && fault !== String(error))
          deliver({ name: entry.name, said: {}, ...last, start: fail, frames: fail });
        source = undefined;
        fault = String(error);
      }
    }
  }

  void follow();
  return () => {
    stopped = true;
  };
}
