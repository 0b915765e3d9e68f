// Fits a pixel format to an array of samples. An array's header gives its rows and columns, but only the user can say
// that they hold a Bayer mosaic, packed bytes or the planes of NV12.

import type { Format } from '../../formats/format.js';
import { checkFormatAndSize, checkSize, frameLayout, MAX_SIDE, planeExtent } from '../../formats/layout.js';
import type { FrameFormat } from '../../types.js';
import { checkFrameBytes, SourceError } from '../errors.js';
import type { Hints } from '../hints.js';
import { measureFrame } from './container.js';

/** The part of an array that holds one frame. */
export interface ArrayShape {
  rows: number;
  columns: number;
  channels: number;
  sampleBytes: number;
  isFloat?: boolean;
}

/** Returns the largest side that `fits`, or 1 if none does. */
function largestSide(fits: (side: number) => boolean): number {
  let side = 0;
  for (let step = MAX_SIDE; step >= 1; step /= 2) if (side + step <= MAX_SIDE && fits(side + step)) side += step;
  return Math.max(side, 1);
}

const minRowBytes = ({ planes: [plane] }: Format, width: number) => (plane ? planeExtent(plane, width, 1).rowBytes : 0);

/** An array of single bytes can hold any format. In any other array, the elements must line up with the pixels. */
function suitsSamples(format: Format, { channels, sampleBytes, isFloat = false }: ArrayShape): boolean {
  if (channels * sampleBytes === 1) return true;
  const pixelBytes = minRowBytes(format, MAX_SIDE) / MAX_SIDE;
  const linesUp = channels > 1 ? pixelBytes === channels * sampleBytes : pixelBytes % sampleBytes === 0;
  return linesUp && isFloat === Boolean(format.components[0].plane.packing.float);
}

/**
 * Returns the format with which to read an array as `pixelFormat`. Unless the hints say otherwise, each row of the
 * array is one stride, and the frame is the largest that the array holds.
 */
export function fitFormat(shape: ArrayShape, pixelFormat: FrameFormat['pixelFormat'], hints: Hints): FrameFormat {
  const { rows, columns, channels, sampleBytes, isFloat } = shape;
  const { packing, offsets } = hints;
  const definition = checkFormatAndSize({ pixelFormat, packing, width: 1, height: 1 });
  if (!suitsSamples(definition, shape)) {
    const samples = `${channels} ${8 * sampleBytes}-bit ${isFloat ? 'float' : 'sample'}${channels > 1 ? 's' : ''}`;
    throw new SourceError(
      'malformed',
      `The file has ${samples} for each pixel, so it cannot be read as ${definition.info.name}.`,
    );
  }
  const rowBytes = columns * channels * sampleBytes;
  const arrayBytes = rows * rowBytes;
  const bytesPerLine = hints.bytesPerLine ?? rowBytes;
  const [stride = rowBytes] = [bytesPerLine].flat();
  const fitsRow = (width: number) => minRowBytes(definition, width) <= stride;
  // An array that is too large must be refused, and not cropped to the limit.
  if (hints.width === undefined && fitsRow(MAX_SIDE + 1)) checkSize({ width: columns, height: 1 });
  checkFrameBytes(arrayBytes, `An array of ${rows} rows of ${rowBytes} bytes`);
  const layout = { pixelFormat, packing, bytesPerLine, offsets, width: hints.width ?? largestSide(fitsRow) };
  const sizeAt = (height: number) => frameLayout({ ...layout, height }).size;
  if (hints.height === undefined && sizeAt(MAX_SIDE) < arrayBytes) checkSize({ width: 1, height: rows });
  const format = { ...layout, height: hints.height ?? largestSide((height) => sizeAt(height) <= arrayBytes) };
  const { name, needed } = measureFrame(format);
  if (needed > arrayBytes) {
    const held = `The file's header gives a frame ${rows} rows of ${rowBytes} bytes`;
    throw new SourceError('too-short', `${held}, but ${name} with bytesPerLine ${stride} needs ${needed} bytes.`);
  }
  return format;
}
