import { type ByteSource, bytesSource } from '../../src/readers/index.js';
import { doJob, type FromWorker, type Input, type JobName, type Output, type ToWorker } from './jobs.js';

/** One that has finished is kept for the next job. A job never waits for another's worker. */
let idle: Worker | undefined;

/** Does a job that would hold the page still. It runs here only if a worker cannot, as when its server has gone. */
export async function inWorker<Name extends JobName>(
  name: Name,
  input: Input<Name>,
  source: ByteSource = bytesSource(new Uint8Array()),
  signal?: AbortSignal,
): Promise<Output<Name>> {
  signal?.throwIfAborted();
  const worker = idle ?? new Worker(new URL('./guess-worker.ts', import.meta.url), { type: 'module' });
  idle = undefined;
  const tell = (message: ToWorker) => worker.postMessage(message);
  let isSound = false;
  try {
    return await new Promise<Output<Name>>((resolve, reject) => {
      signal?.addEventListener('abort', () => reject(signal.reason));
      worker.onerror = () => resolve(doJob(name, input, source));
      worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
        if ('id' in data) source.read(data.offset, data.length).then((bytes) => tell({ id: data.id, bytes }), reject);
        else if ('error' in data) reject(data.error);
        else {
          isSound = true;
          resolve(data.output as Output<Name>);
        }
      };
      tell({ name, input, size: source.size });
    });
  } finally {
    if (isSound && !idle) idle = worker;
    else worker.terminate();
  }
}
