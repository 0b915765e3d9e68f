// `rotation` and `flip`. Everything is planned upright, as the buffer has it; only the last write is turned.

import type { Rect, Size } from '../../geometry.js';

type Step = readonly [x: number, y: number];

/** Where a step across the upright picture goes in the turned one, and where a step down goes. */
export type Orientation = readonly [across: Step, down: Step];

// biome-ignore format: one row a quarter turn
const TURNS = {
  0: [[1, 0], [0, 1]],
  90: [[0, 1], [-1, 0]],
  180: [[-1, 0], [0, -1]],
  270: [[0, -1], [1, 0]],
} as const;

export const UPRIGHT: Orientation = TURNS[0];

export function planOrientation(rotation: keyof typeof TURNS, flip: boolean): Orientation {
  const [[ax, ay], [dx, dy]] = TURNS[rotation];
  // biome-ignore format: a matrix
  return flip ? [[-ax, ay], [-dx, dy]] : TURNS[rotation];
}

/** It works both ways. */
export const orientSize = ([[across]]: Orientation, { width, height }: Size): Size =>
  across ? { width, height } : { width: height, height: width };

/** The part of an upright picture that a `part` of the turned one shows. `whole` is the upright one. */
export function uprightRect(orientation: Orientation, part: Rect, whole: Rect): Rect {
  const size = orientSize(orientation, part);
  const start = ([x, y]: Step, side: keyof Size) => {
    const from = x ? part.x : part.y;
    return x + y > 0 ? from : whole[side] - size[side] - from;
  };
  return { x: whole.x + start(orientation[0], 'width'), y: whole.y + start(orientation[1], 'height'), ...size };
}

/** Where an upright picture's first pixel goes in the turned one. */
export function orientedOrigin([across, down]: Orientation, { width, height }: Size): Step {
  const along = (axis: 0 | 1) => (across[axis] < 0 ? width - 1 : down[axis] < 0 ? height - 1 : 0);
  return [along(0), along(1)];
}
