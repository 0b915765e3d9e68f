// Small additions to @preact/signals-core, which holds all of the viewer's state.

import { computed, effect, type ReadonlySignal, type Signal } from '@preact/signals-core';

/**
 * Makes an object's signals read-only for the compiler. Each module that owns state returns it through this function,
 * so that the module's own methods are the only writers.
 */
export const withReadonlySignals = <T extends object>(owner: T) =>
  owner as { readonly [Key in keyof T]: T[Key] extends Signal<infer Value> ? ReadonlySignal<Value> : T[Key] };

/** Like `computed`, but an object that equals the previous one does not count as a change. */
export function computedByValue<T>(
  compute: () => T,
  keyOf: (value: T) => unknown = (value) => JSON.stringify(value),
): ReadonlySignal<T> {
  let last: { key: unknown; value: T } | undefined;
  return computed(() => {
    const value = compute();
    const key = keyOf(value);
    if (!last || last.key !== key) last = { key, value };
    return last.value;
  });
}

/** Like `effect`, for asynchronous work. The signal aborts when the effect runs again or is stopped. */
export const abortableEffect = (start: (abort: AbortSignal) => unknown) =>
  effect(() => {
    const controller = new AbortController();
    start(controller.signal);
    return () => controller.abort();
  });

/**
 * Returns a function that runs `task` on one request at a time. Of the requests that arrive meanwhile, only the last is
 * run. Unlike cancelling, this still gives results when requests arrive faster than the task can finish.
 */
export function latestOnly<Request>(task: (request: Request) => Promise<void>): (request: Request) => void {
  let waiting: [Request] | undefined;
  let isRunning = false;
  return async (request) => {
    waiting = [request];
    if (isRunning) return;
    isRunning = true;
    // Leave the caller's effect first, so that it does not subscribe to whatever the task reads.
    await undefined;
    while (waiting) {
      const [next] = waiting;
      waiting = undefined;
      await task(next);
    }
    isRunning = false;
  };
}

/** Resolves once `condition`, which reads signals, is true. */
export async function until(condition: () => boolean): Promise<void> {
  let stop: (() => void) | undefined;
  await new Promise<void>((resolve) => {
    stop = effect(() => {
      if (condition()) resolve();
    });
  });
  stop?.();
}

export const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

export const messageOf = (error: unknown) => (error instanceof Error ? error.message : String(error));
