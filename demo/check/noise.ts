// Generates the pseudo-random frames that the GPU check draws.

import { type Frame, type FrameFormat, frameLayout } from '../../src/index.js';

/** The row padding, in pixels. No tiled format's stride grows in larger steps, so every format gets some padding. */
const PADDING = 128;

/**
 * Returns a frame of noise that is identical on every machine. The format is the seed, so a picture left over from the
 * previous case cannot pass.
 */
export function noiseFrame(format: FrameFormat): Frame {
  const data = new Uint8Array(frameLayout(format).size);
  let state = [...JSON.stringify(format)].reduce((hash, letter) => Math.imul(hash, 31) + letter.charCodeAt(0), 0);
  for (let i = 0; i < data.length; i++) {
    // A linear congruential generator, whose top bits are the most random.
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    data[i] = state >>> 24;
  }
  return { ...format, data };
}

export function withPadding(format: FrameFormat): FrameFormat {
  const { planes } = frameLayout({ ...format, width: format.width + PADDING });
  return { ...format, bytesPerLine: planes.map(({ bytesPerLine }) => bytesPerLine) };
}
