// Computes each channel's minimum, maximum, mean and standard deviation, over the picture or a region of it.

import { codeRange } from '../../color/codes.js';
import { MIN_CLIP_LEVEL } from '../../color/exposure.js';
import { FrameError, mustBe } from '../../errors.js';
import type { Component } from '../../formats/format.js';
import type { Rect } from '../../geometry.js';
import type { Plan } from '../../renderer/plan/plan.js';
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
  /**
   * The share of the samples, from 0 to 1, that are at white or at the level where the sensor saturates. Depth, alpha
   * and HSV channels have none.
   */
  clipped?: number;
  /**
   * The numbers of the bits that are clear in every sample, where 0 is the lowest. Floating-point channels have none.
   */
  bitsAlways0?: number[];
  /** The numbers of the bits that are set in every sample. */
  bitsAlways1?: number[];
}

/** What an accumulator needs to know about its channel. */
interface ChannelTraits {
  zeroIsInvalid: boolean;
  /** The number of bits in a code value, or `undefined` for floating point. */
  bits: number | undefined;
  /** The code value of white, or of the strongest chroma, if the channel can clip. */
  white: number | undefined;
  /** Whether the samples may come straight from a sensor. */
  isSensor: boolean;
}

function traitsOf({ format, settings }: Plan, { channel, bits, plane }: Component): ChannelTraits {
  const isDepth = format.info.family === 'depth';
  const isChroma = format.model === 'yuv' && channel > 0;
  const { zero, span } = codeRange(bits, settings.quantization, isChroma);
  const white = Math.min(zero + (isChroma ? span / 2 : span), 2 ** bits - 1);
  const canClip = !isDepth && channel < 3 && format.model !== 'hsv';
  return {
    zeroIsInvalid: isDepth,
    bits: plane.packing.float ? undefined : bits,
    white: canClip ? white : undefined,
    isSensor: format.components.length === 1,
  };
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
  private countAtMax = 0;
  private countFromWhite = 0;
  private setInAny = 0;
  private setInAll = -1;

  constructor(
    readonly name: string,
    private readonly traits: ChannelTraits,
  ) {}

  add(codes: Float64Array, start: number, step: number): void {
    const { zeroIsInvalid, white = Number.POSITIVE_INFINITY } = this.traits;
    for (let i = start; i < codes.length; i += step) {
      const code = codes[i] ?? 0;
      if (Number.isNaN(code)) {
        this.missingCount++;
        continue;
      }
      if (code === 0 && zeroIsInvalid) {
        this.invalidCount++;
        continue;
      }
      if (this.count++ === 0) this.first = code;
      if (code < this.min) this.min = code;
      if (code > this.max) {
        this.max = code;
        this.countAtMax = 0;
      }
      if (code === this.max) this.countAtMax++;
      if (code >= white) this.countFromWhite++;
      this.setInAny |= code;
      this.setInAll &= code;
      const offset = code - this.first;
      this.sum += offset;
      this.sumOfSquares += offset * offset;
    }
  }

  /** Many sensors saturate a little below white, so a highest code that is close to white counts as clipped too. */
  private clippedShare(white: number): number {
    const saturatedCount = this.traits.isSensor && this.max >= MIN_CLIP_LEVEL * white ? this.countAtMax : 0;
    return Math.max(this.countFromWhite, saturatedCount) / this.count;
  }

  result(): Statistics {
    const { zeroIsInvalid, bits, white } = this.traits;
    const bitsWhere = (mask: number) => [...Array(bits).keys()].filter((bit) => (mask >> bit) & 1);
    const { name, count } = this;
    const offset = this.sum / count;
    return {
      name,
      min: count ? this.min : Number.NaN,
      max: count ? this.max : Number.NaN,
      mean: this.first + offset,
      deviation: Math.sqrt(Math.max(this.sumOfSquares / count - offset * offset, 0)),
      count,
      ...(zeroIsInvalid && { noReading: this.invalidCount }),
      ...(this.missingCount > 0 && { missing: this.missingCount }),
      ...(count > 0 && white !== undefined && { clipped: this.clippedShare(white) }),
      ...(count > 0 && bits && { bitsAlways0: bitsWhere(~this.setInAny), bitsAlways1: bitsWhere(this.setInAll) }),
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
  return format.components.flatMap((component) => {
    const { channel } = component;
    const accumulators = (isMosaic ? PHOTOSITES : [componentName(format, channel)]).map(
      (name) => new StatisticsAccumulator(name, traitsOf(job.plan, component)),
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
