import { type Job, prepare } from '../../plan/job.js';
import { checkPixelType } from '../../settings/table.js';
import type { Frame, PictureOptions, Pixels, PixelType } from '../../types.js';
import { blankPixels } from '../backend.js';
import { byteRows, isPlainBytes } from './bytes.js';
import { generalRows } from './general.js';
import { isSimd } from './kernels.js';
import { startWork, type Work } from './rows.js';
import { fillFloats, packed, sendBands, type WordRows, wordSink } from './target.js';
import { wholeRows, wholeTerms } from './whole.js';

/** A job's picture, by the fastest way that suits it. */
export function pictureRows(work: Work): WordRows {
  const { kernels } = work;
  const terms = isSimd(kernels) && wholeTerms(work.plan);
  if (terms) return wholeRows({ ...work, kernels }, terms);
  return !isSimd(kernels) && isPlainBytes(work) ? byteRows(work) : packed(kernels, generalRows(work));
}

/** Fills `pixels`, which has the size of the job's picture once that is turned. */
export function convertInto<T extends Pixels<PixelType>>(job: Job, pixels: T): T {
  const [work, { picture, turn }] = [startWork(job), job.plan];
  if (pixels.data instanceof Float32Array) fillFloats(pixels, turn, generalRows(work, true));
  else sendBands(work.kernels, picture, pictureRows(work), wordSink(pixels, turn));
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
