import { FrameError, mustBe } from '../../errors.js';
import type { Rect } from '../../geometry.js';
import type { Job } from '../../renderer/plan/job.js';
import { clipToPicture, codeRows, componentName, PHOTOSITES, photosite } from './samples.js';

/** One channel's codes, or metres where they are floats. With a `count` of 0, the four figures are `NaN`. */
export interface Statistics {
  name: string;
  min: number;
  max: number;
  mean: number;
  /** The standard deviation of these samples themselves: it divides by `count`. */
  deviation: number;
  count: number;
  /** Only for depth: the samples that are "no reading", which the rest leaves out. */
  noReading?: number;
}

class Tally {
  private count = 0;
  private skipped = 0;
  private min = Number.POSITIVE_INFINITY;
  private max = Number.NEGATIVE_INFINITY;
  /** Sums count from the first code, or a high level would drown a small spread. */
  private first = 0;
  private sum = 0;
  private squares = 0;

  constructor(
    readonly name: string,
    private readonly hasHoles: boolean,
  ) {}

  add(codes: Float64Array, from: number, step: number): void {
    for (let i = from; i < codes.length; i += step) {
      const code = codes[i] ?? 0;
      if (code === 0 && this.hasHoles) {
        this.skipped++;
        continue;
      }
      if (this.count++ === 0) this.first = code;
      if (code < this.min) this.min = code;
      if (code > this.max) this.max = code;
      const offset = code - this.first;
      this.sum += offset;
      this.squares += offset * offset;
    }
  }

  result(): Statistics {
    const { name, count } = this;
    const offset = this.sum / count;
    return {
      name,
      min: count ? this.min : Number.NaN,
      max: count ? this.max : Number.NaN,
      mean: this.first + offset,
      deviation: Math.sqrt(Math.max(this.squares / count - offset * offset, 0)),
      count,
      ...(this.hasHoles && { noReading: this.skipped }),
    };
  }
}

/**
 * Figures for each stored channel, and for Bayer's R, Gr, Gb and B, over the samples that cover the crop, or the part of `region`
 * that is in it. `region` counts in the whole upright frame.
 *
 * @throws {FrameError} if `region` is not whole pixels, or misses the picture.
 */
export function statistics(job: Job, region: Rect = job.plan.picture): Statistics[] {
  const { format } = job.plan;
  const { x, y, width, height } = region;
  if (![x, y, width, height].every(Number.isInteger))
    throw mustBe('bad-crop', 'A region', 'whole pixels', [x, y, width, height].join());
  const part = clipToPicture(job.plan, region);
  if (!part)
    throw new FrameError('bad-crop', `The ${width}×${height} region at ${x}, ${y} has no pixel of the picture.`);

  const isMosaic = format.model === 'bayer';
  return format.components.flatMap(({ channel }) => {
    const tallies = (isMosaic ? PHOTOSITES : [componentName(format, channel)]).map(
      (name) => new Tally(name, format.info.family === 'depth'),
    );
    const period = isMosaic ? 2 : 1;
    for (const { row, codes } of codeRows(job, channel, part)) {
      for (let from = 0; from < period; from++) {
        const tally = isMosaic
          ? tallies.find(({ name }) => name === photosite(format, part.x + from, row))
          : tallies[0];
        tally?.add(codes, from, period);
      }
    }
    return tallies.map((tally) => tally.result());
  });
}
