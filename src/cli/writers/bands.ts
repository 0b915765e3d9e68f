// Converts a picture one band of rows at a time, so that a writer never needs memory for all of its pixels.

import { checkCrop } from '../../formats/layout.js';
import { blankPixels } from '../../renderer/backends/backend.js';
import { convertInto } from '../../renderer/backends/cpu/convert.js';
import type { Job } from '../../renderer/plan/job.js';
import { orientSize } from '../../renderer/plan/orientation.js';
import { type Plan, planFrame } from '../../renderer/plan/plan.js';
import type { FrameFormat, PictureOptions, Pixels, PixelType } from '../../types.js';

/** The pixels in a band. A 1080p picture is a single band. */
const BAND_PIXELS = 2 ** 21;
/** After a quarter turn, each band is a strip of columns, and reads every row, so strips are few. */
const MAX_STRIPS = 32;
/**
 * The extra columns that are converted on each side of a strip. No filter reaches this far, and the number is a
 * multiple of every chroma subsampling and Bayer pattern, so a strip has the same pixels as the whole picture.
 */
const MARGIN = 32;

/** Returns the plan of `width` columns of the upright picture, from column `left`. */
function planStrip(plan: Plan, frame: FrameFormat, options: PictureOptions, left: number, width: number): Plan {
  const picture = { ...plan.picture, x: plan.picture.x + left, width };
  // A stereo picture has no horizontal filter, and its columns are not those of the crop.
  if (plan.format.views > 1) return { ...plan, picture };
  const { samplingBounds } = planFrame({ ...frame, crop: { ...checkCrop(frame), x: picture.x, width } }, options);
  return { ...plan, picture, samplingBounds };
}

/**
 * Yields the RGBA samples of the oriented picture in bands of whole rows, from the top. Each band is overwritten by the
 * next. `job` must have been prepared from `frame` and `options`.
 */
export function* convertInBands(
  job: Job,
  frame: FrameFormat,
  options: PictureOptions,
  type: PixelType,
  bandPixels = BAND_PIXELS,
): Generator<Pixels<PixelType>['data']> {
  const { plan } = job;
  const { picture, orientation } = plan;
  const { width, height } = plan.size;
  // After a quarter turn, the output's rows are the upright picture's columns.
  const isTransposed = orientation[0][0] === 0;
  const isReversed = orientation[isTransposed ? 0 : 1][1] < 0;
  const margin = isTransposed ? MARGIN : 0;
  const minRows = Math.max(bandPixels / width, isTransposed ? height / MAX_STRIPS : 0);
  const bandRows = MARGIN * Math.ceil(minRows / MARGIN);
  const buffer = blankPixels({ width, height: Math.min(bandRows + 2 * margin, height) }, type).data;
  const starts = Array.from({ length: Math.ceil(height / bandRows) }, (_, i) => i * bandRows);

  for (const start of isReversed ? starts.reverse() : starts) {
    const end = Math.min(start + bandRows, height);
    const from = Math.max(start - margin, 0);
    const to = Math.min(end + margin, height);
    const part = isTransposed
      ? planStrip(plan, frame, options, from, to - from)
      : { ...plan, picture: { ...picture, y: picture.y + from, height: to - from } };
    const size = orientSize(orientation, part.picture);
    const data = buffer.subarray(0, 4 * width * size.height);
    convertInto({ ...job, plan: { ...part, size } }, { ...size, data } as Pixels<PixelType>);
    const firstRow = isReversed ? to - end : start - from;
    yield data.subarray(4 * width * firstRow, 4 * width * (firstRow + end - start));
  }
}
