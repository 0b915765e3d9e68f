import { encode } from '../../encode/index.js';
import { checkFormatAndSize } from '../../formats/layout.js';
import { layoutOf } from '../../settings/merge.js';
import type { FrameFormat } from '../../types.js';
import { measure } from './container.js';

/** As little-endian RGBA. Where only chroma is missing, grey leaves the picture its luma, and magenta still shows. */
const [GREY, MAGENTA] = [0xff404040, 0xffff60ff];

/** Diagonal stripes, two dozen across at any size. */
function stripes(width: number, height: number) {
  const period = Math.max(Math.round(width / 24), 8);
  const words = new Uint32Array(width * height).map((_, i) =>
    ((i % width) + Math.floor(i / width)) % period < period / 5 ? MAGENTA : GREY,
  );
  return { width, height, data: new Uint8Array(words.buffer) };
}

/** A whole frame's bytes from its first ones. The rest draw as stripes. */
export function completed(format: FrameFormat, bytes: Uint8Array): Uint8Array {
  const { needed } = measure(format);
  // Android leaves out the very last chroma sample, and its neighbour is as good as it.
  if (bytes.length === needed - 1 && needed > 2) {
    const whole = new Uint8Array(needed);
    whole.set(bytes);
    return whole.copyWithin(-1, -3);
  }
  const picture = stripes(format.width * checkFormatAndSize(format).eyes, format.height);
  const { data } = encode(picture, { ...layoutOf(format), packing: format.packing });
  data.set(bytes);
  return data;
}
