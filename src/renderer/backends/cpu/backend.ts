// The CPU back end. It converts frames in WebAssembly or JavaScript, and draws them through a 2D canvas context.

import type { Rect } from '../../../geometry.js';
import type { Pixels } from '../../../types.js';
import { memoLast } from '../../../util/memo.js';
import { planDraw } from '../../plan/draw.js';
import { copyJob, type Job } from '../../plan/job.js';
import { type Orientation, orientSize, UPRIGHT } from '../../plan/orientation.js';
import { leavesBorder } from '../../plan/passes.js';
import { describeTarget } from '../../plan/resources.js';
import {
  type BackendInstance,
  BackendUnavailableError,
  blankPixels,
  CANVAS_IN_USE_REASON,
  type Canvas,
} from '../backend.js';
import { convertInto } from './convert.js';
import { CpuRunner } from './passes.js';
import { type BandSink, pixelSink } from './target.js';

type Context2D = CanvasRenderingContext2D | OffscreenCanvasRenderingContext2D;

/**
 * Returns a sink that orients each band and draws it into `viewport`. A band that needs no rotation or flip goes to the
 * canvas straight from the memory in which it was rendered.
 */
function canvasSink(context: Context2D, orientation: Orientation, viewport: Rect): BandSink {
  const { width, height } = orientSize(orientation, viewport);
  const imageOf = memoLast(({ buffer, byteOffset, byteLength, length }: Int32Array) => {
    if (orientation === UPRIGHT)
      return new ImageData(new Uint8ClampedArray(buffer as ArrayBuffer, byteOffset, byteLength), width);
    const size = orientSize(orientation, { width, height: length / width });
    return new ImageData(size.width, size.height);
  });
  return (top, band) => {
    const image = imageOf(band) as ImageData & Pixels;
    if (orientation !== UPRIGHT) pixelSink(image, orientation)(0, band);
    // Depending on the orientation, successive rows advance forwards or backwards along either axis of the canvas.
    const [dx, dy] = orientation[1].map((direction) =>
      direction < 0 ? height - top - band.length / width : direction * top,
    );
    context.putImageData(image, viewport.x + dx!, viewport.y + dy!);
  };
}

export function createCpuBackend(canvas: Canvas): BackendInstance {
  const context = canvas.getContext('2d') as Context2D | null;
  if (!context)
    throw new BackendUnavailableError(
      `A 2D context is not available: the browser does not provide it, ${CANVAS_IN_USE_REASON}.`,
    );
  let lastJob: Job | undefined;
  const runner = new CpuRunner();

  return {
    backend: 'cpu',
    maxTextureSize: Number.POSITIVE_INFINITY,
    lost: false,
    draw(job, fit) {
      // The back end keeps a copy of the frame, because the canvas may show less than `readPixels` has to return.
      lastJob = copyJob(job, lastJob?.planes);
      const passes = planDraw(job.plan, describeTarget(canvas), fit, 'cpu');
      const finalPass = passes.at(-1);
      if (!finalPass) return;
      if (leavesBorder(finalPass)) context.clearRect(0, 0, canvas.width, canvas.height);
      runner.draw(lastJob, passes, canvasSink(context, finalPass.orientation, finalPass.viewport));
    },
    read: async (type, job = lastJob) => job && convertInto(job, blankPixels(job.plan.size, type)),
    destroy() {
      lastJob = undefined;
      runner.destroy();
    },
  };
}
