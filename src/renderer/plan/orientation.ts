// The geometry of the `rotation` and `flip` settings. Every pass is planned upright, which means as the buffer stores
// the picture, and only the last pass's output is rotated and flipped.

import type { Rect, Size } from '../../geometry.js';

type Step = readonly [x: number, y: number];

/** The directions that the upright picture's x and y axes have in the oriented picture, as unit vectors. */
export type Orientation = readonly [xAxis: Step, yAxis: Step];

// biome-ignore format: one row for each rotation
const ROTATIONS = {
  0: [[1, 0], [0, 1]],
  90: [[0, 1], [-1, 0]],
  180: [[-1, 0], [0, -1]],
  270: [[0, -1], [1, 0]],
} as const;

export const UPRIGHT: Orientation = ROTATIONS[0];

export function planOrientation(rotation: keyof typeof ROTATIONS, flip: boolean): Orientation {
  const [[xx, xy], [yx, yy]] = ROTATIONS[rotation];
  // biome-ignore format: a matrix
  return flip ? [[-xx, xy], [-yx, yy]] : ROTATIONS[rotation];
}

/** Converts a size from upright to oriented, or back. A rotation of 90° or 270° swaps the width and the height. */
export const orientSize = ([[xx]]: Orientation, { width, height }: Size): Size =>
  xx ? { width, height } : { width: height, height: width };

/** Returns the rectangle of the upright picture that appears as `part` in the oriented picture. */
export function uprightRect(orientation: Orientation, part: Rect, uprightPicture: Rect): Rect {
  const size = orientSize(orientation, part);
  const start = ([x, y]: Step, side: keyof Size) => {
    const from = x ? part.x : part.y;
    return x + y > 0 ? from : uprightPicture[side] - size[side] - from;
  };
  return {
    x: uprightPicture.x + start(orientation[0], 'width'),
    y: uprightPicture.y + start(orientation[1], 'height'),
    ...size,
  };
}

/** Returns the position in the oriented picture of the upright picture's top-left pixel. */
export function orientedOrigin([xAxis, yAxis]: Orientation, { width, height }: Size): Step {
  const coordinate = (axis: 0 | 1) => {
    if (xAxis[axis] < 0) return width - 1;
    return yAxis[axis] < 0 ? height - 1 : 0;
  };
  return [coordinate(0), coordinate(1)];
}
