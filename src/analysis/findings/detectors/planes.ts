// Detects planes or frames that do not start where the declared layout says, as when a decoder pads the height. Two
// kinds of evidence choose among the placements that devices use: whether a placement's frames divide the file's
// length, and whether it puts the edges in chroma at the same places as the edges in luma.

import { sum } from '../../../util/bytes.js';
import { memoize, topScoring } from '../../guess/dump.js';
import { neighborPairs, readGrid, tryLayout } from '../../guess/roughness.js';
import type { DeclaredDump } from '../declared-dump.js';
import type { Detector, Strength } from '../detector.js';
import { listPlacements, type Placement } from '../placements.js';

/**
 * How much a placement must improve the edge correlation over the declared one. No improvement is needed if the file's
 * length fits that placement and not the declared one.
 */
const MIN_CORRELATION_GAIN = { withLengthEvidence: -0.01, otherwise: 0.06, againstLength: 0.25 };

function correlation(a: number[], b: number[]): number {
  const centered = (values: number[], mean = sum(values) / values.length) => values.map((value) => value - mean);
  const dot = (x: number[], y: number[]) => sum(x.map((value, i) => value * y[i]!));
  const x = centered(a);
  const y = centered(b);
  return dot(x, y) / Math.sqrt(dot(x, x) * dot(y, y)) || 0;
}

/**
 * Returns the correlation, from −1 to 1, between the edges in the first plane and those in the last, when the planes
 * start at `offsets`. Chroma that is read from the wrong offset has its edges in other places.
 */
function edgeCorrelation({ bytes, declared }: DeclaredDump, offsets: number[]): number {
  const frame = tryLayout({ ...declared, offsets });
  const last = frame?.format.components.slice(0, 3).findLast(({ plane }) => plane.index > 0);
  if (!frame || !last) return 0;
  const [divisorX, divisorY] = frame.format.divisors;
  const { offset, bytesPerLine } = frame.layout[last.plane.index]!;
  const width = declared.width / divisorX;
  const height = Math.min(declared.height / divisorY, (bytes.length - offset) / bytesPerLine);
  if (Math.min(width, height) < 8) return 0;

  // A plane that is read from too early an offset has padding at its top, so each of the first 16 rows is sampled.
  const columns = neighborPairs(64, Math.floor(width), 1);
  const rows = neighborPairs(160, Math.floor(height), 1).map((row, i) =>
    i < 32 ? Math.min((i + 1) >> 1, height - 1) : row,
  );
  const edges = (channel: number, scaleX: number, scaleY: number) => {
    const read = (x: number, y: number) =>
      readGrid(
        bytes,
        frame,
        channel,
        columns.map((column) => column * scaleX + x),
        rows.map((row) => row * scaleY + y),
      );
    // Two opposite corners approximate the mean of the luma block that a chroma sample covers.
    const first = read(0, 0);
    const second = read(scaleX - 1, scaleY - 1);
    return Array.from({ length: first.length / 2 }, (_, i) => {
      const index = 2 * columns.length * Math.floor(i / columns.length) + ((i % columns.length) & ~1);
      const next = index + (i & 1 ? columns.length : 1);
      return Math.sqrt(Math.abs(first[index]! + second[index]! - first[next]! - second[next]!));
    });
  };
  return correlation(edges(0, divisorX, divisorY), edges(last.channel, 1, 1));
}

function describePlacement(
  { kind, rows, frameSpacing = 0, end }: Placement,
  height: number,
  planesMove: boolean,
): string {
  if (kind === 'padded') {
    return planesMove
      ? `The planes have room for ${rows} rows, not ${height}, so chroma is read from the wrong place.`
      : `Each frame takes ${frameSpacing} bytes, with room for ${rows} rows, not ${height}, so later frames drift.`;
  }
  if (kind === 'repeated')
    return "The frame has three planes, as in Android's camera API, and the last two hold the same interleaved chroma.";
  const lacks = [
    planesMove && "each plane lacks its last row's padding",
    frameSpacing && frameSpacing < end && 'the frame lacks its last byte',
  ];
  const description = lacks.filter(Boolean).join(', and ') || "frames lack their last row's padding";
  return `As in Android's camera API, ${description}.`;
}

export const detectPlanes: Detector = ({ dump }) => {
  if (!dump) return undefined;
  const { size, declared } = dump;
  const [tight, ...others] = listPlacements(dump);
  if (!tight) return undefined;
  const correlationAt = memoize((offsets: string) => edgeCorrelation(dump, offsets.split(',').map(Number)));
  const gain = ({ offsets }: Placement) => correlationAt(String(offsets)) - correlationAt(String(tight.offsets));
  const margin = (placement: Placement) =>
    gain(placement) -
    (placement.frameSpacing && !tight.frameSpacing
      ? MIN_CORRELATION_GAIN.withLengthEvidence
      : MIN_CORRELATION_GAIN.otherwise);
  const possible = others.filter(({ frameSpacing, end }) => frameSpacing || (!tight.frameSpacing && end <= size));
  const [bestAligned] = topScoring(possible, 1, margin).filter((placement) => margin(placement) > 0);
  // If no placement aligns chroma better but one fits the file's length, the spare rows are at the end of each frame.
  const fitsLength = !tight.frameSpacing && possible.find(({ frameSpacing }) => frameSpacing);
  const found = bestAligned ?? (fitsLength ? { ...fitsLength, offsets: tight.offsets, end: tight.end } : undefined);
  if (!found) return undefined;

  const { kind, offsets, frameSpacing, typicalSpacing, end } = found;
  const planesMove = String(offsets) !== String(tight.offsets);
  const partial = frameSpacing !== undefined && frameSpacing < end;
  // Extra bytes after a file's only frame do no harm, and a spacing that is already declared needs no fix.
  const isHarmless =
    (frameSpacing === size && kind !== 'repeated') || frameSpacing === sum([declared.sizeImage ?? 0].flat());
  if (!planesMove && isHarmless && (!partial || declared.partial)) return undefined;
  let strength: Strength = frameSpacing === undefined ? 'weak' : 'strong';
  // If the declared layout fits the length too, that is no evidence, and the chroma alone must decide.
  if (tight.frameSpacing) strength = gain(found) > MIN_CORRELATION_GAIN.againstLength ? 'strong' : 'weak';
  return {
    code: kind === 'padded' ? 'padded-height' : 'short-planes',
    message: describePlacement(found, declared.height, planesMove),
    fix: { ...(planesMove && { offsets }), sizeImage: frameSpacing ?? typicalSpacing, ...(partial && { partial }) },
    strength,
  };
};
