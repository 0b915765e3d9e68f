// Plans the scaling filter, which is a separable triangle (tent) filter over one or more grids of samples. "Scaling" in
// docs/picture.md defines the result.

import type { Direction, Grid, GridAxis, Ratios } from './grids.js';

/** A triangle filter along one axis, measured in texels. The centre of target pixel `p` is at `p·scale + offset`. */
export interface Triangle extends Pick<GridAxis, 'first' | 'last'> {
  direction: Direction;
  /** The name of the input in whose texels the triangle is measured. */
  input: string;
  scale: number;
  offset: number;
  /** The radius grows with the downscaling ratio, so that every sample contributes and the picture does not alias. */
  radius: number;
  /** The number of linear-sampler taps that cover the triangle. Each tap reads two texels. */
  taps: number;
  /** Whether the filter is plain linear interpolation, which the sampler does with no computed weights. */
  interpolates: boolean;
}

/** A filter that scales samples to another size. Each channel is the weighted mean over all the grids that hold it. */
export interface Filter {
  triangles: Triangle[];
  /** The grids to read. `x` and `y` are the indices in `triangles` of a grid's horizontal and vertical filters. */
  grids: (Omit<Grid, 'axes'> & { x: number; y: number })[];
  /** The value that the largest texel value represents: a code value, or 1 if the grids hold converted colours. */
  fullScale: number;
}

function planTriangle({ period, phase, spacing, isInterleaved, first, last }: GridAxis, ratio: number) {
  const radius = Math.max(ratio, spacing) / period;
  // Each tap count needs a shader of its own, so counts above 4 are rounded up to an even number.
  const taps = radius > 4 ? 2 * Math.ceil(radius / 2) : Math.ceil(radius);
  const offset = (ratio / 2 - 0.5 - phase) / period;
  return { scale: ratio / period, offset, radius, first, last, taps, interpolates: radius === 1 && !isInterleaved };
}

export function planFilter(source: readonly Grid[], ratios: Ratios, fullScale: number): Filter {
  const axes: GridAxis[] = [];
  const triangles: Triangle[] = [];
  const triangleIndex = (grid: Grid, direction: Direction) => {
    const axis = grid.axes[direction];
    if (!axes.includes(axis)) {
      axes.push(axis);
      triangles.push({ direction, input: grid.input, ...planTriangle(axis, ratios[direction]) });
    }
    return axes.indexOf(axis);
  };
  const grids = source.map((grid) => {
    return { input: grid.input, channels: grid.channels, x: triangleIndex(grid, 0), y: triangleIndex(grid, 1) };
  });
  return { triangles, grids, fullScale };
}
