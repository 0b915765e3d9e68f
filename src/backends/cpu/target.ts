import { type Turn, turnedCorner, turnSize } from '../../plan/turn.js';
import type { Pixels, PixelType, Size } from '../../types.js';
import type { Kernels, Row } from './kernels.js';

/** Takes row `y` of an upright picture. */
export type RowSink<T = Int32Array> = (y: number, row: T) => void;

/** Where an upright row's pixels go among a turned picture's: the first to `first + y·below`, and each next `step` further. */
function places(turn: Turn, turned: Size) {
  const index = ([x, y]: readonly [number, number]) => (x + y * turned.width) | 0;
  return { first: index(turnedCorner(turn, turnSize(turn, turned))), step: index(turn[0]), below: index(turn[1]) };
}

function scatter(out: Int32Array, row: Int32Array, start: number, step: number): void {
  for (let x = 0, at = start; x < row.length; x++, at += step) out[at] = row[x]!;
}

/** For rows of RGBA bytes, a pixel to a word. */
export function wordSink(pixels: Pixels<PixelType>, turn: Turn): RowSink {
  const { data } = pixels;
  const out = new Int32Array(data.buffer, data.byteOffset, data.length / 4);
  const { first, step, below } = places(turn, pixels);
  return (y, row) => (step === 1 ? out.set(row, first + y * below) : scatter(out, row, first + y * below, step));
}

/** For rows of floats, which it clamps. */
export function floatSink(pixels: Pixels<PixelType>, turn: Turn): RowSink<Row> {
  const [{ data }, { first, step, below }] = [pixels, places(turn, pixels)];
  return (y, row) =>
    row.forEach((channel, c) => {
      for (let x = 0, at = 4 * (first + y * below) + c; x < channel.length; x++, at += 4 * step)
        data[at] = Math.min(Math.max(channel[x]!, 0), 1);
    });
}

/** Takes rows of floats, and passes them on as bytes. */
export function packing(kernels: Kernels, width: number, sink: RowSink): RowSink<Row> {
  const words = kernels.row(Int32Array, width);
  return (y, row) => {
    kernels.pack(words, row);
    sink(y, words);
  };
}
