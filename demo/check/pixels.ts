// Reads pixels back from a canvas and compares pictures, for the GPU check.

import type { Pixels } from '../../src/index.js';
import { create } from '../ui/dom.js';
import type { Size } from './cases.js';

function memoryContext({ width, height }: Size): CanvasRenderingContext2D {
  const context = create('canvas', { width, height }).getContext('2d', { willReadFrequently: true });
  if (!context) throw new Error('The browser gave no 2D context to read a canvas with.');
  return context;
}

/**
 * Reads a canvas's pixels, starting at its top-left corner. Call this in the same event-loop task as the draw, before
 * the browser discards the drawing buffer.
 */
export function readCanvas(canvas: HTMLCanvasElement, size: Size = canvas): Pixels {
  const context = memoryContext(size);
  context.drawImage(canvas, 0, 0);
  return context.getImageData(0, 0, size.width, size.height);
}

/** Returns the largest difference in any channel, in 8-bit code values. */
export function largestDifference(actual: Pixels, expected: Pixels): number {
  if (actual.width !== expected.width || actual.height !== expected.height) {
    throw new Error(`The picture is ${actual.width}×${actual.height}, not ${expected.width}×${expected.height}.`);
  }
  return expected.data.reduce((worst, code, i) => Math.max(worst, Math.abs(code - (actual.data[i] ?? 0))), 0);
}

/** Detects browsers that add noise to canvas reads as a defence against fingerprinting. */
export function readsAreAltered(): boolean {
  const image = new ImageData(64, 64);
  image.data.set(image.data.map((_, i) => (i % 4 === 3 ? 255 : i % 251)));
  const context = memoryContext(image);
  context.putImageData(image, 0, 0);
  return largestDifference(readCanvas(context.canvas), image) > 0;
}
