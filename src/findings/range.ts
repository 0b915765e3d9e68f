// Whether codes keep to the limited range.

import { gridReader } from '../formats/codes.js';
import type { Job } from '../plan/job.js';
import type { Finding } from './finding.js';

/** `'unclear'`: a picture with no blacks or whites fits either range. */
export interface RangeVerdict {
  range: 'limited' | 'full' | 'unclear';
  /** The share of the samples that are outside the limited range. */
  outside: number;
}

const SIDE = 256;

/** Limited-range video overshoots a little at sharp edges, so a few strays, and near misses, prove nothing. */
const STRAYS = 0.002;
const NEAR_MISS = 4;

/** How close to limited range's black or white, in 8-bit codes, counts as reaching it. */
const REACHES = 5;

const spread = (first: number, length: number) =>
  new Int32Array(Math.min(length, SIDE)).map(
    (_, i, { length: count }) => first + Math.floor(((i + 1) * length) / count) - 1,
  );

/** A sample of a channel in 8-bit codes, less the columns on the right and the rows below that hold one code, as padding does. */
function sampleLevels({ plan, planes }: Job, channel: number): number[] {
  const { picture, scan, format } = plan;
  const [{ first, last }] = scan.regions;
  const [columns, rows] = [spread(picture.x, picture.width), spread(first, Math.max(last - first + 1, 0))];
  const codes = new Float64Array(columns.length * rows.length);
  gridReader(plan, channel, columns, rows.length)(planes, rows, codes);
  const lines = Array.from(rows, (_, y) => codes.subarray(y * columns.length, (y + 1) * columns.length));
  const isPadding = (code: number | undefined) => code === codes.at(-1);
  const kept = lines.slice(0, lines.findLastIndex((line) => !line.every(isPadding)) + 1);
  const width = columns.findLastIndex((_, x) => !kept.every((line) => isPadding(line[x]))) + 1;
  const unit = 2 ** (format.components[channel]!.bits - 8);
  return kept.flatMap((line) => Array.from(line.subarray(0, width), (code) => code / unit));
}

/** `undefined` for a sensor's codes, distances and hues, which have no limited range to look for. */
export function judgeRange(job: Job): RangeVerdict | undefined {
  const { model, info, components } = job.plan.format;
  const isVideo = model === 'yuv' || model === 'rgb' || (info.family === 'luma' && info.depth === 8);
  if (!isVideo || components.slice(0, 3).some(({ bits }) => bits < 8)) return undefined;

  const levels = (model === 'rgb' ? [0, 1, 2] : [0]).flatMap((channel) => sampleLevels(job, channel));
  const share = (holds: (level: number) => boolean) => levels.filter(holds).length / levels.length || 0;
  const isOutside = (level: number) => level < 16 - NEAR_MISS || level > 235 + NEAR_MISS;
  // Zeros may be padding that a wrong stride has drawn into the picture. A full-range black has shades beside it.
  const outside = share((level) => level > 0 && isOutside(level));
  if (outside > STRAYS) return { range: 'full', outside };

  // A full-range picture may happen to end near 16 or 235, but hardly near both, and it does not pile up there.
  const [blacks, whites] = [share((level) => level <= 16 + REACHES), share((level) => level >= 235 - REACHES)];
  const stopsAt = (end: number, past: (level: number) => boolean) =>
    share((level) => Math.round(level) === end) > STRAYS + 20 * share(past);
  const stops = stopsAt(16, (level) => level < 15.5) || stopsAt(235, (level) => level > 235.5);
  const isLimited =
    share(isOutside) < Math.max(blacks, whites) / 50 && (stops || Math.min(blacks, whites) > STRAYS / 10);
  return { range: isLimited ? 'limited' : 'unclear', outside };
}

export function findRange(job: Job): Finding | undefined {
  const { range, outside = 0 } = judgeRange(job) ?? {};
  const { quantization, ycbcrEncoding } = job.plan.settings;
  // xvYCC is limited, and meant to go outside.
  if (!range || range === 'unclear' || range === quantization || ycbcrEncoding.startsWith('xv')) return undefined;
  const percent = Number((100 * outside).toPrecision(2));
  return range === 'full'
    ? {
        code: 'range',
        message: `The frame looks full range, and is read as limited: ${percent}% of its samples are clipped to black or white.`,
        mend: { quantization: range },
        sure: outside > 5 * STRAYS,
      }
    : {
        code: 'range',
        message: 'The frame looks limited range, and is read as full: its black is grey, and its white is dull.',
        mend: { quantization: range },
        sure: false,
        rivals: job.plan.settings.colorspace === 'jpeg' ? ['colorspace'] : [],
      };
}
