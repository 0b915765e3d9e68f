import type { ChromaSiting } from '../types.js';
import type { Region } from './fields.js';
import type { Resolved } from './resolve.js';

type Filter = Resolved['chromaFilter'];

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

export function chromaAxis(
  { start, first, last }: Region,
  divisor: number,
  siting: number,
  filter: Filter,
): ChromaAxis {
  const base = Math.floor(start / divisor);
  const sample = (pixel: number) => base + Math.floor((pixel - start) / divisor);
  return {
    scale: 1 / divisor,
    offset: base - (start + (filter === 'nearest' ? 0 : siting)) / divisor,
    first: sample(first),
    last: sample(last),
  };
}

const sinc = (x: number) => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));

const KERNELS: Record<Filter, readonly [taps: number, weight: (distance: number) => number]> = {
  nearest: [1, () => 1],
  bilinear: [2, (d) => 1 - d],
  bicubic: [4, (d) => (d < 1 ? (1.5 * d - 2.5) * d * d + 1 : ((2.5 - 0.5 * d) * d - 4) * d + 2)],
  lanczos: [6, (d) => sinc(d) * sinc(d / 3)],
};

export function chromaKernel(divisor: number, siting: number, filter: Filter): ChromaKernel {
  const [taps, weight] = KERNELS[divisor > 1 ? filter : 'nearest'];
  const weights = Array.from({ length: divisor }, (_, phase) => {
    const fraction = (phase + (siting % 1)) / divisor;
    const raw = Array.from({ length: taps }, (_, tap) => weight(Math.abs(tap - ((taps - 1) >> 1) - fraction)));
    const total = raw.reduce((sum, value) => sum + value);
    return raw.map((value) => value / total);
  });
  return { taps, weights };
}
