import type { ChromaSiting } from '../../types.js';
import type { RowRange } from './fields.js';
import type { ResolvedSettings } from './resolve-settings.js';

type Filter = ResolvedSettings['chromaFilter'];

/** Along one axis, pixel `p` is at `p·scale + offset` among the chroma samples, of which `first` to `last` may be read. */
export interface ChromaAxis {
  scale: number;
  offset: number;
  first: number;
  last: number;
}

/**
 * Weights of the samples around position `at`: the first is sample `⌊at⌋ − ((taps − 1) >> 1)`. There are only as many
 * fractional positions as the divisor, so `weights` has a list for each, chosen by `⌊fract(at)·divisor⌋`.
 */
export interface ChromaKernel {
  taps: number;
  weights: number[][];
}

/**
 * The luma index of the first chroma sample, across and down. For 4:2:0, between four luma samples ●:
 *
 *     top-left     ●───top───●
 *                  │         │
 *     left         ┤ center  │
 *                  │         │
 *     bottom-left  ●─bottom──●
 */
export function sitingOffsets(siting: ChromaSiting, [across, down]: readonly [number, number]): [number, number] {
  const x = siting.endsWith('left') ? 0 : 0.5;
  const y = siting.startsWith('top') ? 0 : siting.startsWith('bottom') ? 1 : 0.5;
  return [x * (across - 1), y * (down - 1)];
}

/** Along one axis of a region: how its samples are spaced. */
export interface Sampling {
  region: RowRange;
  divisor: number;
  /** The first chroma sample's place, in the region's own pixels. */
  site: number;
  step: 1 | 2;
  /** How many chroma samples it has, if fewer than its pixels need. */
  stored?: number;
}

/**
 * The first chroma row's place in one of two woven fields that have their own. Each chroma row ○ stays where the siting puts it in the frame:
 *
 *     frame row      0   1   2   3   4   5   6   7
 *     top field      ● ○     ●       ● ○     ●         a quarter of the way from its row 0 to its row 1
 *     bottom field       ●     ○ ●       ●     ○ ●     three quarters
 */
export const fieldSite = (siting: number, divisor: number, parity: number) => (siting + parity * (divisor - 1)) / 2;

export function fieldSampling(region: RowRange, divisor: number, siting: number, frameRows: number): Sampling {
  const parity = region.start;
  const stored = (Math.ceil(frameRows / divisor) + 1 - parity) >> 1;
  return { region, divisor, site: fieldSite(siting, divisor, parity), step: 2, stored };
}

/** Chroma counts from the region's first row. Where that is woven, it counts the region's own rows alone. */
export function chromaAxis(
  { region, divisor, site, step: pitch, stored = Infinity }: Sampling,
  filter: Filter,
): ChromaAxis {
  const { start, first, last } = region;
  const period = divisor * pitch;
  const base = Math.floor(start / period);
  const sample = (pixel: number) => base + Math.min(Math.floor((pixel - start) / period), stored - 1);
  return {
    scale: 1 / period,
    offset: base - (start + (filter === 'nearest' ? 0 : pitch * site)) / period,
    first: sample(first),
    last: sample(last),
  };
}

const sinc = (x: number) => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));

const KERNELS: Record<Exclude<Filter, 'guided'>, readonly [taps: number, weight: (distance: number) => number]> = {
  nearest: [1, () => 1],
  bilinear: [2, (d) => 1 - d],
  bicubic: [4, (d) => (d < 1 ? (1.5 * d - 2.5) * d * d + 1 : ((2.5 - 0.5 * d) * d - 4) * d + 2)],
  lanczos: [6, (d) => sinc(d) * sinc(d / 3)],
};

export function chromaKernel({ divisor, site }: Sampling, filter: Filter): ChromaKernel {
  // The guided filter blends its samples' predictions linearly.
  const [taps, weight] = KERNELS[divisor === 1 ? 'nearest' : filter === 'guided' ? 'bilinear' : filter];
  const weights = Array.from({ length: divisor }, (_, phase) => {
    const fraction = (phase + Math.ceil(site) - site) / divisor;
    const raw = Array.from({ length: taps }, (_, tap) => weight(Math.abs(tap - ((taps - 1) >> 1) - fraction)));
    const total = raw.reduce((sum, value) => sum + value);
    return raw.map((value) => value / total);
  });
  return { taps, weights };
}
