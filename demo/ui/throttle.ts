// Limits how often slow updates, such as the histogram, run.

import { effect, type ReadonlySignal } from '@preact/signals-core';

/** The shortest interval between updates during playback. Numbers that changed faster would be unreadable. */
export const PLAYING_INTERVAL_MS = 250;

/**
 * Like `effect`, for slow work. When a signal that `read` uses changes, `work` runs later with the latest result. After
 * each run there is a pause of at least twice the run's duration, so that the page stays responsive.
 */
export function throttledEffect<T>(isPlaying: ReadonlySignal<boolean>, read: () => T, work: (input: T) => void): void {
  let input: T;
  let timer = 0;
  let nextRunTime = 0;
  function run(): void {
    timer = 0;
    const startTime = performance.now();
    work(input);
    const endTime = performance.now();
    nextRunTime = endTime + Math.max(2 * (endTime - startTime), isPlaying.peek() ? PLAYING_INTERVAL_MS : 0);
  }
  effect(() => {
    input = read();
    if (timer === 0) timer = window.setTimeout(run, nextRunTime - performance.now());
  });
}
