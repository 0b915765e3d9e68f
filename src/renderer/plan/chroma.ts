// The geometry and the filter kernels of chroma upsampling: where the chroma samples lie among the pixels, and how much
// each sample contributes to a pixel. "Chroma" in docs/picture.md defines the result.

import type { ChromaSiting } from '../../types.js';
import type { RowRange } from './fields.js';
import type { ResolvedSettings } from './resolve-settings.js';

type ChromaFilterName = ResolvedSettings['chromaFilter'];

/**
 * Maps pixels to chroma samples along one axis. Pixel `p` lies at chroma position `p·scale + offset`, and a filter may
 * read the samples from `first` to `last`.
 */
export interface ChromaAxis {
  scale: number;
  offset: number;
  first: number;
  last: number;
}

/**
 * A polyphase filter kernel. For a pixel at chroma position `c`, the first tap is sample `⌊c⌋ − ((taps − 1) >> 1)`. The
 * number of phases equals the subsampling divisor, and `weights[⌊fract(c)·divisor⌋]` lists the weights of one phase.
 */
export interface ChromaKernel {
  taps: number;
  weights: number[][];
}

/**
 * Returns the x and y position of the first chroma sample, in luma pixels. For 4:2:0, the sitings lie as follows among
 * four luma samples ●:
 *
 *     top-left     ●───top───●
 *                  │         │
 *     left         ┤ center  │
 *                  │         │
 *     bottom-left  ●─bottom──●
 */
export function sitingOffsets(siting: ChromaSiting, [divisorX, divisorY]: readonly [number, number]): [number, number] {
  const x = siting.endsWith('left') ? 0 : 0.5;
  const y = siting.startsWith('top') ? 0 : siting.startsWith('bottom') ? 1 : 0.5;
  return [x * (divisorX - 1), y * (divisorY - 1)];
}

/** Describes how chroma is sampled along one axis of a frame or a field. */
export interface ChromaSampling {
  region: RowRange;
  /** The number of pixels per chroma sample. */
  divisor: number;
  /** The position of the first chroma sample, in the region's own pixels. */
  site: number;
  /**
   * The distance in the buffer from one of the region's pixels to the next. It is 2 for an interleaved field's rows.
   */
  step: 1 | 2;
  /** The number of chroma samples that the region has in the buffer, which can be fewer than its pixels need. */
  storedSamples?: number;
}

/**
 * Returns the position of a field's first chroma row, in that field's rows, for interleaved fields that each have their
 * own chroma. Every chroma row ○ stays where the siting puts it in the frame:
 *
 *     frame row      0   1   2   3   4   5   6   7
 *     top field      ● ○     ●       ● ○     ●         a quarter of the way from its row 0 to its row 1
 *     bottom field       ●     ○ ●       ●     ○ ●     three quarters
 */
export const fieldSite = (siting: number, divisor: number, parity: number) => (siting + parity * (divisor - 1)) / 2;

/** Describes the vertical chroma sampling of one of two interleaved fields that each have their own chroma rows. */
export function fieldSampling(region: RowRange, divisor: number, siting: number, frameRows: number): ChromaSampling {
  const parity = region.start;
  const storedSamples = (Math.ceil(frameRows / divisor) + 1 - parity) >> 1;
  return { region, divisor, site: fieldSite(siting, divisor, parity), step: 2, storedSamples };
}

/**
 * Maps a region's pixels to its chroma samples. The chroma grid starts at the region's first row. In an interleaved
 * field, sample indices count only that field's own chroma rows.
 */
export function chromaAxis(
  { region, divisor, site, step, storedSamples = Infinity }: ChromaSampling,
  filter: ChromaFilterName,
): ChromaAxis {
  const { start, first, last } = region;
  const period = divisor * step;
  const base = Math.floor(start / period);
  const sampleIndex = (pixel: number) => base + Math.min(Math.floor((pixel - start) / period), storedSamples - 1);
  return {
    scale: 1 / period,
    offset: base - (start + (filter === 'nearest' ? 0 : step * site)) / period,
    first: sampleIndex(first),
    last: sampleIndex(last),
  };
}

const sinc = (x: number) => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));

const KERNELS: Record<
  Exclude<ChromaFilterName, 'guided'>,
  readonly [taps: number, weight: (distance: number) => number]
> = {
  nearest: [1, () => 1],
  bilinear: [2, (d) => 1 - d],
  bicubic: [4, (d) => (d < 1 ? (1.5 * d - 2.5) * d * d + 1 : ((2.5 - 0.5 * d) * d - 4) * d + 2)],
  lanczos: [6, (d) => sinc(d) * sinc(d / 3)],
};

export function chromaKernel({ divisor, site }: ChromaSampling, filter: ChromaFilterName): ChromaKernel {
  // The guided filter blends the predictions of its chroma samples with bilinear weights.
  const [taps, weight] = KERNELS[divisor === 1 ? 'nearest' : filter === 'guided' ? 'bilinear' : filter];
  const weights = Array.from({ length: divisor }, (_, phase) => {
    const fraction = (phase + Math.ceil(site) - site) / divisor;
    const unnormalized = Array.from({ length: taps }, (_, tap) => weight(Math.abs(tap - ((taps - 1) >> 1) - fraction)));
    const total = unnormalized.reduce((sum, value) => sum + value);
    return unnormalized.map((value) => value / total);
  });
  return { taps, weights };
}
