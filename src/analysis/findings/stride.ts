// How far apart the rows really are. It is found from bytes, so it holds whatever the packing turns out to be.

import { checkFormatAndSize, planeExtent } from '../../formats/layout.js';
import { roundUp } from '../../formats/tilings.js';
import { best, distance, memoize } from '../guess/dump.js';
import { findStrides } from '../guess/strides.js';
import { placed, type Subject } from './declared-dump.js';
import { placements } from './placements.js';

const ALIGNMENTS = Array.from({ length: 13 }, (_, power) => 2 ** power);

/** How many times less alike the stated rows must be than the found ones, by what the file's length says of the two. */
const MARGINS = { favoursFound: 1.02, neutral: 1.12, fitsBoth: 1.3 };

/** What a stride is marked up by, as a share of its rows' unlikeness, if the length or the usual alignments are against it. */
const PENALTIES = { length: 0.1, alignment: 0.06 };

/** Rows this much shorter than was said still look like a picture. Any shorter may be halves of the true ones. */
const SHORTEST = 0.85;

/** The stride that was stated or implied, and another if the bytes clearly show it. That may be too short for a row. */
export interface Strides {
  stated: number;
  found?: number;
}

export function findStride(subject: Subject): Strides {
  const { bytes, size, said: declared } = subject;
  const format = checkFormatAndSize(declared);
  const plane = format.planes[0]!;
  const { rowBytes, rows } = planeExtent(plane, declared.width, declared.height);
  const stated = placed(declared)?.layout[0]?.bytesPerLine ?? [declared.bytesPerLine].flat()[0] ?? rowBytes;
  if (plane.tiling || plane.group.rows > 1 || Math.min(rows, bytes.length / stated) < 12) return { stated };

  // A sensor's samples may be packed more tightly than was said.
  const isSensor = format.components.length === 1;
  const rowLengths = isSensor ? [rowBytes, Math.ceil((declared.width * format.info.depth) / 8)] : [rowBytes];
  const aligned = rowLengths.flatMap((length) => ALIGNMENTS.map((step) => roundUp(length, step)));
  const fits = memoize((bytesPerLine: number) => {
    const width = bytesPerLine < rowBytes ? 1 : declared.width;
    return placements({ ...subject, said: { ...declared, width, bytesPerLine } }).some(({ pitch }) => pitch);
  });

  // In a mosaic, and in moving interlaced video, a row is most like the next but one.
  const end = Math.floor(bytes.length / 2);
  const apart = (lag: number) => 0.05 + distance(bytes, lag, 3000, 0, end);
  const unlikeness = memoize((stride: number) => Math.min(apart(stride), apart(2 * stride)));
  const score = (stride: number) =>
    unlikeness(stride) *
    (1 + (fits(stride) ? 0 : PENALTIES.length) + (aligned.includes(stride) ? 0 : PENALTIES.alignment));

  const filling = Math.round((stated * size) / (placements(subject)[0]?.end ?? stated * rows));
  const candidates = [...aligned, filling, ...findStrides(subject).likely].filter(
    (stride) => stride > SHORTEST * Math.min(...rowLengths) && 8 * stride < bytes.length,
  );
  // Every multiple of the stride is about as good, so of equals the shortest wins.
  const [found] = best(new Set(candidates), 1, (stride) => -score(stride) - 1e-3 * Math.log(stride));
  if (!found || found === stated || !(fits(found) || (aligned.includes(found) && !fits(stated)))) return { stated };
  const margin = fits(stated) ? MARGINS.fitsBoth : fits(found) ? MARGINS.favoursFound : MARGINS.neutral;
  return unlikeness(stated) > margin * unlikeness(found) ? { stated, found } : { stated };
}
