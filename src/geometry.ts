// Sizes and rectangles. This module imports nothing, so any other module can use it without creating an import cycle.

/** A width and a height, in pixels. */
export interface Size {
  width: number;
  height: number;
}

/** A rectangle in whole pixels. `x` and `y` are measured from the top-left corner of the picture. */
export interface Rect extends Size {
  x: number;
  y: number;
}
