import { doJob, type FromWorker, type ToWorker } from './jobs.js';

const tell = (message: FromWorker) => postMessage(message);
const waiting = new Map<number, (bytes: Uint8Array) => void>();
let reads = 0;

const read = (offset: number, length: number) =>
  new Promise<Uint8Array>((resolve) => {
    waiting.set(++reads, resolve);
    tell({ id: reads, offset, length });
  });

addEventListener('message', ({ data }: MessageEvent<ToWorker>) => {
  if ('bytes' in data) {
    waiting.get(data.id)?.(data.bytes);
    waiting.delete(data.id);
    return;
  }
  doJob(data.name, data.input, { size: data.size, read }).then(
    (output) => tell({ output }),
    (error: unknown) => tell({ error }),
  );
});
