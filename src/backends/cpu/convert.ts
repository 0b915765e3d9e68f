import { type Job, prepare } from '../../plan/job.js';
import { checkPixelType } from '../../settings/table.js';
import type { Frame, PictureOptions, Pixels, PixelType } from '../../types.js';
import { blankPixels } from '../backend.js';
import { convertBytes, isPlainBytes } from './bytes.js';
import { convertGeneral } from './general.js';
import { isSimd } from './kernels.js';
import { openKernels } from './rows.js';
import { rowSink, wordSink } from './target.js';
import { convertWhole, wholeTerms } from './whole.js';

/** Fills `pixels`, which has the size of the job's picture after this `turn`. */
export function convertInto<T extends Pixels<PixelType>>(job: Job, pixels: T, turn = job.plan.turn): T {
  const kernels = openKernels();
  const asBytes = pixels.data instanceof Uint8ClampedArray;
  const terms = asBytes && isSimd(kernels) && wholeTerms(job.plan);
  if (terms) convertWhole({ ...job, kernels }, terms, wordSink(pixels, turn));
  else if (asBytes && !isSimd(kernels) && isPlainBytes(job)) convertBytes(job, wordSink(pixels, turn));
  else convertGeneral({ ...job, kernels }, rowSink(kernels, pixels, turn));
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
  const job = prepare(frame, options);
  return convertInto(job, blankPixels(job.plan.size, checkPixelType(options?.type))) as Pixels<Type>;
}
