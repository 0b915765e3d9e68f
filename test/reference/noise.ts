// Frames of seeded noise. Every byte is random, so padding of all kinds holds junk.

import { layoutOf } from './layouts';
import { placePlanes } from './planes';

function noise(length, seed) {
  let state = seed;
  const bytes = new Uint8Array(length);
  for (let i = 0; i < length; i++) {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    bytes[i] = state >>> 24;
  }
  return bytes;
}

/** Random floats are nearly all black or white, so three in four get an exponent that puts them from 0.5 to 8. */
function bringNear(bytes, { offset, stride, rows }, width) {
  for (let y = 0; y < rows; y++) {
    for (let x = 0; x < width; x++) {
      const top = offset + y * stride + 4 * x + 3;
      if (bytes[top - 3] % 4) bytes[top] = 0x3f + (bytes[top] % 2);
    }
  }
}

const hash = (text) => [...text].reduce((sum, c) => (Math.imul(sum, 31) + c.charCodeAt(0)) | 0, 0);

/**
 * A frame whose buffers end at the last byte that it needs. `spec` is a frame without `data`, plus any of:
 * - `pad`: bytes (or tiles) added to the first plane's stride, or an array for a stride of each plane's own
 * - `gaps`: bytes before each plane, passed as `offsets`
 * - `split`: a buffer for each plane
 * - `shift`: the `byteOffset` of each buffer's view
 * - `spare`: bytes after the image
 * - `seed`: other noise for the same spec
 */
export function noiseFrame(spec) {
  const { pad, gaps, split = false, shift = 0, spare = 0, seed, ...frame } = spec;
  const { planes, fullScale } = layoutOf(frame);
  const padded = (plane, steps) => plane.rowBytes(frame.width, frame.height) + steps * plane.strideStep;
  if (Array.isArray(pad)) frame.bytesPerLine = planes.map((plane, p) => padded(plane, pad[p]));
  else if (pad !== undefined) frame.bytesPerLine = padded(planes[0], pad);

  if (gaps) {
    let end = 0;
    frame.offsets = placePlanes(frame, split).map(({ needed }, p) => {
      const offset = (split ? 0 : end) + gaps[p];
      end = offset + needed;
      return offset;
    });
  }

  const ends = placePlanes(frame, split).map(({ offset, needed }) => offset + needed);
  const buffer = (size, p) => noise(shift + size + spare, hash(`${p} ${JSON.stringify(spec)}`)).subarray(shift);
  const data = split ? ends.map(buffer) : buffer(Math.max(...ends), 0);
  if (fullScale) bringNear([data].flat()[0], placePlanes(frame, split)[0], frame.width);
  return { ...frame, data };
}
