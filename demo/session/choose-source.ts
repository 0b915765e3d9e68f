import { sceneSource } from '../sources/scene.js';
import { captureSource } from '../sources/served.js';
import type { Source } from '../sources/source.js';
import { messageOf, type Session, type Viewer } from './session.js';

async function sourceOf({ source, file, trueSiting }: Session): Promise<Source | undefined> {
  return source === 'scene' ? sceneSource(trueSiting) : source === 'capture' ? captureSource() : file;
}

/** Keeps `active` the source that the user has chosen. */
export function followSourceChoice(viewer: Viewer): void {
  let turns = 0;
  let shown = '';
  viewer.watch(['source', 'file', 'trueSiting'], async (now) => {
    const turn = ++turns;
    // Another source's picture must not stand in for this one's.
    const identity = `${now.source} ${now.source === 'file' && now.file?.name}`;
    if (identity !== shown) viewer.set({ active: undefined, shot: undefined });
    shown = identity;
    try {
      const active = await sourceOf(now);
      if (turn === turns) viewer.set({ active });
    } catch (error) {
      if (turn === turns) viewer.set({ sourceProblem: messageOf(error) });
    }
  });
}
