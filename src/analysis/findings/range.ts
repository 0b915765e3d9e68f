// Whether codes keep to the limited range.

import { gridReader } from '../../formats/codes.js';
import type { Job } from '../../renderer/plan/job.js';
import type { Finding } from './finding.js';

/** `'unclear'`: a picture with no blacks or whites fits either range. */
export interface DetectedRange {
  range: 'limited' | 'full' | 'unclear';
  /** The share of the samples that are outside the limited range, and of those whose surroundings are too. */
  outside: number;
  solid: number;
}

/** Samples are taken in squares of four, so many across and down, with their corners this far apart. */
const SQUARES = 160;
const APART = 3;

/** Limited-range video rings at sharp edges. So near misses prove nothing, and nor do thin lines unless they are very many. */
const NEAR_MISS = 4;
const EVIDENCE = { solid: 0.0002, sure: 0.001, thin: 0.08 };

/** How close to limited range's black or white, in 8-bit codes, counts as reaching it. */
const REACHES = 4;

function spread(first: number, length: number): Int32Array {
  const count = Math.min(Math.ceil(length / 2), SQUARES);
  const last = (pair: number) => Math.floor(((pair + 1) * length) / count) - 1;
  return new Int32Array(2 * count).map((_, i) => first + Math.max(last(i >> 1) - (i & 1 ? 0 : APART), 0));
}

/** A channel's squares in 8-bit codes, less the columns on the right and the rows below that hold one code, as padding does. */
function sampleSquares({ plan, planes }: Job, channel: number): number[][] {
  const { picture, fieldLayout, format } = plan;
  const [{ first, last }] = fieldLayout.regions;
  const columns = spread(picture.x, picture.width);
  const rows = spread(first, Math.max(last - first + 1, 0));
  const codes = new Float64Array(columns.length * rows.length);
  gridReader(plan, channel, columns, rows.length)(planes, rows, codes);
  const lines = Array.from(rows, (_, y) => codes.subarray(y * columns.length, (y + 1) * columns.length));
  const isPadding = (code: number | undefined) => code === codes.at(-1);
  const kept = lines.slice(0, lines.findLastIndex((line) => !line.every(isPadding)) + 1);
  const width = columns.findLastIndex((_, x) => !kept.every((line) => isPadding(line[x]))) + 1;

  const unit = 2 ** (format.components[channel]!.bits - 8);
  const squares: number[][] = [];
  for (let y = 1; y < kept.length; y += 2) {
    const above = kept[y - 1]!;
    const below = kept[y]!;
    for (let x = 1; x < width; x += 2)
      squares.push([above[x - 1]! / unit, above[x]! / unit, below[x - 1]! / unit, below[x]! / unit]);
  }
  return squares;
}

/** `undefined` for a sensor's codes, distances and hues, which have no limited range to look for. */
export function detectRange(job: Job): DetectedRange | undefined {
  const { model, info, components } = job.plan.format;
  const isVideo = model === 'yuv' || model === 'rgb' || (info.family === 'luma' && info.depth === 8);
  if (!isVideo || components.slice(0, 3).some(({ bits }) => bits < 8)) return undefined;

  const squares = (model === 'rgb' ? [0, 1, 2] : [0]).flatMap((channel) => sampleSquares(job, channel));
  const share = (holds: (level: number) => boolean) =>
    squares.reduce((count, square) => count + square.filter(holds).length, 0) / (4 * squares.length) || 0;
  const isOutside = (level: number) => level < 16 - NEAR_MISS || level > 235 + NEAR_MISS;
  // Zeros may be padding that a wrong stride has drawn into the picture. A full-range black has shades beside it.
  const isProof = (level: number) => level > 0 && isOutside(level);
  const outside = share(isProof);
  const solid =
    squares.filter((square) => square.every(isOutside) && square.filter(isProof).length > 1).length / squares.length ||
    0;
  if (solid > EVIDENCE.solid || outside > EVIDENCE.thin) return { range: 'full', outside, solid };

  // A full-range picture may happen to end near 16 or 235, but hardly near both, and it does not pile up there.
  const blacks = share((level) => level <= 16 + REACHES);
  const whites = share((level) => level >= 235 - REACHES);
  const stopsAt = (end: number, past: (level: number) => boolean) =>
    share((level) => Math.round(level) === end) > EVIDENCE.sure + 20 * share(past);
  const stops = stopsAt(16, (level) => level < 15.5) || stopsAt(235, (level) => level > 235.5);
  // YUV is mostly limited, so there one end is enough, if the picture comes right up to it and nowhere passes either.
  const touches = (margin: number) => share((level) => Math.abs(level - 125.5) > 109.5 + margin) > 0;
  const reaches = Math.min(blacks, whites) > EVIDENCE.solid || (model === 'yuv' && touches(-2.5) && !touches(0.5));
  const isLimited = share(isOutside) < Math.max(blacks, whites) / 50 && (stops || reaches);
  return { range: isLimited ? 'limited' : 'unclear', outside, solid };
}

export function findRange(job: Job): Finding | undefined {
  const { range, outside = 0, solid = 0 } = detectRange(job) ?? {};
  const { quantization, ycbcrEncoding } = job.plan.settings;
  // xvYCC is limited, and meant to go outside.
  if (!range || range === 'unclear' || range === quantization || ycbcrEncoding.startsWith('xv')) return undefined;
  const percent = Number((100 * outside).toPrecision(2));
  return range === 'full'
    ? {
        code: 'range',
        message: `The frame looks full range, and is read as limited: ${percent}% of its samples are clipped to black or white.`,
        fix: { quantization: range },
        sure: solid > EVIDENCE.sure,
      }
    : {
        code: 'range',
        message: 'The frame looks limited range, and is read as full: its black is grey, and its white is dull.',
        fix: { quantization: range },
        sure: false,
        conflictingSettings: job.plan.settings.colorspace === 'jpeg' ? ['colorspace'] : [],
      };
}
