// The entry point of "Check this GPU", which tests the library on the user's own hardware. The viewer loads it on
// demand.

import type { Backend } from '../../src/index.js';
import { messageOf } from '../session/signals.js';
import { type BackendResult, compareBackend, hasPassed } from './compare.js';
import { printBackendResult, printSummary, printTimes } from './report.js';
import { describeSystem } from './system-info.js';
import { timeBackend } from './timing.js';

const GPU_BACKENDS = ['webgl2', 'webgpu', 'webgpu-compute'] as const;

/** The approximate fraction of each back end's time that is spent comparing. The rest is spent timing. */
const COMPARE_FRACTION = 0.8;

export interface CheckOptions {
  signal: AbortSignal;
  /** Whether the viewer is playing, which competes for the CPU and GPU and so affects the timings. */
  isPlaying: boolean;
  /** Reports the current step. `fraction` runs from 0 to 1. */
  progress(message: string, fraction: number): void;
  /** Adds a paragraph to the report. */
  print(text: string): void;
}

/** Compares each GPU back end with the CPU, and times those that pass. Resolves to a one-line summary. */
export async function checkGpu({ signal, isPlaying, progress, print }: CheckOptions): Promise<string> {
  print(await describeSystem(signal));
  const backendResults: BackendResult[] = [];
  const times = new Map<Backend, number[]>();
  const totalSteps = GPU_BACKENDS.length + 1 - COMPARE_FRACTION;

  for (const [step, backend] of GPU_BACKENDS.entries()) {
    const advance = (fraction: number) =>
      progress(`Checking ${backend}…`, (step + COMPARE_FRACTION * fraction) / totalSteps);
    const backendResult = await compareBackend(backend, signal, advance);
    if (hasPassed(backendResult)) {
      progress(`Timing ${backend}…`, (step + COMPARE_FRACTION) / totalSteps);
      try {
        times.set(backend, await timeBackend(backend, signal));
      } catch (error) {
        signal.throwIfAborted();
        backendResult.stopReason = `Stopped while being timed: ${messageOf(error)}`;
      }
    }
    backendResults.push(backendResult);
    print(printBackendResult(backendResult));
  }

  progress('Timing the CPU…', GPU_BACKENDS.length / totalSteps);
  times.set('cpu', await timeBackend('cpu', signal));
  print(printTimes(times, isPlaying));
  return printSummary(backendResults);
}
