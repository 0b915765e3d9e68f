import { isPlaying, type Viewer } from '../session/session.js';

/** While playing, figures that changed more often could not be read. */
export const PLAYING_INTERVAL_MS = 250;

/** Gives what asks for slow `work` to be done soon. It rests for at least twice as long as it took, so the page stays quick. */
export function throttle(viewer: Viewer, work: () => void): () => void {
  let timer = 0;
  let nextRunTime = 0;
  function run(): void {
    timer = 0;
    const startTime = performance.now();
    work();
    const endTime = performance.now();
    nextRunTime = endTime + Math.max(2 * (endTime - startTime), isPlaying(viewer.state) ? PLAYING_INTERVAL_MS : 0);
  }
  return () => {
    if (timer === 0) timer = window.setTimeout(run, nextRunTime - performance.now());
  };
}
