import type { Size } from '../geometry.js';
import { Int } from './int.js';
import type { Place } from './packings.js';

/** The bytes of a row that hold the image, and the rows. */
export interface Extent {
  rowBytes: number;
  rows: number;
}

/** What an address needs to know of one frame. They are uniforms, so one shader serves all. */
export interface Spans {
  across: number;
  down: number;
}

export const across = Int.variable('across');
export const down = Int.variable('down');

/** How a plane's words are shuffled. A plane's size is still its stride times its rows. */
export interface Tiling {
  /** Strides are a multiple of so many bytes. */
  strideStep(wordBytes: number): number;
  /** For messages: what a stride holds, if not a row. */
  strideHolds?: string;
  /** The least that a frame takes, from what it would take if it were not tiled. */
  extent(linear: Extent, wordBytes: number, frame: Size): Extent;
  spans(bytesPerLine: number, rows: number, wordBytes: number, frame: Size): Spans;
  /** Where a word really is, counting the whole plane as one long row. */
  place(word: Place): Int;
}

export const roundUp = (value: number, step: number) => Math.ceil(value / step) * step;

/** Tiles of `width` words × `height` rows, each stored whole, row by row. `across` and `down` count them. */
function grid(width: number, height: number, perRowStep: number, order: (x: Int, y: Int) => Int): Tiling {
  const strideStep = (wordBytes: number) => width * perRowStep * wordBytes;
  return {
    strideStep,
    extent: ({ rowBytes, rows }, wordBytes) => ({
      rowBytes: roundUp(rowBytes, strideStep(wordBytes)),
      rows: roundUp(rows, height),
    }),
    spans: (bytesPerLine, rows, wordBytes) => ({ across: bytesPerLine / (width * wordBytes), down: rows / height }),
    place({ column, row }) {
      const tile = order(column.div(width).as('tileX'), row.div(height).as('tileY')).as('tile');
      return tile.times(width * height).plus(row.mod(height).times(width).plus(column.mod(width)));
    },
  };
}

/** Left to right, then top to bottom. */
export const tiles = (width: number, height: number) => grid(width, height, 1, (x, y) => y.times(across).plus(x));

/**
 * Samsung's order: two rows at a time, in Zs that are flipped by turns. An odd last row runs straight.
 *
 *      0   1   6   7   8   9
 *      2   3   4   5  10  11
 *     12  13  14  15  16  17
 */
export const zTiles = (width: number, height: number) =>
  grid(width, height, 2, (x, y) => {
    const second = y.plus(x.div(2)).mod(2);
    const inPair = x.div(2).times(4).plus(second.times(2)).plus(x.mod(2));
    return y
      .div(2)
      .times(2)
      .times(across)
      .plus(y.div(2).below(down.div(2), inPair, x));
  });

const COLUMN_BYTES = 128;

/**
 * Broadcom's columns, 128 bytes or `width` words wide, for a layout with luma in its even rows and chroma in its odd ones.
 * The plane lies on its side: its stride counts rows, and its rows count bytes across.
 *
 *     │ luma   │ luma   │  `down` rows
 *     │ chroma │ chroma │
 *     │        │        │  `across` rows in all
 */
export const columns = (width: number): Tiling => ({
  strideStep: () => 1,
  strideHolds: "a column's rows",
  extent: ({ rowBytes }, _, { height }) => ({
    rowBytes: height + Math.ceil(height / 2),
    rows: roundUp(rowBytes, COLUMN_BYTES),
  }),
  spans: (bytesPerLine, _rows, _wordBytes, { height }) => ({ across: bytesPerLine, down: height }),
  place: ({ column, row }) =>
    column.div(width).times(across).plus(row.div(2)).plus(row.mod(2).times(down)).times(width).plus(column.mod(width)),
});
