export interface Size {
  width: number;
  height: number;
}

/** A rectangle in whole pixels, from the top-left corner. */
export interface Rect extends Size {
  x: number;
  y: number;
}
