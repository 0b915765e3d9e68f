import type { Pixels } from '../../src/index.js';
import { create } from '../ui/dom.js';
import type { Size } from './cases.js';

function memoryContext({ width, height }: Size): CanvasRenderingContext2D {
  const context = create('canvas', { width, height }).getContext('2d', { willReadFrequently: true });
  if (!context) throw new Error('The browser gave no 2D context to read a canvas with.');
  return context;
}

/** What a canvas shows, from its top-left corner. Call it in the task that drew. */
export function readCanvas(canvas: HTMLCanvasElement, size: Size = canvas): Pixels {
  const context = memoryContext(size);
  context.drawImage(canvas, 0, 0);
  return context.getImageData(0, 0, size.width, size.height);
}

/** The largest difference in any channel, in codes. */
export function largestDifference(actual: Pixels, expected: Pixels): number {
  if (actual.width !== expected.width || actual.height !== expected.height) {
    throw new Error(`The picture is ${actual.width}×${actual.height}, not ${expected.width}×${expected.height}.`);
  }
  return expected.data.reduce((worst, code, i) => Math.max(worst, Math.abs(code - (actual.data[i] ?? 0))), 0);
}

/** Some browsers add noise to what a page reads from any canvas, against fingerprinting. */
export function readsAreAltered(): boolean {
  const image = new ImageData(64, 64);
  image.data.set(image.data.map((_, i) => (i % 4 === 3 ? 255 : i % 251)));
  const context = memoryContext(image);
  context.putImageData(image, 0, 0);
  return largestDifference(readCanvas(context.canvas), image) > 0;
}
