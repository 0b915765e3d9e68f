// The slow work that is done off the page's thread: guessing what bytes are, and what is wrong with them.

import { analyzeFile, analyzeFrame } from '../../src/analysis/findings/index.js';
import { guessFormats, type KnownLayout } from '../../src/analysis/guess/index.js';
import type { ByteSource } from '../../src/readers/index.js';
import type { Frame } from '../../src/types.js';
import type { DeclaredSettings } from '../state/setting-strings.js';

/** Each takes plain data, and the bytes of the file that it is about. */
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

/** The worker asks the page for bytes as it needs them, since only the page can read a served version or a dropped file. */
export type ToWorker = { name: TaskName; input: TaskInput<TaskName>; size: number } | { id: number; bytes: Uint8Array };
export type FromWorker = { id: number; offset: number; length: number } | { output: unknown } | { error: unknown };
