import type { Backend, Frame } from '../../src/index.js';
import type { Size } from './cases.js';
import { noiseFrame } from './noise.js';
import { type Rig, withRig } from './rig.js';

export const TIMED = {
  formats: ['NV12', 'SRGGB10P'],
  size: { width: 1920, height: 1080 },
  view: { width: 480, height: 270 },
};

/** A slow GPU gets the least, and a fast one the most. */
const ROUNDS = { least: 3, most: 21, budgetMs: 200 };

async function medianMs(rig: Rig, frame: Frame, view: Size | undefined): Promise<number> {
  const once = async () => {
    const start = performance.now();
    rig.draw(frame, undefined, view);
    await rig.finish();
    const time = performance.now() - start;
    await rig.checkHealth();
    return time;
  };
  // The first draw compiles and allocates.
  await once();
  const times: number[] = [];
  const end = performance.now() + ROUNDS.budgetMs;
  while (times.length < (performance.now() < end ? ROUNDS.most : ROUNDS.least)) times.push(await once());
  return times.sort((a, b) => a - b)[times.length >> 1] ?? Number.NaN;
}

/** Milliseconds from bytes to finished, for each timed format at its own size and then in the smaller view. */
export async function timeBackend(backend: Backend, signal: AbortSignal): Promise<number[]> {
  const medians: number[] = [];
  for (const pixelFormat of TIMED.formats) {
    const frame = noiseFrame({ pixelFormat, ...TIMED.size });
    for (const view of [undefined, TIMED.view]) {
      medians.push(await withRig(backend, view ? 'fill' : 'resize', signal, (rig) => medianMs(rig, frame, view)));
    }
  }
  return medians;
}
