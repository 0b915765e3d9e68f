// Computes each channel's minimum, maximum, mean and standard deviation, over the picture or a region of it.

import { FrameError, mustBe } from '../../errors.js';
import type { Rect } from '../../geometry.js';
import type { InspectedJob } from './prepared-frame.js';
import { clipToPicture, codeRows, componentName, PHOTOSITES, photosite } from './samples.js';

/**
 * The statistics of one channel, in code values, or in metres for floating-point depth. If `count` is 0, then `min`,
 * `max`, `mean` and `deviation` are `NaN`.
 */
export interface Statistics {
  name: string;
  min: number;
  max: number;
  mean: number;
  /** The population standard deviation, which divides by `count`. */
  deviation: number;
  count: number;
  /** For depth formats only: the number of invalid samples, which the other statistics exclude. */
  noReading?: number;
  /** The number of samples that lie past the end of the file, if any do. The other statistics exclude them. */
  missing?: number;
}

class StatisticsAccumulator {
  private count = 0;
  private invalidCount = 0;
  private missingCount = 0;
  private min = Number.POSITIVE_INFINITY;
  private max = Number.NEGATIVE_INFINITY;
  /** The sums are relative to the first value, so that rounding does not lose a small deviation around a large mean. */
  private first = 0;
  private sum = 0;
  private sumOfSquares = 0;

  constructor(
    readonly name: string,
    private readonly zeroIsInvalid: boolean,
  ) {}

  add(codes: Float64Array, start: number, step: number): void {
    for (let i = start; i < codes.length; i += step) {
      const code = codes[i] ?? 0;
      if (Number.isNaN(code)) {
        this.missingCount++;
        continue;
      }
      if (code === 0 && this.zeroIsInvalid) {
        this.invalidCount++;
        continue;
      }
      if (this.count++ === 0) this.first = code;
      if (code < this.min) this.min = code;
      if (code > this.max) this.max = code;
      const offset = code - this.first;
      this.sum += offset;
      this.sumOfSquares += offset * offset;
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
      deviation: Math.sqrt(Math.max(this.sumOfSquares / count - offset * offset, 0)),
      count,
      ...(this.zeroIsInvalid && { noReading: this.invalidCount }),
      ...(this.missingCount > 0 && { missing: this.missingCount }),
    };
  }
}

/**
 * Returns the statistics of each stored channel, or of R, Gr, Gb and B for a Bayer frame. They cover the part of
 * `region` that is inside the crop. `region` is relative to the full frame before any rotation, and defaults to the
 * crop.
 *
 * @throws {FrameError} if `region` is not in whole pixels, or is outside the picture.
 */
export function statistics(job: InspectedJob, region: Rect = job.plan.picture): Statistics[] {
  const { format } = job.plan;
  const { x, y, width, height } = region;
  if (![x, y, width, height].every(Number.isInteger))
    throw mustBe('bad-crop', 'A region', 'whole pixels', [x, y, width, height].join());
  const clipped = clipToPicture(job.plan, region);
  if (!clipped)
    throw new FrameError('bad-crop', `The ${width}×${height} region at ${x}, ${y} has no pixel inside the picture.`);

  const isMosaic = format.model === 'bayer';
  return format.components.flatMap(({ channel }) => {
    const accumulators = (isMosaic ? PHOTOSITES : [componentName(format, channel)]).map(
      (name) => new StatisticsAccumulator(name, format.info.family === 'depth'),
    );
    const period = isMosaic ? 2 : 1;
    for (const { row, codes } of codeRows(job, channel, clipped)) {
      for (let start = 0; start < period; start++) {
        const accumulator = isMosaic
          ? accumulators.find(({ name }) => name === photosite(format, clipped.x + start, row))
          : accumulators[0];
        accumulator?.add(codes, start, period);
      }
    }
    return accumulators.map((accumulator) => accumulator.result());
  });
}
