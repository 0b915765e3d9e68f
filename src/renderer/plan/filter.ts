import type { Axis, Direction, Grid, Ratios } from './grids.js';

/** A triangle filter along an axis, in texels: target pixel `p` has its centre at `p·scale + offset`. */
export interface Triangle extends Pick<Axis, 'first' | 'last'> {
  direction: Direction;
  /** The name of an input whose texels it counts. */
  input: string;
  scale: number;
  offset: number;
  /** It widens as the picture shrinks, so that every sample counts and nothing shimmers. */
  radius: number;
  /** How many taps of a linear sampler cover it, at two texels each. */
  taps: number;
  /** Whether it is plain linear interpolation, which needs no weights. */
  interpolates: boolean;
}

/** Brings samples to another size. A channel is the weighted mean over all the grids that hold it. */
export interface Filter {
  triangles: Triangle[];
  /** With each grid's triangles, across and down, by their index. */
  grids: (Omit<Grid, 'axes'> & { x: number; y: number })[];
  /** The value that the largest texel stands for: a code where the grids hold codes, or 1 where they hold colours. */
  fullScale: number;
}

function triangleOn({ period, phase, spacing, takesTurns, first, last }: Axis, ratio: number) {
  const radius = Math.max(ratio, spacing) / period;
  // Each count is a shader of its own, so the higher ones go in twos.
  const taps = radius > 4 ? 2 * Math.ceil(radius / 2) : Math.ceil(radius);
  const offset = (ratio / 2 - 0.5 - phase) / period;
  return { scale: ratio / period, offset, radius, first, last, taps, interpolates: radius === 1 && !takesTurns };
}

export function planFilter(source: readonly Grid[], ratios: Ratios, fullScale: number): Filter {
  const axes: Axis[] = [];
  const triangles: Triangle[] = [];
  const indexOf = ({ axes: own, input }: Grid, direction: Direction) => {
    const axis = own[direction];
    if (!axes.includes(axis)) {
      axes.push(axis);
      triangles.push({ direction, input, ...triangleOn(axis, ratios[direction]) });
    }
    return axes.indexOf(axis);
  };
  const grids = source.map((grid) => {
    return { input: grid.input, channels: grid.channels, x: indexOf(grid, 0), y: indexOf(grid, 1) };
  });
  return { triangles, grids, fullScale };
}
