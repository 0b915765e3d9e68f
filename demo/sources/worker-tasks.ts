// The slow tasks that run in a web worker (guessing a format and analysing a frame), and the messages between the page
// and the worker.

import { analyzeFile, analyzeFrame } from '../../src/analysis/findings/index.js';
import { guessFormats, type KnownLayout } from '../../src/analysis/guess/index.js';
import type { ByteSource } from '../../src/readers/index.js';
import type { Frame } from '../../src/types.js';
import type { DeclaredSettings } from '../state/setting-strings.js';

/** Each task takes an input that can be posted to a worker and, if it reads a file, that file's bytes. */
const TASKS = {
  guess: (knownSettings: KnownLayout & { skip: number }, bytes: ByteSource) => guessFormats(bytes, knownSettings),
  analyze: ({ settings, index }: { settings: DeclaredSettings; index: number }, bytes: ByteSource) =>
    analyzeFile(bytes, settings, index),
  analyzeFrame: (frame: Frame & DeclaredSettings) => analyzeFrame(frame),
};

export type TaskName = keyof typeof TASKS;
export type TaskInput<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[0];
export type TaskOutput<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;

export const runTask = <Name extends TaskName>(name: Name, input: TaskInput<Name>, bytes: ByteSource) =>
  TASKS[name](input as never, bytes) as Promise<TaskOutput<Name>>;

/**
 * The worker requests bytes from the page, because only the page can read a dropped file or a specific version of a
 * served file.
 */
export type ToWorker = { name: TaskName; input: TaskInput<TaskName>; size: number } | { id: number; bytes: Uint8Array };
export type FromWorker = { id: number; offset: number; length: number } | { output: unknown } | { error: unknown };
