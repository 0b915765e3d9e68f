// Measures how long each back end takes to draw a 1080p frame, for the GPU check.

import type { Backend, Frame } from '../../src/index.js';
import type { Size } from './cases.js';
import { noiseFrame } from './noise.js';
import { type TestRenderer, withTestRenderer } from './test-renderer.js';

export const TIMED = {
  formats: ['NV12', 'SRGGB10P'],
  size: { width: 1920, height: 1080 },
  canvasSize: { width: 480, height: 270 },
};

/** Each measurement repeats until the time budget runs out, but at least `min` and at most `max` times. */
const ROUNDS = { min: 3, max: 21, budgetMs: 200 };

async function medianMs(target: TestRenderer, frame: Frame, canvasSize: Size | undefined): Promise<number> {
  const timeOneDraw = async () => {
    const start = performance.now();
    target.draw(frame, undefined, canvasSize);
    await target.finish();
    const time = performance.now() - start;
    await target.checkHealth();
    return time;
  };
  // The first draw compiles shaders and allocates textures, so it is not counted.
  await timeOneDraw();
  const times: number[] = [];
  const end = performance.now() + ROUNDS.budgetMs;
  while (times.length < (performance.now() < end ? ROUNDS.max : ROUNDS.min)) times.push(await timeOneDraw());
  return times.sort((a, b) => a - b)[times.length >> 1] ?? Number.NaN;
}

/**
 * Returns the median time from the start of a draw until the GPU finishes it, in milliseconds. Each format has two
 * entries: one at its native size, and one downscaled.
 */
export async function timeBackend(backend: Backend, signal: AbortSignal): Promise<number[]> {
  const medians: number[] = [];
  for (const pixelFormat of TIMED.formats) {
    const frame = noiseFrame({ pixelFormat, ...TIMED.size });
    for (const canvasSize of [undefined, TIMED.canvasSize]) {
      medians.push(
        await withTestRenderer(backend, canvasSize ? 'fill' : 'resize', signal, (target) =>
          medianMs(target, frame, canvasSize),
        ),
      );
    }
  }
  return medians;
}
