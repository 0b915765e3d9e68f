// Lists the ways in which devices place a frame's planes in memory, for a known format, size and stride. planes.ts
// chooses among them.

import type { SampleLayout } from '../../formats/codes.js';
import { roundUp } from '../../formats/tilings.js';
import { sum } from '../../util/bytes.js';
import { tryLayout } from '../guess/roughness.js';
import type { DeclaredDump } from './declared-dump.js';

export interface Placement {
  /**
   * - `tight`: the planes are where the declared settings put them, which by default is back to back, as in V4L2.
   * - `padded`: each plane has room for more rows than the picture has.
   * - `short`: each plane lacks the padding of its last row, as on Android.
   * - `repeated`: like `short`, but the interleaved chroma plane is stored twice.
   */
  kind: 'tight' | 'padded' | 'short' | 'repeated';
  /** The number of rows that the first plane has room for. */
  rows: number;
  offsets: number[];
  /** The byte offset at which the frame's last sample ends. */
  end: number;
  /** The bytes from the start of one frame to the next, if the dump is a whole number of such frames. */
  frameSpacing: number | undefined;
  /** The most common frame spacing for this placement, whether or not it divides the dump's length. */
  typicalSpacing: number;
}

const PAGE_BYTES = 4096;

/** Devices round a plane's height up to the block size of a codec or a DMA engine. */
const HEIGHT_ALIGNMENTS = [2, 4, 8, 16, 32, 64, 128];

const startsOf = (lengths: number[]) => lengths.map((_, i) => sum(lengths.slice(0, i)));
const sizesOf = ({ layout }: SampleLayout) => layout.map(({ size }) => size);

/** Returns the possible placements, with the tight one first. The list is empty if the stride cannot hold a row. */
export function listPlacements({ size, declared }: DeclaredDump): Placement[] {
  const tight = tryLayout(declared);
  if (!tight) return [];
  const { height } = declared;
  const trimmedSizes = tight.layout.map(({ size, bytesPerLine, rowBytes }) => size - bytesPerLine + rowBytes);
  const place = (kind: Placement['kind'], rows: number, offsets: number[], ...spacings: number[]): Placement => {
    const frameSpacing = spacings.find((bytes) => size % bytes === 0);
    return {
      kind,
      rows,
      offsets,
      end: offsets.at(-1)! + trimmedSizes.at(-1)!,
      frameSpacing,
      typicalSpacing: spacings[0]!,
    };
  };
  const tightOffsets = tight.layout.map(({ offset }) => offset);
  const tightBytes = tightOffsets.at(-1)! + sizesOf(tight).at(-1)!;
  const found = [place('tight', height, tightOffsets, tightBytes)];
  if (declared.offsets || tight.format.planes.some(({ tiling }) => tiling)) return found;

  // A file of one frame may have any number of spare rows, so the height that fills the file is tried too.
  const rowsToFillFile = Math.round((height * size) / tightBytes);
  const heights = [
    ...HEIGHT_ALIGNMENTS.map((step) => roundUp(height, step)),
    Math.min(rowsToFillFile, Math.floor(1.3 * height)),
  ];
  for (const rows of new Set(heights.filter((rows) => rows > height))) {
    const taller = tryLayout({ ...declared, height: rows });
    if (!taller) continue;
    const offsets = startsOf(sizesOf(taller));
    const ends = [sum(sizesOf(taller)), offsets.at(-1)! + sizesOf(tight).at(-1)!];
    found.push(place('padded', rows, offsets, ...ends, ...ends.map((end) => roundUp(end, PAGE_BYTES))));
  }

  // Android delivers each plane without its last row's padding. It exposes interleaved chroma as two overlapping
  // planes, each of which is one byte shorter than the whole.
  const isInterleaved = tight.format.info.family === 'semi-planar';
  const shortBytes = sum(trimmedSizes);
  found.push(place('short', height, startsOf(trimmedSizes), shortBytes, ...(isInterleaved ? [shortBytes - 1] : [])));
  if (isInterleaved) found.push(place('repeated', height, startsOf(trimmedSizes), shortBytes + trimmedSizes[1]! - 2));
  return found;
}
