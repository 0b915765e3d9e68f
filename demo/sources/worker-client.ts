// Runs slow tasks in a web worker, and serves the worker's requests for bytes.

import { type ByteSource, bytesSource } from '../../src/readers/index.js';
import {
  type FromWorker,
  runTask,
  type TaskInput,
  type TaskName,
  type TaskOutput,
  type ToWorker,
} from './worker-tasks.js';

/** A finished worker, kept for the next task. If there is none, a task starts its own worker rather than wait. */
let idleWorker: Worker | undefined;

/**
 * Runs a task in a worker, so that the page stays responsive. The task runs on the main thread only if no worker
 * starts, for example because the server has stopped.
 */
export async function runInWorker<Name extends TaskName>(
  name: Name,
  input: TaskInput<Name>,
  source: ByteSource = bytesSource(new Uint8Array()),
  signal?: AbortSignal,
): Promise<TaskOutput<Name>> {
  signal?.throwIfAborted();
  if (typeof Worker === 'undefined') return runTask(name, input, source);
  const worker = idleWorker ?? new Worker(new URL('./analysis-worker.ts', import.meta.url), { type: 'module' });
  idleWorker = undefined;
  const send = (message: ToWorker) => worker.postMessage(message);
  let isReusable = false;
  try {
    return await new Promise<TaskOutput<Name>>((resolve, reject) => {
      signal?.addEventListener('abort', () => reject(signal.reason));
      worker.onerror = () => resolve(runTask(name, input, source));
      worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
        if ('id' in data) source.read(data.offset, data.length).then((bytes) => send({ id: data.id, bytes }), reject);
        else if ('error' in data) reject(data.error);
        else {
          isReusable = true;
          resolve(data.output as TaskOutput<Name>);
        }
      };
      send({ name, input, size: source.size });
    });
  } finally {
    if (isReusable && !idleWorker) idleWorker = worker;
    else worker.terminate();
  }
}
