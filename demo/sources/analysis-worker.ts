// The web worker that guesses formats and analyses frames. It runs the tasks in `worker-tasks.ts`, and asks the page
// for the file's bytes as it needs them.

import { type FromWorker, runTask, type ToWorker } from './worker-tasks.js';

const send = (message: FromWorker) => postMessage(message);
const pendingReads = new Map<number, (bytes: Uint8Array) => void>();
let lastReadId = 0;

const read = (offset: number, length: number) =>
  new Promise<Uint8Array>((resolve) => {
    pendingReads.set(++lastReadId, resolve);
    send({ id: lastReadId, offset, length });
  });

addEventListener('message', ({ data }: MessageEvent<ToWorker>) => {
  if ('bytes' in data) {
    pendingReads.get(data.id)?.(data.bytes);
    pendingReads.delete(data.id);
    return;
  }
  runTask(data.name, data.input, { size: data.size, read }).then(
    (output) => send({ output }),
    (error: unknown) => send({ error }),
  );
});
