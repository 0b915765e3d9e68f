import { encode } from '../../encode/index.js';
import { checkFormatAndSize, frameLayout } from '../../formats/layout.js';
import { layoutSettingsOf } from '../../settings/merge.js';
import type { FrameFormat } from '../../types.js';
import { measureFrame } from './container.js';

/** As little-endian RGBA. Where only chroma is missing, grey leaves the picture its luma, and magenta still shows. */
const GREY = 0xff404040;
const MAGENTA = 0xffff60ff;

/** A frame of diagonal stripes, two dozen across at any size. */
function striped(format: FrameFormat): Uint8Array {
  const { views: eyes, planes } = checkFormatAndSize(format);
  const width = format.width * eyes;
  const period = 4 * Math.max(Math.round(width / 96), 2);
  // Rows repeat, so a vast frame need not be painted whole; but tiles do not lie in rows.
  const height = planes.some(({ tiling }) => tiling) ? format.height : Math.min(period, format.height);
  const words = new Uint32Array(width * height).map((_, i) =>
    ((i % width) + Math.floor(i / width)) % period < period / 5 ? MAGENTA : GREY,
  );
  const layout = { ...layoutSettingsOf(format), packing: format.packing, offsets: undefined };
  const band = encode({ width, height, data: new Uint8Array(words.buffer) }, layout);

  const whole = frameLayout(format);
  const data = new Uint8Array(whole.size);
  frameLayout(band).planes.forEach(({ offset, size }, index) => {
    const { offset: start = 0, size: length = 0 } = whole.planes[index] ?? {};
    for (let at = 0; at < length; at += size)
      data.set(band.data.subarray(offset, offset + Math.min(size, length - at)), start + at);
  });
  return data;
}

/** A whole frame's bytes from its first ones. The rest draw as stripes. */
export function padPartialFrame(format: FrameFormat, bytes: Uint8Array): Uint8Array {
  const { needed } = measureFrame(format);
  // Android leaves out the very last chroma sample, and its neighbour is as good as it.
  if (bytes.length === needed - 1 && needed > 2) {
    const whole = new Uint8Array(needed);
    whole.set(bytes);
    return whole.copyWithin(-1, -3);
  }
  const data = striped(format);
  data.set(bytes);
  return data;
}
