import { read } from '../../src/inspect/index.js';
import type { ByteSource } from '../../src/sources/index.js';
import { detectContainer, firstHdrBuffer, MAX_READ, openClip } from '../../src/sources/index.js';
import { parseTexts, printHints, sameTexts, type Texts } from '../state/texts.js';
import { type GuessJob, runGuessJob } from './guess-job.js';
import type { Guess } from './source.js';

/** Guessing would hold the page still. It runs here only if the worker cannot, as when its server has gone. */
function runInWorker(job: GuessJob): ReturnType<typeof runGuessJob> {
  const worker = new Worker(new URL('./guess-worker.ts', import.meta.url), { type: 'module' });
  return new Promise<Awaited<ReturnType<typeof runGuessJob>>>((resolve) => {
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = () => resolve(runGuessJob(job));
    worker.postMessage(job);
  }).finally(() => worker.terminate());
}

/** The likeliest readings of a file, each with its first frame. Any that cannot be drawn are left out. */
export async function guessesFor(bytes: ByteSource, known: Texts, kept?: Texts): Promise<Guess[]> {
  const hints = parseTexts(known);
  const { skip = 0, ...settings } = hints;
  const isRaw = (await detectContainer(bytes, skip)) === 'raw';
  const [dump, start] = isRaw ? [bytes, skip] : [await firstHdrBuffer(bytes, skip), 0];
  const size = dump.size - start;
  const found = await runInWorker({ head: await dump.read(start, Math.min(size, MAX_READ)), size, known: settings });
  const all = found.map(({ format }) => printHints(format));
  if (kept && !all.some((texts) => sameTexts(texts, kept))) all.unshift(kept);
  const opened = await Promise.allSettled(
    all.map(async (texts) => {
      const clip = await openClip(bytes, { ...hints, ...parseTexts(texts) });
      // A guess sees a buffer's planes as one, and may not fit them when they are apart.
      const preview = read((await clip.frame(0)).frame).frame;
      return { texts, known, fileSize: bytes.size, frames: clip.frameCount, preview };
    }),
  );
  return opened.flatMap((result) => (result.status === 'fulfilled' ? [result.value] : []));
}
