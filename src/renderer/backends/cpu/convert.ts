import { checkPixelType } from '../../../settings/table.js';
import type { Frame, PictureOptions, Pixels, PixelType } from '../../../types.js';
import { type Job, prepareJob } from '../../plan/job.js';
import type { Operation } from '../../plan/operations.js';
import { blankPixels } from '../backend.js';
import { byteRows, isPlainBytes } from './fixed-point-scalar.js';
import { fixedPointMatrix, wholeRows, wholeTerms } from './fixed-point-simd.js';
import { generalRows } from './floating-point.js';
import { isSimd } from './kernels.js';
import { createRowContext, type RowContext } from './rows.js';
import { fillFloats, packed, sendBands, type WordRows, wordSink } from './target.js';

/** Gives a job's picture as bytes, by the fastest path that can carry out all these operations. */
export function pictureRows(work: RowContext, operations: readonly Operation[]): WordRows {
  const { kernels, plan } = work;
  const matrix = fixedPointMatrix(plan, operations);
  if (matrix && isSimd(kernels)) {
    const terms = wholeTerms(plan, matrix);
    if (terms) return wholeRows({ ...work, kernels }, terms);
  } else if (matrix && isPlainBytes(work)) {
    return byteRows(work, matrix);
  }
  return packed(kernels, generalRows(work, operations));
}

/** Fills `pixels`, which has the size of the job's picture once that is turned. */
export function convertInto<T extends Pixels<PixelType>>(job: Job, pixels: T): T {
  const { picture, orientation, operations } = job.plan;
  const work = createRowContext(job, pixels.data instanceof Float32Array);
  if (work.givesFloats) fillFloats(pixels, orientation, generalRows(work, operations));
  else sendBands(work.kernels, picture, pictureRows(work, operations), wordSink(pixels, orientation));
  return pixels;
}

/**
 * The picture that a renderer would draw, computed on the CPU. It needs no browser.
 *
 * @example
 * const { width, height, data } = convert({ pixelFormat: 'YUYV', width: 640, height: 480, data: bytes });
 *
 * @throws {FrameError} if the frame or an option is bad.
 */
export function convert<Type extends PixelType = 'uint8'>(
  frame: Frame,
  options?: PictureOptions & { type?: Type },
): Pixels<Type> {
  const job = prepareJob(frame, options);
  return convertInto(job, blankPixels(job.plan.size, checkPixelType(options?.type))) as Pixels<Type>;
}
