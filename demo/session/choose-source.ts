import { followEntry } from '../sources/follow.js';
import { sceneSource } from '../sources/scene.js';
import { captureSource } from '../sources/served.js';
import type { Entry, Source } from '../sources/source.js';
import { entryNamed } from './files.js';
import { startingState } from './memory.js';
import type { Session, Viewer } from './session.js';

const CAPTURE: Entry = { name: 'Driver capture', served: false, open: captureSource };

function leftEntry(now: Session): Entry | undefined {
  if (now.source === 'file') return entryNamed(now, now.file);
  if (now.source === 'capture') return CAPTURE;
  return { name: 'Test scene', served: false, open: async () => sceneSource(now.trueSiting) };
}

/** Keeps `active` the source that the user has chosen, and `other` the file that it is compared with, as they are now. */
export function followSourceChoice(viewer: Viewer): void {
  /** Gives what changes the entry that is followed. */
  function follower(deliver: (source: Source | undefined) => void, isBusy: () => boolean) {
    let followed: Entry | undefined;
    let stop: (() => void) | undefined;
    return (entry: Entry | undefined) => {
      if (entry === followed) return;
      stop?.();
      if (entry?.name !== followed?.name) deliver(undefined);
      followed = entry;
      stop = entry && followEntry(entry, deliver, isBusy);
    };
  }

  const followLeft = follower(
    (active) => {
      if (!active) viewer.set({ shot: undefined });
      else if (viewer.now.isNew) viewer.set({ ...startingState(viewer.now, active), isNew: false });
      viewer.set({ active });
    },
    () => Boolean(viewer.now.starting),
  );
  const followRight = follower(
    (other) => viewer.set({ other }),
    () => false,
  );

  viewer.watch(['source', 'file', 'trueSiting'], (now) => followLeft(leftEntry(now)));
  viewer.watch(['files'], (now) => now.source === 'file' && followLeft(leftEntry(now)));
  viewer.watch(['files', 'compareFile'], (now) => followRight(entryNamed(now, now.compareFile)));
}
