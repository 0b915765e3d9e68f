// Limits how often slow updates, such as the histogram, run.

import { isPlaying, type Viewer } from '../session/session.js';

/** The shortest interval between updates during playback. Numbers that changed faster would be unreadable. */
export const PLAYING_INTERVAL_MS = 250;

/**
 * Returns a function that schedules `work`. After each run there is a pause of at least twice the run's duration, so
 * that the page stays responsive.
 */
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
