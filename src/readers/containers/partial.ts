// Completes a truncated frame with a striped pattern, so that it can be drawn and the missing part is obvious.

import { encode } from '../../encode/index.js';
import { checkFormatAndSize, frameLayout } from '../../formats/layout.js';
import { layoutSettingsOf } from '../../settings/merge.js';
import type { FrameFormat } from '../../types.js';
import { type ClipFrame, measureFrame } from './container.js';

/**
 * The colours of the stripes, as little-endian RGBA. If only the chroma is missing, the grey stripes leave the luma
 * readable, and the magenta stripes still mark the area.
 */
const GRAY = 0xff404040;
const MAGENTA = 0xffff60ff;

/**
 * Encodes a frame of diagonal stripes in `format`. About 24 stripes cross the frame, and they are at least 8 pixels
 * apart.
 */
function stripedFrame(format: FrameFormat): Uint8Array {
  const { views, planes } = checkFormatAndSize(format);
  const width = format.width * views;
  const period = 4 * Math.max(Math.round(width / 96), 2);
  // The pattern repeats vertically, so only one band is encoded and then copied down each plane. A tiled format is not
  // stored in rows, so it is encoded in full.
  const height = planes.some(({ tiling }) => tiling) ? format.height : Math.min(period, format.height);
  const pixels = new Uint32Array(width * height).map((_, i) =>
    ((i % width) + Math.floor(i / width)) % period < period / 5 ? MAGENTA : GRAY,
  );
  const layout = { ...layoutSettingsOf(format), packing: format.packing, offsets: undefined };
  const band = encode({ width, height, data: new Uint8Array(pixels.buffer) }, layout);

  const fullLayout = frameLayout(format);
  const data = new Uint8Array(fullLayout.size);
  frameLayout(band).planes.forEach(({ offset, size }, index) => {
    const { offset: start = 0, size: length = 0 } = fullLayout.planes[index] ?? {};
    for (let filled = 0; filled < length; filled += size)
      data.set(band.data.subarray(offset, offset + Math.min(size, length - filled)), start + filled);
  });
  return data;
}

/** Returns the bytes of a full frame that starts with `bytes`. The missing part is filled with stripes. */
export function padPartialFrame(format: FrameFormat, bytes: Uint8Array): Uint8Array {
  const { needed } = measureFrame(format);
  // Android omits the very last chroma sample. The previous sample of that channel, two bytes earlier, replaces it.
  if (bytes.length === needed - 1 && needed > 2) {
    const padded = new Uint8Array(needed);
    padded.set(bytes);
    return padded.copyWithin(-1, -3);
  }
  const data = stripedFrame(format);
  data.set(bytes);
  return data;
}

/** Returns how many bytes of a frame that is cut short came from the file, or `undefined` for a complete frame. */
export const presentBytesOf = ({ frame, missing }: ClipFrame) =>
  missing ? measureFrame(frame).needed - missing : undefined;
