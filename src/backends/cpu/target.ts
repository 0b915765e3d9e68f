import { type Turn, turnedCorner, turnSize } from '../../plan/turn.js';
import type { Size } from '../../types.js';

/** Where an upright row's pixels go among a turned picture's: the first to `start`, and each next `step` further. */
export interface RowPlace {
  start: number;
  step: number;
}

/** For each row of an upright picture. */
export type RowPlaces = (y: number) => RowPlace;

export function rowPlaces(turn: Turn, size: Size): RowPlaces {
  const { width } = turnSize(turn, size);
  const index = ([x, y]: readonly [number, number]) => (x + y * width) | 0;
  const [first, step, below] = [index(turnedCorner(turn, size)), index(turn[0]), index(turn[1])];
  return (y) => ({ start: first + y * below, step });
}

/** RGBA bytes, a pixel to a word. */
export const wordsOf = (bytes: Uint8ClampedArray) => new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);
