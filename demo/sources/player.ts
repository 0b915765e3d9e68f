// Plays, pauses and seeks in a source that has numbered frames: a file or the test scene.

import type { FrameSequence, FrameSink, Playback } from './source.js';

export const DEFAULT_FRAME_RATE = 30;

/**
 * Plays a sequence in a loop, in real time. Only one frame is read at a time, so a slow source drops frames instead of
 * falling behind.
 */
export function playSequence(sequence: FrameSequence, sink: FrameSink): Playback {
  const { frameRate = DEFAULT_FRAME_RATE } = sequence;
  let targetIndex = 0;
  let shownIndex = -1;
  let animationFrameId = 0;
  let isReading = false;
  let isClosed = false;

  async function seekTo(index: number): Promise<void> {
    targetIndex = index;
    if (isReading) return;
    isReading = true;
    while (shownIndex !== targetIndex && !isClosed) {
      shownIndex = targetIndex;
      try {
        const sourceFrame = await sequence.frame(shownIndex);
        if (!isClosed) sink.show({ ...sourceFrame, index: shownIndex });
      } catch (error) {
        // The frame count was an estimate and proved too high, so go to the real last frame.
        if (shownIndex >= sequence.frameCount) targetIndex = sequence.frameCount - 1;
        else if (!isClosed) sink.fail(error);
      }
    }
    isReading = false;
  }

  return {
    timeline: sequence,
    get warnings() {
      return sequence.warnings;
    },
    play(from) {
      cancelAnimationFrame(animationFrameId);
      const startTime = performance.now();
      const tick = () => {
        const { frameCount } = sequence;
        if (frameCount > 1) animationFrameId = requestAnimationFrame(tick);
        void seekTo((from + Math.floor(((performance.now() - startTime) * frameRate) / 1000)) % frameCount);
      };
      tick();
    },
    pauseAt(index) {
      cancelAnimationFrame(animationFrameId);
      void seekTo(sequence.frameCountIsExact === false ? index : Math.min(index, sequence.frameCount - 1));
    },
    close() {
      cancelAnimationFrame(animationFrameId);
      isClosed = true;
    },
  };
}
