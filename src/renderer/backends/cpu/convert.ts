// Converts a frame to pixels on the CPU, with no canvas, and chooses between the fixed-point and floating-point paths.

import { checkPixelType } from '../../../settings/table.js';
import type { Frame, PictureOptions, Pixels, PixelType } from '../../../types.js';
import { type Job, prepareJob } from '../../plan/job.js';
import type { Operation } from '../../plan/operations.js';
import { blankPixels } from '../backend.js';
import { fixedPointScalarRows, hasEvenlySpacedBytes } from './fixed-point-scalar.js';
import { fixedPointCoefficients, fixedPointMatrix, fixedPointSimdRows } from './fixed-point-simd.js';
import { floatingPointRows } from './floating-point.js';
import { isSimd } from './kernels.js';
import { createRowContext, type RowContext } from './rows.js';
import { packRows, pixelSink, type RgbaRowSource, renderInBands, writeFloatPixels } from './target.js';

/** Returns the picture's rows as 8-bit RGBA, using the fastest path that can carry out all the operations. */
export function pictureRows(context: RowContext, operations: readonly Operation[]): RgbaRowSource {
  const { kernels, plan } = context;
  const matrix = fixedPointMatrix(plan, operations);
  if (matrix && isSimd(kernels)) {
    const coefficients = fixedPointCoefficients(plan, matrix);
    if (coefficients) return fixedPointSimdRows({ ...context, kernels }, coefficients);
  } else if (matrix && hasEvenlySpacedBytes(context)) {
    return fixedPointScalarRows(context, matrix);
  }
  return packRows(kernels, floatingPointRows(context, operations));
}

/** Converts a job into `pixels`, which must have the size of the picture after rotation. */
export function convertInto<T extends Pixels<PixelType>>(job: Job, pixels: T): T {
  const { picture, orientation, operations } = job.plan;
  const context = createRowContext(job, pixels.data instanceof Float32Array);
  if (context.hasFloatOutput) writeFloatPixels(pixels, orientation, floatingPointRows(context, operations));
  else renderInBands(context.kernels, picture, pictureRows(context, operations), pixelSink(pixels, orientation));
  return pixels;
}

/**
 * Converts a frame to RGBA on the CPU, and returns the picture that a renderer would draw. It needs no browser.
 *
 * `options.type` selects the samples: `'uint8'` (the default) gives 0 to 255, and `'float32'` gives 0 to 1.
 *
 * @example
 * const { width, height, data } = convert({ pixelFormat: 'YUYV', width: 640, height: 480, data: bytes });
 *
 * @throws {FrameError} if the frame or an option is invalid.
 */
export function convert<Type extends PixelType = 'uint8'>(
  frame: Frame,
  options?: PictureOptions & { type?: Type },
): Pixels<Type> {
  const job = prepareJob(frame, options);
  return convertInto(job, blankPixels(job.plan.size, checkPixelType(options?.type))) as Pixels<Type>;
}
