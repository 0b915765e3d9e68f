import type { Backend } from '../../src/index.js';
import { messageOf } from '../session/session.js';
import { compareBackend, hasPassed, type Outcome } from './compare.js';
import { describeMachine } from './machine.js';
import { printOutcome, printTimes, printVerdict } from './report.js';
import { timeBackend } from './timing.js';

const GPU_BACKENDS = ['webgl2', 'webgpu', 'webgpu-compute'] as const;

/** The part of a back end's turn that comparing takes, roughly. */
const COMPARING = 0.8;

export interface CheckOptions {
  signal: AbortSignal;
  /** Whether the viewer's own picture competes for the machine. */
  playing: boolean;
  /** `share` goes from 0 to 1. */
  progress(doing: string, share: number): void;
  /** Adds a paragraph to the report. */
  print(text: string): void;
}

/** Compares each GPU back end with the CPU, and times those that are right. Resolves to a verdict of one line. */
export async function checkGpu({ signal, playing, progress, print }: CheckOptions): Promise<string> {
  print(await describeMachine(signal));
  const outcomes: Outcome[] = [];
  const times = new Map<Backend, number[]>();
  const turns = GPU_BACKENDS.length + 1 - COMPARING;

  for (const [turn, backend] of GPU_BACKENDS.entries()) {
    const advance = (share: number) => progress(`Checking ${backend}…`, (turn + COMPARING * share) / turns);
    const outcome = await compareBackend(backend, signal, advance);
    if (hasPassed(outcome)) {
      progress(`Timing ${backend}…`, (turn + COMPARING) / turns);
      try {
        times.set(backend, await timeBackend(backend, signal));
      } catch (error) {
        signal.throwIfAborted();
        outcome.stopped = `Stopped while being timed: ${messageOf(error)}`;
      }
    }
    outcomes.push(outcome);
    print(printOutcome(outcome));
  }

  progress('Timing the CPU…', GPU_BACKENDS.length / turns);
  times.set('cpu', await timeBackend('cpu', signal));
  print(printTimes(times, playing));
  return printVerdict(outcomes);
}
