import { Int } from './int.js';
import type { Place } from './packings.js';

/** Tiles of `width` words × `height` rows, each stored whole, row by row. */
export interface Tiling {
  width: number;
  height: number;
  /** A row of tiles holds a multiple of this many. */
  multiple: number;
  /** Which tile in memory is at column `x` and row `y` of the grid. */
  order(x: Int, y: Int): Int;
}

/** The size of a plane's grid of tiles. */
const across = Int.variable('across');
const down = Int.variable('down');

/** Left to right, then top to bottom. */
export function tiles(width: number, height: number): Tiling {
  return { width, height, multiple: 1, order: (x, y) => y.times(across).plus(x) };
}

/**
 * Samsung's order: two rows at a time, in Zs that are flipped by turns. An odd last row runs straight.
 *
 *      0   1   6   7   8   9
 *      2   3   4   5  10  11
 *     12  13  14  15  16  17
 */
export function zTiles(width: number, height: number): Tiling {
  const order = (x: Int, y: Int) => {
    const second = y.plus(x.div(2)).mod(2);
    const inPair = x.div(2).times(4).plus(second.times(2)).plus(x.mod(2));
    return y
      .div(2)
      .times(2)
      .times(across)
      .plus(y.div(2).below(down.div(2), inPair, x));
  };
  return { width, height, multiple: 2, order };
}

/** Where a word of a tiled plane really is, counting the whole plane as one long row. */
export function tiledPlace({ width, height, order }: Tiling, { column, row }: Place): Place {
  const tile = order(column.div(width).as('tileX'), row.div(height).as('tileY')).as('tile');
  const inTile = row.mod(height).times(width).plus(column.mod(width));
  return { column: tile.times(width * height).plus(inTile), row: Int.of(0) };
}
