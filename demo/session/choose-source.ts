// Opens the sources that the user has chosen for the left and right sides.

import { sceneSource } from '../sources/scene.js';
import { captureSource } from '../sources/served.js';
import type { Source, SourceEntry } from '../sources/source.js';
import { watchEntry } from '../sources/watch-entry.js';
import { entryNamed } from './files.js';
import { startingState } from './saved-sources.js';
import type { Session, Viewer } from './session.js';

const CAPTURE: SourceEntry = { name: 'Driver capture', served: false, open: captureSource };

function leftEntry(session: Session): SourceEntry | undefined {
  if (session.source === 'file') return entryNamed(session, session.file);
  if (session.source === 'capture') return CAPTURE;
  return { name: 'Test scene', served: false, open: async () => sceneSource(session.trueSiting) };
}

/** Keeps `activeSource` and `rightSource` up to date with the user's choices, and with changes to their files. */
export function openChosenSources(viewer: Viewer): void {
  /** Returns a function that switches to watching another entry, and stops watching the previous one. */
  function createEntryWatcher(deliver: (source: Source | undefined) => void, isBusy: () => boolean) {
    let watchedEntry: SourceEntry | undefined;
    let stop: (() => void) | undefined;
    return (entry: SourceEntry | undefined) => {
      if (entry === watchedEntry) return;
      stop?.();
      if (entry?.name !== watchedEntry?.name) deliver(undefined);
      watchedEntry = entry;
      stop = entry && watchEntry(entry, deliver, isBusy);
    };
  }

  const watchLeft = createEntryWatcher(
    (activeSource) => {
      if (!activeSource) viewer.set({ sourceFrame: undefined });
      else if (viewer.state.isNewSource)
        viewer.set({ ...startingState(viewer.state, activeSource), isNewSource: false });
      viewer.set({ activeSource });
    },
    () => Boolean(viewer.state.isStarting),
  );
  const watchRight = createEntryWatcher(
    (rightSource) => viewer.set({ rightSource }),
    () => false,
  );

  viewer.watch(['source', 'file', 'trueSiting'], (session) => watchLeft(leftEntry(session)));
  viewer.watch(['files'], (session) => session.source === 'file' && watchLeft(leftEntry(session)));
  viewer.watch(['files', 'rightFile'], (session) => watchRight(entryNamed(session, session.rightFile)));
}
