// Where the planes and frames really start.

import { sum } from '../../util/bytes.js';
import { best, memoize } from '../guess/dump.js';
import { neighbours, placed, readGrid, type Subject } from './declared-dump.js';
import type { Finding } from './finding.js';
import { type Placement, placements } from './placements.js';

/** How much better chroma must agree with luma than it does as stated, by whether only the found placement fits the length. */
const MARGINS = { favoured: -0.01, other: 0.06 };

function correlation(a: number[], b: number[]): number {
  const centred = (values: number[], mean = sum(values) / values.length) => values.map((value) => value - mean);
  const dot = (x: number[], y: number[]) => sum(x.map((value, i) => value * y[i]!));
  const x = centred(a);
  const y = centred(b);
  return dot(x, y) / Math.sqrt(dot(x, x) * dot(y, y)) || 0;
}

/** From -1 to 1: how far the last plane has its edges where the first has. Displaced chroma has them elsewhere. */
function agreement({ bytes, said: declared }: Subject, offsets: number[]): number {
  const frame = placed({ ...declared, offsets });
  const last = frame?.format.components.slice(0, 3).findLast(({ plane }) => plane.index > 0);
  if (!frame || !last) return 0;
  const [across, down] = frame.format.divisors;
  const { offset, bytesPerLine } = frame.layout[last.plane.index]!;
  const width = declared.width / across;
  const height = Math.min(declared.height / down, (bytes.length - offset) / bytesPerLine);
  if (Math.min(width, height) < 8) return 0;

  // Padding is at the top of a plane that is read too early, so the first rows are all looked at.
  const columns = neighbours(64, Math.floor(width), 1);
  const rows = neighbours(160, Math.floor(height), 1).map((row, i) =>
    i < 32 ? Math.min((i + 1) >> 1, height - 1) : row,
  );
  const edges = (channel: number, scaleX: number, scaleY: number) => {
    const read = (x: number, y: number) =>
      readGrid(
        bytes,
        frame,
        channel,
        columns.map((at) => at * scaleX + x),
        rows.map((at) => at * scaleY + y),
      );
    // Two corners of a block stand for its mean.
    const first = read(0, 0);
    const second = read(scaleX - 1, scaleY - 1);
    return Array.from({ length: first.length / 2 }, (_, i) => {
      const at = 2 * columns.length * Math.floor(i / columns.length) + ((i % columns.length) & ~1);
      const next = at + (i & 1 ? columns.length : 1);
      return Math.sqrt(Math.abs(first[at]! + second[at]! - first[next]! - second[next]!));
    });
  };
  return correlation(edges(0, across, down), edges(last.channel, 1, 1));
}

function describe({ kind, rows, pitch = 0, end }: Placement, height: number, moves: boolean): string {
  if (kind === 'padded') {
    return moves
      ? `The planes have room for ${rows} rows, not ${height}, so chroma is read from the wrong place.`
      : `Frames are ${pitch} bytes apart, as with room for ${rows} rows and not ${height}, so later frames drift.`;
  }
  if (kind === 'repeated')
    return "These are Android's three planes, of which the last two hold the same interleaved chroma.";
  const lacks = [
    moves && "each plane lacks its last row's padding",
    pitch && pitch < end && 'the frame lacks its last byte',
  ];
  return `As in Android's camera API, ${lacks.filter(Boolean).join(', and ') || "frames lack their last row's padding"}.`;
}

export function findPlanes(subject: Subject): Finding | undefined {
  const { size, said: declared } = subject;
  const [tight, ...others] = placements(subject);
  if (!tight) return undefined;
  const agreementAt = memoize((offsets: string) => agreement(subject, offsets.split(',').map(Number)));
  const gain = ({ offsets }: Placement) => agreementAt(String(offsets)) - agreementAt(String(tight.offsets));
  const lead = (each: Placement) => gain(each) - (each.pitch && !tight.pitch ? MARGINS.favoured : MARGINS.other);
  const possible = others.filter(({ pitch, end }) => pitch || (!tight.pitch && end <= size));
  const [leader] = best(possible, 1, lead).filter((each) => lead(each) > 0);
  // If chroma is where it was said to be, the spare rows are at the frame's end.
  const spaced = !tight.pitch && possible.find(({ pitch }) => pitch);
  const found = leader ?? (spaced ? { ...spaced, offsets: tight.offsets, end: tight.end } : undefined);
  if (!found) return undefined;

  const { kind, offsets, pitch, usualPitch, end } = found;
  const moves = String(offsets) !== String(tight.offsets);
  const partial = pitch !== undefined && pitch < end;
  // What follows a lone frame does no harm, and nor does a spacing that was given.
  const isHarmless = (pitch === size && kind !== 'repeated') || pitch === sum([declared.sizeImage ?? 0].flat());
  if (!moves && isHarmless && (!partial || declared.partial)) return undefined;
  return {
    code: kind === 'padded' ? 'padded-height' : 'short-planes',
    message: describe(found, declared.height, moves),
    fix: { ...(moves && { offsets }), sizeImage: pitch ?? usualPitch, ...(partial && { partial }) },
    sure: pitch !== undefined,
  };
}
