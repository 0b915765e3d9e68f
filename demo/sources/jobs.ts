// The slow work that is done off the page's thread: guessing what bytes are, and what is wrong with them.

import { analyzeFile, analyzeFrame } from '../../src/analysis/findings/index.js';
import { guessFormats, type KnownLayout } from '../../src/analysis/guess/index.js';
import type { ByteSource } from '../../src/readers/index.js';
import type { Frame } from '../../src/types.js';
import type { Said } from '../state/setting-strings.js';

/** Each takes plain data, and the bytes of the file that it is about. */
const JOBS = {
  guess: (known: KnownLayout & { skip: number }, bytes: ByteSource) => guessFormats(bytes, known),
  examine: ({ said, index }: { said: Said; index: number }, bytes: ByteSource) => analyzeFile(bytes, said, index),
  examineFrame: (frame: Frame & Said) => analyzeFrame(frame),
};

export type JobName = keyof typeof JOBS;
export type Input<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[0];
export type Output<Name extends JobName> = Awaited<ReturnType<(typeof JOBS)[Name]>>;

export const doJob = <Name extends JobName>(name: Name, input: Input<Name>, bytes: ByteSource) =>
  JOBS[name](input as never, bytes) as Promise<Output<Name>>;

/** The worker asks the page for bytes as it needs them, since only the page can read a served version or a dropped file. */
export type ToWorker = { name: JobName; input: Input<JobName>; size: number } | { id: number; bytes: Uint8Array };
export type FromWorker = { id: number; offset: number; length: number } | { output: unknown } | { error: unknown };
