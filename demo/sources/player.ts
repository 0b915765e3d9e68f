import type { Playback, Sequence, Sink } from './source.js';

export const DEFAULT_FRAME_RATE = 30;

/** Plays numbered frames in a loop, by the clock. One is read at a time, so a slow source drops frames and never lags. */
export function playSequence(sequence: Sequence, sink: Sink): Playback {
  const { frameRate = DEFAULT_FRAME_RATE } = sequence;
  let wanted = 0;
  let shown = -1;
  let request = 0;
  let reading = false;
  let closed = false;

  async function go(index: number): Promise<void> {
    wanted = index;
    if (reading) return;
    reading = true;
    while (shown !== wanted && !closed) {
      shown = wanted;
      try {
        const shot = await sequence.frame(shown);
        if (!closed) sink.show({ ...shot, index: shown });
      } catch (error) {
        // An estimated count has turned out too high.
        if (shown >= sequence.frameCount) wanted = sequence.frameCount - 1;
        else if (!closed) sink.fail(error);
      }
    }
    reading = false;
  }

  return {
    timeline: sequence,
    get warnings() {
      return sequence.warnings;
    },
    play(from) {
      cancelAnimationFrame(request);
      const began = performance.now();
      const tick = () => {
        const { frameCount } = sequence;
        if (frameCount > 1) request = requestAnimationFrame(tick);
        void go((from + Math.floor(((performance.now() - began) * frameRate) / 1000)) % frameCount);
      };
      tick();
    },
    hold(index) {
      cancelAnimationFrame(request);
      void go(sequence.frameCountIsExact === false ? index : Math.min(index, sequence.frameCount - 1));
    },
    close() {
      cancelAnimationFrame(request);
      closed = true;
    },
  };
}
