// Tilings describe how a tiled format reorders the words of a plane. Each one maps a word's column and row in the
// untiled plane to its index in memory.

import type { Size } from '../geometry.js';
import { Int } from './int.js';
import type { WordPosition } from './packings.js';

/** The smallest size that a plane can have. */
export interface PlaneExtent {
  /** The length of a row without padding, in bytes. This is the smallest valid stride. */
  rowBytes: number;
  rows: number;
}

/**
 * The two numbers in a sample's address that depend on the size of the frame. Shaders receive them as uniforms, so one
 * shader serves every size. Their meaning depends on the kind of plane:
 *
 *     Plane          across                                 down
 *     tiles          tiles in a row of tiles                rows of tiles
 *     column tiles   rows from one column to the next       rows of luma in a column
 *     plane columns  rows from one column to the next       not used
 *     stereo         first column of the right view         columns between the two views
 */
export interface Spans {
  across: number;
  down: number;
}

// These variables stand for the fields of `Spans` in an address. They are bound by name, so the names must match.
export const SPAN_ACROSS = Int.variable('across');
export const SPAN_DOWN = Int.variable('down');

/** A way of reordering the words of a plane. The size of a tiled plane is still its stride times its rows. */
export interface Tiling {
  /** Returns the number that the stride must be a multiple of. */
  strideAlignment(wordBytes: number): number;
  /** What one stride must hold, for error messages. The default is "a row". */
  strideContents?: string;
  /** Returns the smallest size of the tiled plane, given the size that it would have without tiling. */
  extent(linear: PlaneExtent, wordBytes: number, frame: Size): PlaneExtent;
  spans(bytesPerLine: number, rows: number, wordBytes: number, frame: Size): Spans;
  /** Returns the index of a word in memory, counted from the start of the plane. */
  wordIndex(word: WordPosition): Int;
}

export const roundUp = (value: number, step: number) => Math.ceil(value / step) * step;

/**
 * Divides a plane into tiles of `width` words × `height` rows. Each tile is contiguous in memory and is stored row by
 * row. A row of tiles is padded to a multiple of `tileAlignment` tiles. `tileIndex` gives the position in memory of the
 * tile at (x, y), counted in tiles.
 */
function tileGrid(width: number, height: number, tileAlignment: number, tileIndex: (x: Int, y: Int) => Int): Tiling {
  const strideAlignment = (wordBytes: number) => width * tileAlignment * wordBytes;
  return {
    strideAlignment,
    extent: ({ rowBytes, rows }, wordBytes) => ({
      rowBytes: roundUp(rowBytes, strideAlignment(wordBytes)),
      rows: roundUp(rows, height),
    }),
    spans: (bytesPerLine, rows, wordBytes) => ({ across: bytesPerLine / (width * wordBytes), down: rows / height }),
    wordIndex({ column, row }) {
      const tile = tileIndex(column.div(width).as('tileX'), row.div(height).as('tileY')).as('tile');
      return tile.times(width * height).plus(row.mod(height).times(width).plus(column.mod(width)));
    },
  };
}

/** Stores tiles in raster order: left to right, and then top to bottom. */
export const tiles = (width: number, height: number) =>
  tileGrid(width, height, 1, (x, y) => y.times(SPAN_ACROSS).plus(x));

/**
 * Stores tiles in Samsung's order. Two rows of tiles are stored together, in groups of 2×2 that alternate between a Z
 * and a flipped Z. If the number of rows is odd, the last row is stored from left to right.
 *
 *      0   1   6   7   8   9
 *      2   3   4   5  10  11
 *     12  13  14  15  16  17
 */
export const zTiles = (width: number, height: number) =>
  tileGrid(width, height, 2, (x, y) => {
    const halfOfZ = y.plus(x.div(2)).mod(2);
    const indexInPair = x.div(2).times(4).plus(halfOfZ.times(2)).plus(x.mod(2));
    const pairStart = y.div(2).times(2).times(SPAN_ACROSS);
    return pairStart.plus(y.div(2).below(SPAN_DOWN.div(2), indexInPair, x));
  });

const COLUMN_BYTES = 128;

/** Returns the index of a word in a plane that is stored as columns of `width` words, each `SPAN_ACROSS` rows high. */
const indexInColumns = (width: number, column: Int, rowInColumn: Int) =>
  column.div(width).times(SPAN_ACROSS).plus(rowInColumn).times(width).plus(column.mod(width));

/**
 * Stores each plane in its own Broadcom columns, which are 128 bytes (`width` words) wide and as high as the plane. The
 * plane's height is padded to a multiple of `rowAlignment`.
 */
export const planeColumns = (width: number, rowAlignment: number): Tiling => ({
  ...tiles(width, rowAlignment),
  spans: (_bytesPerLine, rows) => ({ across: rows, down: 0 }),
  wordIndex: ({ column, row }) => indexInColumns(width, column, row),
});

/**
 * Stores a frame in Broadcom's columns, each 128 bytes (`width` words) wide. The format's layout must have luma in its
 * even rows and chroma in its odd rows; a column holds all of its luma rows and then its chroma rows.
 *
 * The plane's dimensions are transposed: its stride is the number of rows in a column, and its `rows` is the total
 * width of the columns in bytes.
 *
 *     │ luma    │ luma    │  `down` rows
 *     │ chroma  │ chroma  │
 *     │ padding │ padding │  `across` rows in all
 */
export const columnTiles = (width: number): Tiling => ({
  strideAlignment: () => 1,
  strideContents: "a column's rows",
  extent: ({ rowBytes }, _, { height }) => ({
    rowBytes: height + Math.ceil(height / 2),
    rows: roundUp(rowBytes, COLUMN_BYTES),
  }),
  spans: (bytesPerLine, _rows, _wordBytes, { height }) => ({ across: bytesPerLine, down: height }),
  wordIndex: ({ column, row }) => indexInColumns(width, column, row.div(2).plus(row.mod(2).times(SPAN_DOWN))),
});
