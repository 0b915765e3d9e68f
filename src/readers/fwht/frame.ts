// From decoded FWHT planes to a frame in the stream's own format.

import { frameLayout } from '../../formats/layout.js';
import type { Frame, FrameFormat } from '../../types.js';
import { padPartialFrame } from '../containers/partial.js';
import type { FwhtHeader } from './header.js';
import type { Planes } from './planes.js';

export const LOSSY_WARNING =
  'The picture is lossy: v4l2-ctl compressed it with FWHT. To get it exact, add --stream-lossless there.';
const PADDED =
  "v4l2-ctl's FWHT coder ignores row padding, so it left out the end of each frame, which is shown as stripes.";

const unpadded = (format: FrameFormat) => ({ ...format, bytesPerLine: undefined });
const isPadded = (format: FrameFormat) => frameLayout(format).size > frameLayout(unpadded(format)).size;

/** What a stream's frames come out as, and what the user should know of them. */
export function decodedFormat(stated: FrameFormat, { width, height }: FwhtHeader) {
  if (isPadded(stated)) return { format: stated, notes: [LOSSY_WARNING, PADDED] };
  const isWhole = width === stated.width && height === stated.height;
  return { format: isWhole ? stated : { ...unpadded(stated), width, height }, notes: [LOSSY_WARNING] };
}

/** Writes `count` samples, `step` bytes apart. Four at a time is faster. */
function spread(out: Uint8Array, start: number, step: number, count: number, row: Uint8ClampedArray): void {
  const sent = Math.min(count, row.length);
  let x = 0;
  if (step === 1) {
    out.set(row.subarray(0, sent), start);
    x = sent;
  }
  for (let to = start; x + 4 <= sent; x += 4, to += 4 * step) {
    out[to] = row[x]!;
    out[to + step] = row[x + 1]!;
    out[to + 2 * step] = row[x + 2]!;
    out[to + 3 * step] = row[x + 3]!;
  }
  for (; x < count; x++) out[start + x * step] = row[Math.min(x, sent - 1)]!;
}

/** `format` is from {@link decodedFormat}. Where blocks do not reach an edge, their last samples are repeated. */
export function frameOf(format: FrameFormat, header: FwhtHeader, planes: Planes): Frame {
  // The sender cut the buffer into rows as if it had no padding. Put back so, the bytes are where they were.
  const layout = frameLayout(unpadded(format));
  const data = new Uint8Array(layout.size);
  header.planes.forEach(({ component: { plane, columns }, across, down }, index) => {
    const { offset, bytesPerLine, rows } = layout.planes[plane.index]!;
    const step = plane.group.columns / columns.length;
    const pitch = 8 * across;
    for (let y = 0; y < rows; y++) {
      const from = Math.min(y, 8 * down - 1) * pitch;
      const row = planes[index]!.subarray(from, from + pitch);
      spread(data, offset + y * bytesPerLine + columns[0]!, step, bytesPerLine / step, row);
    }
  });
  return { ...format, data: isPadded(format) ? padPartialFrame(format, data) : data };
}
