// Detects whether a frame is full range or limited range, from a sample of its code values. Solid areas well outside 16
// to 235 suggest full range. Values that reach 16 or 235 and stop there suggest limited range. All levels in this file
// are scaled to 8-bit code values.

import { gridReader } from '../../../formats/codes.js';
import type { Job } from '../../../renderer/plan/job.js';
import { mean, quantile } from '../../guess/sampled-frame.js';
import type { Detector, Strength } from '../detector.js';
import { isFeatureless } from '../samples.js';

export interface DetectedRange {
  /** The range is `'unclear'` if the picture has no blacks or whites, and so fits either. */
  range: 'limited' | 'full' | 'unclear';
  /** The share of the samples that are outside the limited range. */
  outsideShare: number;
  strength: Strength;
}

/**
 * The frame is sampled at the four corners of small squares. These constants are the most squares along each axis, and
 * the distance between a square's corners in pixels.
 */
const MAX_SQUARES = 160;
const CORNER_DISTANCE = 3;

/** Limited-range video rings at sharp edges, so values within this many codes of the range count as inside it. */
const RINGING_TOLERANCE = 4;

/** The shares of the sample that count as evidence. */
const MIN_SHARE = {
  /** Solid areas outside the range, or samples at its black or white, must cover this share. */
  solid: 0.0002,
  /** Strong evidence of full range, or a pile-up of samples at exactly 16 or 235, must cover this share. */
  sure: 0.001,
  /** Isolated samples outside the range must cover this larger share, because ringing produces thin lines of them. */
  thin: 0.08,
};

/** A picture's shadows or highlights have at least this many different levels, whereas a test bar has one. */
const MIN_TONES = 4;

/** A value within this many codes of 16 or 235 counts as reaching the limited range's black or white. */
const END_TOLERANCE = 4;

function cornerPositions(first: number, length: number): Int32Array {
  const count = Math.min(Math.ceil(length / 2), MAX_SQUARES);
  const last = (pair: number) => Math.floor(((pair + 1) * length) / count) - 1;
  return new Int32Array(2 * count).map((_, i) => first + Math.max(last(i >> 1) - (i & 1 ? 0 : CORNER_DISTANCE), 0));
}

/**
 * Returns the four corner values of each sampled square. Columns on the right and rows at the bottom that hold one
 * constant value are left out, because they are probably padding.
 */
function sampleSquares({ plan, planes }: Job, channel: number): number[][] {
  const { picture, fieldLayout, format } = plan;
  const [{ first, last }] = fieldLayout.regions;
  const columns = cornerPositions(picture.x, picture.width);
  const rows = cornerPositions(first, Math.max(last - first + 1, 0));
  const codes = new Float64Array(columns.length * rows.length);
  gridReader(plan, channel, columns, rows.length)(planes, rows, codes);
  const lines = Array.from(rows, (_, y) => codes.subarray(y * columns.length, (y + 1) * columns.length));
  const isPadding = (code: number | undefined) => code === codes.at(-1);
  const pictureLines = lines.slice(0, lines.findLastIndex((line) => !line.every(isPadding)) + 1);
  const width = columns.findLastIndex((_, x) => !pictureLines.every((line) => isPadding(line[x]))) + 1;

  const scale = 2 ** (format.components[channel]!.bits - 8);
  const squares: number[][] = [];
  for (let y = 1; y < pictureLines.length; y += 2) {
    const above = pictureLines[y - 1]!;
    const below = pictureLines[y]!;
    for (let x = 1; x < width; x += 2)
      squares.push([above[x - 1]! / scale, above[x]! / scale, below[x - 1]! / scale, below[x]! / scale]);
  }
  return squares;
}

/** The share of all the squares' corners that satisfy `predicate`. */
const shareOf = (squares: number[][], predicate: (level: number) => boolean) =>
  squares.reduce((count, square) => count + square.filter(predicate).length, 0) / (4 * squares.length) || 0;

const isOutside = (level: number) => level < 16 - RINGING_TOLERANCE || level > 235 + RINGING_TOLERANCE;
// Zeros may be padding that a wrong stride has pulled into the picture. A real full-range black has other dark values
// near it.
const isEvidence = (level: number) => level > 0 && isOutside(level);
const isSolid = (square: number[]) => square.every(isOutside) && square.filter(isEvidence).length > 1;

/** Whether far more samples are at `end` than just beside it. Widening 235 to 10 bits may give 235.75. */
function standsOut(squares: number[][], end: number): boolean {
  const isAtEnd = (level: number) => level > end - 0.5 && level < end + 1;
  const beside = shareOf(squares, (level) => !isAtEnd(level) && Math.abs(level - end) <= 2);
  return shareOf(squares, isAtEnd) > MIN_SHARE.sure + 8 * beside;
}

/**
 * Judges a frame that has many samples outside the limited range. Test bars and camcorders go past black and white on
 * purpose, but they still have large areas at exactly those levels.
 */
function judgeExcursions(squares: number[][]): Omit<DetectedRange, 'outsideShare'> {
  const endCount = [16, 235].filter((end) => standsOut(squares, end)).length;
  if (endCount === 2) return { range: 'limited', strength: 'weak' };

  function hasTones(isOnSide: (level: number) => boolean): boolean {
    const found = squares.filter((square) => isSolid(square) && isOnSide(square[0]!));
    const tones = new Set(found.map((square) => Math.round(mean(square, (level) => level))));
    return found.length > MIN_SHARE.sure * squares.length && tones.size >= MIN_TONES;
  }
  // Noise around a black of 16 falls below it too, but the samples near such a dip are not dark.
  const nearDips = squares.filter(([level]) => isEvidence(level!) && level! < 16).map((square) => square[3]!);
  const hasShadows = hasTones((level) => level < 16) && quantile(nearDips, 0.5) < 16 - RINGING_TOLERANCE / 2;
  const hasHighlights = hasTones((level) => level > 235);
  if (!hasShadows && !hasHighlights) return { range: endCount > 0 ? 'unclear' : 'full', strength: 'weak' };

  // Video often overshoots white, so highlights alone prove nothing if the shadows stop at black.
  const stopsAtBlack =
    nearDips.length === 0 && shareOf(squares, (level) => level <= 16 + END_TOLERANCE) > MIN_SHARE.solid;
  // A generated ramp covers every code in either range. Unlike a photograph, it is exactly constant along one axis.
  const isGenerated = mean(squares, ([a, b, c, d]) => Number((a === b && c === d) || (a === c && b === d))) > 0.95;
  if (endCount > 0 || stopsAtBlack || isGenerated) return { range: 'full', strength: 'weak' };
  return { range: 'full', strength: hasShadows && hasHighlights ? 'conclusive' : 'strong' };
}

/**
 * Whether a frame that stays inside the limited range shows that range's ends. A full-range picture may happen to end
 * near 16 or near 235, but rarely near both, and its values do not pile up there.
 */
function endsAtLimits(squares: number[][], isYuv: boolean): boolean {
  const share = (predicate: (level: number) => boolean) => shareOf(squares, predicate);
  const blacks = share((level) => level <= 16 + END_TOLERANCE);
  const whites = share((level) => level >= 235 - END_TOLERANCE);
  const pilesUpAt = (end: number, isBeyond: (level: number) => boolean) =>
    share((level) => Math.round(level) === end) > MIN_SHARE.sure + 20 * share(isBeyond);
  const pilesUp = pilesUpAt(16, (level) => level < 15.5) || pilesUpAt(235, (level) => level > 235.5);
  // YUV is usually limited range, so one end is enough for it, provided that the picture comes right up to that end and
  // passes neither. The range 16 to 235 is 125.5 ± 109.5.
  const exceedsRangeBy = (margin: number) => share((level) => Math.abs(level - 125.5) > 109.5 + margin) > 0;
  const reachesEnds =
    Math.min(blacks, whites) > MIN_SHARE.solid || (isYuv && exceedsRangeBy(-2.5) && !exceedsRangeBy(0.5));
  return share(isOutside) < Math.max(blacks, whites) / 50 && (pilesUp || reachesEnds);
}

/** Returns `undefined` for formats that have no limited range to detect, such as sensor data, depth and HSV. */
export function detectRange(job: Job): DetectedRange | undefined {
  const { model, info, components } = job.plan.format;
  const isVideo = model === 'yuv' || model === 'rgb' || (info.family === 'luma' && info.depth === 8);
  if (!isVideo || components.slice(0, 3).some(({ bits }) => bits < 8)) return undefined;

  const squares = (model === 'rgb' ? [0, 1, 2] : [0]).flatMap((channel) => sampleSquares(job, channel));
  const outsideShare = shareOf(squares, isEvidence);
  if (squares.filter(isSolid).length > MIN_SHARE.solid * squares.length || outsideShare > MIN_SHARE.thin)
    return { ...judgeExcursions(squares), outsideShare };
  return { range: endsAtLimits(squares, model === 'yuv') ? 'limited' : 'unclear', outsideShare, strength: 'weak' };
}

export const detectWrongRange: Detector = async ({ readFrame }) => {
  const job = await readFrame();
  // Noise covers every code value in either range.
  if (!job || isFeatureless(job)) return undefined;
  const { range, outsideShare = 0, strength = 'weak' } = detectRange(job) ?? {};
  const { quantization, ycbcrEncoding } = job.plan.settings;
  // xvYCC is limited range, but uses the values outside that range by design.
  if (!range || range === 'unclear' || range === quantization || ycbcrEncoding.startsWith('xv')) return undefined;
  const percent = Number((100 * outsideShare).toPrecision(2));
  return range === 'full'
    ? {
        code: 'range',
        message:
          'The frame looks full range, but is read as limited range, ' +
          `so ${percent}% of its samples are clipped to black or white.`,
        fix: { quantization: range },
        strength,
      }
    : {
        code: 'range',
        message: 'The frame looks limited range, but is read as full range, so blacks are grey and whites are dull.',
        fix: { quantization: range },
        strength,
        conflictingSettings: job.plan.settings.colorspace === 'jpeg' ? ['colorspace'] : [],
      };
};
