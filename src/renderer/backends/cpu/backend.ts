import type { Rect } from '../../../geometry.js';
import type { Pixels } from '../../../types.js';
import { memoLast } from '../../../util/memo.js';
import { planDraw } from '../../plan/draw.js';
import { copyJob, type Job } from '../../plan/job.js';
import { type Orientation, orientSize, UPRIGHT } from '../../plan/orientation.js';
import { leavesBorder } from '../../plan/passes.js';
import { describeTarget } from '../../plan/resources.js';
import { type BackendInstance, BackendUnavailableError, blankPixels, CANVAS_TAKEN, type Canvas } from '../backend.js';
import { convertInto } from './convert.js';
import { CpuRunner } from './passes.js';
import { type BandSink, wordSink } from './target.js';

type Context = CanvasRenderingContext2D | OffscreenCanvasRenderingContext2D;

/** For a picture that is to be turned and put in this place. An upright band goes to the canvas from where it was painted. */
function canvasSink(context: Context, orientation: Orientation, place: Rect): BandSink {
  const { width, height } = orientSize(orientation, place);
  const imageOf = memoLast(({ buffer, byteOffset, byteLength, length }: Int32Array) => {
    if (orientation === UPRIGHT)
      return new ImageData(new Uint8ClampedArray(buffer as ArrayBuffer, byteOffset, byteLength), width);
    const size = orientSize(orientation, { width, height: length / width });
    return new ImageData(size.width, size.height);
  });
  return (top, band) => {
    const image = imageOf(band) as ImageData & Pixels;
    if (orientation !== UPRIGHT) wordSink(image, orientation)(0, band);
    // Rows run along one of the canvas's axes, forwards or backwards.
    const [dx, dy] = orientation[1].map((way) => (way < 0 ? height - top - band.length / width : way * top));
    context.putImageData(image, place.x + dx!, place.y + dy!);
  };
}

export function createCpuBackend(canvas: Canvas): BackendInstance {
  const context = canvas.getContext('2d') as Context | null;
  if (!context)
    throw new BackendUnavailableError(`A 2D context is not available: the browser has none, ${CANVAS_TAKEN}.`);
  let last: Job | undefined;
  const runner = new CpuRunner();

  return {
    backend: 'cpu',
    maxTextureSize: Number.POSITIVE_INFINITY,
    lost: false,
    draw(job, fit) {
      // readPixels may want more than is shown, so it is the frame that is kept.
      last = copyJob(job, last?.planes);
      const passes = planDraw(job.plan, describeTarget(canvas), fit, 'cpu');
      const final = passes.at(-1);
      if (!final) return;
      if (leavesBorder(final)) context.clearRect(0, 0, canvas.width, canvas.height);
      runner.draw(last, passes, canvasSink(context, final.orientation, final.viewport));
    },
    read: async (type, job = last) => job && convertInto(job, blankPixels(job.plan.size, type)),
    destroy() {
      last = undefined;
      runner.destroy();
    },
  };
}
