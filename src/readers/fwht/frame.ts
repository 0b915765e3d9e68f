// Interleaves the decoded planes of an FWHT frame into the pixel format that the stream declares.

import { frameLayout } from '../../formats/layout.js';
import type { Frame, FrameFormat } from '../../types.js';
import { padPartialFrame } from '../containers/partial.js';
import type { FwhtHeader } from './header.js';
import type { Planes } from './planes.js';

export const LOSSY_WARNING =
  'The picture is lossy: v4l2-ctl compressed it with FWHT. For exact frames, add --stream-lossless to that command.';
const PADDING_WARNING =
  "v4l2-ctl's FWHT coder ignores row padding, so it left out the end of each frame, which is shown as stripes.";

const unpadded = (format: FrameFormat) => ({ ...format, bytesPerLine: undefined });
const isPadded = (format: FrameFormat) => frameLayout(format).size > frameLayout(unpadded(format)).size;

/** Returns the format of a decoded frame, which may be smaller than the declared one, and warnings for the user. */
export function decodedFormat(declared: FrameFormat, { width, height }: FwhtHeader) {
  if (isPadded(declared)) return { format: declared, notes: [LOSSY_WARNING, PADDING_WARNING] };
  const isFullSize = width === declared.width && height === declared.height;
  return { format: isFullSize ? declared : { ...unpadded(declared), width, height }, notes: [LOSSY_WARNING] };
}

/** Writes `count` samples of `row` to `out`, `step` bytes apart. The loop is unrolled by four for speed. */
function scatterRow(out: Uint8Array, start: number, step: number, count: number, row: Uint8ClampedArray): void {
  const available = Math.min(count, row.length);
  let x = 0;
  if (step === 1) {
    out.set(row.subarray(0, available), start);
    x = available;
  }
  for (let to = start; x + 4 <= available; x += 4, to += 4 * step) {
    out[to] = row[x]!;
    out[to + step] = row[x + 1]!;
    out[to + 2 * step] = row[x + 2]!;
    out[to + 3 * step] = row[x + 3]!;
  }
  for (; x < count; x++) out[start + x * step] = row[Math.min(x, available - 1)]!;
}

/**
 * Builds a frame in `format`, which must come from {@link decodedFormat}. If the blocks stop short of the right or
 * bottom edge, their last column or row is repeated.
 */
export function frameFromPlanes(format: FrameFormat, header: FwhtHeader, planes: Planes): Frame {
  // The encoder split the buffer into rows as if it had no padding. Writing the rows back in the same way restores
  // every byte to its original offset.
  const layout = frameLayout(unpadded(format));
  const data = new Uint8Array(layout.size);
  header.planes.forEach(({ component: { plane, columns }, blocksX, blocksY }, index) => {
    const { offset, bytesPerLine, rows } = layout.planes[plane.index]!;
    const step = plane.group.columns / columns.length;
    const stride = 8 * blocksX;
    for (let y = 0; y < rows; y++) {
      const from = Math.min(y, 8 * blocksY - 1) * stride;
      const row = planes[index]!.subarray(from, from + stride);
      scatterRow(data, offset + y * bytesPerLine + columns[0]!, step, bytesPerLine / step, row);
    }
  });
  return { ...format, data: isPadded(format) ? padPartialFrame(format, data) : data };
}
