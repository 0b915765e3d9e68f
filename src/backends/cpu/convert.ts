import { type Job, prepare } from '../../plan/job.js';
import { checkPixelType } from '../../settings/table.js';
import type { Frame, PictureOptions, Pixels, PixelType } from '../../types.js';
import { blankPixels } from '../backend.js';
import { convertBytes, isPlainBytes } from './bytes.js';
import { convertGeneral } from './general.js';
import { isSimd } from './kernels.js';
import { openKernels, startWork } from './rows.js';
import { floatSink, packing, type RowSink, wordSink } from './target.js';
import { convertWhole, wholeTerms } from './whole.js';

/** Gives each row of a job's upright picture to `sink`, as RGBA bytes. */
export function convertRows(job: Job, sink: RowSink): void {
  const kernels = openKernels();
  const terms = isSimd(kernels) && wholeTerms(job.plan);
  if (terms) convertWhole({ ...job, kernels }, terms, sink);
  else if (!isSimd(kernels) && isPlainBytes(job)) convertBytes(job, sink);
  else convertGeneral({ ...job, kernels }, packing(kernels, job.plan.picture.width, sink));
}

/** Fills `pixels`, which has the size of the job's picture after this `turn`. */
export function convertInto<T extends Pixels<PixelType>>(job: Job, pixels: T, turn = job.plan.turn): T {
  if (pixels.data instanceof Float32Array) convertGeneral(startWork(job), floatSink(pixels, turn));
  else convertRows(job, wordSink(pixels, turn));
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
