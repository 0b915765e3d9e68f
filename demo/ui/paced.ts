import { isPlaying, type Viewer } from '../session/session.js';

/** While playing, figures that changed more often could not be read. */
export const PLAYING_INTERVAL_MS = 250;

/** Gives what asks for slow `work` to be done soon. It rests for at least twice as long as it took, so the page stays quick. */
export function paced(viewer: Viewer, work: () => void): () => void {
  let timer = 0;
  let restsUntil = 0;
  function run(): void {
    timer = 0;
    const began = performance.now();
    work();
    const ended = performance.now();
    restsUntil = ended + Math.max(2 * (ended - began), isPlaying(viewer.now) ? PLAYING_INTERVAL_MS : 0);
  }
  return () => {
    if (timer === 0) timer = window.setTimeout(run, restsUntil - performance.now());
  };
}
