// Detects a header or a trailer, on the whole file or on each frame. The file's length says how many extra bytes there
// are. The right place for them is the one that puts seams at the edges of the frames, and none inside.

import { sum } from '../../../util/bytes.js';
import { distanceAtLag, topScoring } from '../../guess/dump.js';
import { fitsLength } from '../declared-dump.js';
import type { Detector, DetectorInput } from '../detector.js';
import { measureSeams, type Seams } from '../seams.js';
import { findOtherStride } from './stride.js';

/** How much better than the declared arrangement another must be. The unit is that of seams.ts. */
const MIN_IMPROVEMENT = { weak: 0.6, strong: 1 };

/** The most rows of embedded data that are tried above a frame that also has some below it. */
const MAX_EMBEDDED_ROWS = 32;

/** Frames start at `start`, and then every `spacing` bytes. */
interface Arrangement {
  start: number;
  spacing: number;
}

function listArrangements(size: number, { frameBytes, stride }: Seams): Arrangement[] {
  const found = [
    { start: 0, spacing: frameBytes },
    { start: size % frameBytes, spacing: frameBytes },
  ];
  // In a long clip, the extra bytes of all frames add up to more than a frame, so lower frame counts are tried too.
  const maxCount = Math.floor(size / frameBytes);
  for (let count = maxCount; count >= Math.max(maxCount / 1.25, 1) && found.length < 200; count--) {
    const spacing = size / count;
    const extra = spacing - frameBytes;
    if (!Number.isInteger(spacing)) continue;
    if (count > 1) found.push({ start: 0, spacing }, { start: extra, spacing });
    const extraRows = extra % stride === 0 ? Math.min(extra / stride, MAX_EMBEDDED_ROWS) : 0;
    for (let row = 1; row < extraRows; row++) found.push({ start: row * stride, spacing });
  }
  return found;
}

/** Returns the mean strength of the seams that an arrangement predicts around its first three frames. */
function scoreOf({ start, spacing }: Arrangement, seams: Seams, length: number): number {
  const starts = [0, 1, 2]
    .map((i) => start + i * spacing)
    .filter((offset, i) => i === 0 || offset + seams.frameBytes <= length);
  const scores = starts.map((offset) => {
    // No seam can be measured at the start or end of the file.
    const edges = (seams.startSeam(offset) || 0) + (seams.endSeam(offset + seams.frameBytes) || 0);
    return edges + seams.columnChange(offset);
  });
  return sum(scores) / scores.length;
}

/** Returns the best arrangement and how much better it is than the declared one, if the file has bytes left over. */
function findArrangement({ dump, declared }: DetectorInput) {
  const seams = dump?.isWholeFile && measureSeams(dump);
  if (!dump || !seams || !Number.isFinite(dump.size) || dump.size < seams.frameBytes) return undefined;
  if (fitsLength(dump) || declared.sizeImage !== undefined || declared.offsets) return undefined;
  // Seams further into the file may belong to padded planes, so a header must also end at a seam of its own.
  const endsAtSeam = (start: number) =>
    (seams.startSeam(start) || 0) + seams.columnChange(start) - seams.columnChange(0) > MIN_IMPROVEMENT.weak;
  const arrangements = listArrangements(dump.size, seams).filter(({ start }) => start === 0 || endsAtSeam(start));
  const score = (arrangement: Arrangement) => scoreOf(arrangement, seams, dump.bytes.length);
  const [best] = topScoring(arrangements, 1, (arrangement) => score(arrangement) || 0);
  return { ...best!, improvement: score(best!) - score(arrangements[0]!), dump, seams };
}

const strengthOf = (improvement: number) => (improvement > MIN_IMPROVEMENT.strong ? 'strong' : 'weak');

export const detectHeader: Detector = (input) => {
  const found = findArrangement(input);
  if (!found?.start || !(found.improvement > MIN_IMPROVEMENT.weak) || findOtherStride(found.dump)) return undefined;
  const { start, spacing, improvement, seams } = found;
  const isOnEachFrame = spacing > seams.frameBytes;
  const rows = start % seams.stride === 0 ? ` (${start / seams.stride} rows)` : '';
  return {
    code: 'header',
    message: isOnEachFrame
      ? `Each frame takes ${spacing} bytes, and starts with ${start} bytes${rows} of header or embedded data.`
      : `The first ${start} bytes${rows} are a header, or the end of an earlier frame, so the picture is shifted.`,
    fix: { skip: (input.declared.skip ?? 0) + start, ...(isOnEachFrame && { sizeImage: spacing }) },
    strength: strengthOf(improvement),
  };
};

/** Whether the bytes from `offset` to the end could be the start of another frame, which the file has cut short. */
function startsFrame(bytes: Uint8Array, offset: number, { stride, period, frameBytes, rowChange }: Seams): boolean {
  const distance = (lag: number, start: number) => distanceAtLag(bytes, lag, 200, start);
  const repeatsFrame = distance(frameBytes, offset - frameBytes) < rowChange(offset - frameBytes + 2 * stride) + 1;
  // In a picture, a row resembles the one below it more than it resembles one that is shifted sideways.
  const hasRows = distance(2 * stride, offset) < 0.85 * distance(2 * stride + period * (stride >> 3), offset);
  return repeatsFrame || hasRows;
}

export const detectTrailer: Detector = (input) => {
  const found = findArrangement(input);
  if (!found) return undefined;
  const { start, spacing, improvement, dump, seams } = found;
  const { frameBytes } = seams;
  if (start === 0 && spacing > frameBytes && improvement > MIN_IMPROVEMENT.weak) {
    const message = `Each frame is followed by ${spacing - frameBytes} extra bytes, so later frames drift.`;
    return { code: 'trailer', message, fix: { sizeImage: spacing }, strength: strengthOf(improvement) };
  }
  const extra = dump.size % frameBytes;
  const end = dump.size - extra;
  if (!(seams.endSeam(end) > MIN_IMPROVEMENT.strong) || startsFrame(dump.bytes, end, seams)) return undefined;
  return {
    code: 'trailer',
    message: `The last ${extra} bytes are a trailer, and not a frame that is cut short.`,
    // The frames are read correctly either way. Stating a lone frame's length stops the warning about the leftover
    // bytes.
    fix: end === frameBytes ? { sizeImage: dump.size } : {},
    strength: 'strong',
  };
};
