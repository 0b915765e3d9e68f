// The ways in which devices lay out a frame's planes, once the stride is known.

import type { SampleLayout } from '../../formats/codes.js';
import { roundUp } from '../../formats/tilings.js';
import { sum } from '../../util/bytes.js';
import { placed, type Subject } from './declared-dump.js';

export interface Placement {
  /** `tight` is V4L2's own. */
  kind: 'tight' | 'padded' | 'short' | 'repeated';
  /** The rows that the first plane has room for. */
  rows: number;
  offsets: number[];
  /** Where the last sample ends. */
  end: number;
  /** The bytes from one frame to the next, if the length is a whole number of such frames. */
  pitch: number | undefined;
  /** What that most often is. */
  usualPitch: number;
}

const PAGE = 4096;

/** Heights are rounded up to a codec's blocks or a DMA engine's. */
const ROW_STEPS = [2, 4, 8, 16, 32, 64, 128];

const startsOf = (lengths: number[]) => lengths.map((_, i) => sum(lengths.slice(0, i)));
const sizesOf = ({ layout }: SampleLayout) => layout.map(({ size }) => size);

/** The tight one is first. The list is empty if the stride cannot hold a row. */
export function placements({ size, said: declared }: Subject): Placement[] {
  const tight = placed(declared);
  if (!tight) return [];
  const { height } = declared;
  const bare = tight.layout.map(({ size, bytesPerLine, rowBytes }) => size - bytesPerLine + rowBytes);
  const place = (kind: Placement['kind'], rows: number, offsets: number[], ...pitches: number[]): Placement => {
    const pitch = pitches.find((bytes) => size % bytes === 0);
    return { kind, rows, offsets, end: offsets.at(-1)! + bare.at(-1)!, pitch, usualPitch: pitches[0]! };
  };
  const own = tight.layout.map(({ offset }) => offset);
  const whole = own.at(-1)! + sizesOf(tight).at(-1)!;
  const found = [place('tight', height, own, whole)];
  if (declared.offsets || tight.format.planes.some(({ tiling }) => tiling)) return found;

  // One frame may have any number of rows to spare.
  const filling = Math.round((height * size) / whole);
  const heights = [...ROW_STEPS.map((step) => roundUp(height, step)), Math.min(filling, Math.floor(1.3 * height))];
  for (const rows of new Set(heights.filter((rows) => rows > height))) {
    const taller = placed({ ...declared, height: rows });
    if (!taller) continue;
    const offsets = startsOf(sizesOf(taller));
    const ends = [sum(sizesOf(taller)), offsets.at(-1)! + sizesOf(tight).at(-1)!];
    found.push(place('padded', rows, offsets, ...ends, ...ends.map((end) => roundUp(end, PAGE))));
  }

  // Android hands over each plane without its last row's padding. Interleaved chroma comes as two views, each a byte short.
  const isInterleaved = tight.format.info.family === 'semi-planar';
  const short = sum(bare);
  found.push(place('short', height, startsOf(bare), short, ...(isInterleaved ? [short - 1] : [])));
  if (isInterleaved) found.push(place('repeated', height, startsOf(bare), short + bare[1]! - 2));
  return found;
}
