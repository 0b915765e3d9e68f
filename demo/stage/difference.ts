// Measures the difference between the two sides as they are drawn, and draws the difference picture if it is turned on.

import { computed, effect, signal } from '@preact/signals-core';
import { type Comparison, compare, differencePicture } from '../../src/analysis/inspect/index.js';
import type { Session } from '../session/session.js';
import { latestOnly, messageOf, sleep } from '../session/signals.js';
import { byId } from '../ui/dom.js';
import { PLAYING_INTERVAL_MS } from '../ui/throttle.js';
import type { Drawing } from './drawing.js';

/** `gain` is set if the difference picture was drawn. */
export type Difference = (Comparison & { gain: number | undefined }) | { problem: string };

export function measureDifference({ pictures, comparison, frames }: Session, { elements, problem }: Drawing) {
  const canvas = byId('difference-picture', HTMLCanvasElement);
  const hasBothSides = computed(() => Boolean(pictures.right.value) && !problem.value);
  const result = signal<Difference>();

  async function measure(gain: number | undefined): Promise<Difference> {
    const [left, right] = await Promise.all([elements.left.readPixels(), elements.right.readPixels()]);
    const measured = compare(left, right);
    if (gain !== undefined) {
      const { width, height, data } = differencePicture(left, right, gain);
      canvas.width = width;
      canvas.height = height;
      canvas.getContext('2d')?.putImageData(new ImageData(data, width, height), 0, 0);
    }
    return { ...measured, gain };
  }

  const request = latestOnly(async ({ gain }: { gain: number | undefined }) => {
    if (!hasBothSides.peek()) return;
    const measured = await measure(gain).catch((error) => ({ problem: messageOf(error) }));
    if (hasBothSides.peek()) result.value = measured;
    await sleep(frames.isPlaying.peek() && gain === undefined ? PLAYING_INTERVAL_MS : 0);
  });
  effect(() => {
    const inputs = { right: pictures.right.value, channel: pictures.channel.value, gain: comparison.gain.value };
    if (hasBothSides.value) request(inputs);
    else result.value = undefined;
  });

  return {
    canvas,
    result: computed(() => result.value),
    /** Whether the difference picture is shown. If it could not be computed, the two sides are shown instead. */
    isShown: computed(() => {
      const measured = result.value;
      return (
        comparison.gain.value !== undefined &&
        measured !== undefined &&
        'gain' in measured &&
        measured.gain !== undefined
      );
    }),
  };
}
