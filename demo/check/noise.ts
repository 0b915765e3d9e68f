import { type Frame, type FrameFormat, frameLayout } from '../../src/index.js';

/** The widest step of a tiled stride, in pixels, so that every format gets padding. */
const PADDING = 128;

/** A frame of noise that is the same on every machine. The format seeds it, so a stale picture cannot pass. */
export function noiseFrame(format: FrameFormat): Frame {
  const data = new Uint8Array(frameLayout(format).size);
  let state = [...JSON.stringify(format)].reduce((hash, letter) => Math.imul(hash, 31) + letter.charCodeAt(0), 0);
  for (let i = 0; i < data.length; i++) {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    data[i] = state >>> 24;
  }
  return { ...format, data };
}

export function withPadding(format: FrameFormat): FrameFormat {
  const { planes } = frameLayout({ ...format, width: format.width + PADDING });
  return { ...format, bytesPerLine: planes.map(({ bytesPerLine }) => bytesPerLine) };
}
