// Measures seams: places where a dump's bytes stop continuing the picture, as they do at the start of a row or a frame.
// The measures compare raw bytes, so they work for any format with linear rows. Their scale is logarithmic: a score
// that is 1 higher means about twice the byte difference.

import { planeExtent } from '../../formats/layout.js';
import { BYTE_DISTANCE, distanceAtLag, scatter } from '../guess/dump.js';
import { hasLinearRows } from '../guess/format-reader.js';
import { tryLayout } from '../guess/roughness.js';
import type { DeclaredDump } from './declared-dump.js';

/** A score above this threshold marks a discontinuity. */
export const CLEAR_SEAM = 1;

/** A frame with fewer rows than this has too little picture to tell a seam from an edge in the scene. */
const MIN_ROWS = 16;
const COLUMN_SAMPLES = 96;
const ROW_RUNS = 64;

export type Seams = NonNullable<ReturnType<typeof measureSeams>>;

/** Returns the measures for a dump in its declared layout, or `undefined` if that layout has no suitable rows. */
export function measureSeams({ bytes, declared }: DeclaredDump) {
  const frame = tryLayout(declared);
  if (!frame || !hasLinearRows(frame.format)) return undefined;
  const { plane, bytesPerLine: stride, rowBytes, rows } = frame.layout[0]!;
  // Samples of the same colour are this many bytes apart, in a Bayer mosaic too.
  const period = planeExtent(plane, Math.max(plane.group.width * plane.packing.samples, 2), 1).rowBytes;
  if (Math.min(rows, bytes.length / stride) < MIN_ROWS || rowBytes < 4 * period) return undefined;

  /** The difference between the two rows before `offset` and the two after it. It is `NaN` if either is missing. */
  const rowChange = (offset: number) =>
    distanceAtLag(bytes, 2 * stride, ROW_RUNS, Math.max(offset - 2 * stride, 0), offset);

  /** The difference across the column at which the byte `offset` lies, over the frame that starts there. */
  function columnChange(offset: number): number {
    const count = Math.min(rows, Math.floor((bytes.length - offset - period) / stride)) - 1;
    let total = 0;
    for (let i = 0; i < COLUMN_SAMPLES; i++) {
      const start = offset + (1 + scatter(i, count)) * stride;
      for (let at = start; at < start + period; at++)
        total += BYTE_DISTANCE[Math.abs(bytes[at]! - bytes[at - period]!)]!;
    }
    return total / (COLUMN_SAMPLES * period);
  }

  return {
    stride,
    period,
    planeOffsets: frame.layout.map(({ offset }) => offset),
    frameBytes: Math.max(...frame.layout.map(({ offset, size }) => offset + size)),
    rowChange,
    columnChange,
    /** Measures the discontinuity at the start of a frame that begins at `offset`. */
    startSeam: (offset: number) => rowChange(offset) - rowChange(offset + 2 * stride),
    /** Measures the discontinuity at the end of a frame that stops at `offset`. */
    endSeam: (offset: number) => rowChange(offset) - rowChange(offset - 2 * stride),
    /** How much larger the difference is across the start of the rows than across a typical column. */
    rowStartSeam(): number {
      const inner = Array.from({ length: 9 }, (_, i) => columnChange(period * (1 + scatter(i, rowBytes / period - 2))));
      return columnChange(0) - inner.reduce((total, change) => total + change) / inner.length;
    },
  };
}
