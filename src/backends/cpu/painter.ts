import { copyJob, type Job } from '../../plan/job.js';
import { drawPasses } from '../../plan/passes.js';
import type { Pixels } from '../../types.js';
import { blankPixels, CANVAS_TAKEN, type Canvas, type Painter, Unavailable } from '../backend.js';
import { convertInto } from './convert.js';
import { resample, scaleByAlpha } from './resample.js';

export function createCpuPainter(canvas: Canvas): Painter {
  const context = canvas.getContext('2d') as CanvasRenderingContext2D | OffscreenCanvasRenderingContext2D | null;
  if (!context) throw new Unavailable(`A 2D context is not available: the browser has none, ${CANVAS_TAKEN}.`);
  let last: Job | undefined;
  let image: ImageData | undefined;

  return {
    maxTextureSize: Number.POSITIVE_INFINITY,
    lost: false,
    draw(job, fit) {
      const { picture, steps } = job.plan;
      // readPixels may want more than the 8 bits shown, so it is the frame that is kept.
      last = copyJob(job, last?.planes);
      if (image?.width !== picture.width || image.height !== picture.height)
        image = new ImageData(picture.width, picture.height);
      convertInto(last, image as Pixels);

      const [first, ...scalings] = drawPasses(job.plan, canvas, fit, false);
      if (!first) return;
      const { viewport } = scalings.at(-1) ?? first;
      if (viewport.width < canvas.width || viewport.height < canvas.height)
        context.clearRect(0, 0, canvas.width, canvas.height);
      if (scalings.length === 0)
        return context.putImageData(image, picture.x - first.origin[0], picture.y - first.origin[1]);

      if (steps.alpha !== 'opaque') scaleByAlpha(image as Pixels, 'multiply');
      const scaled = scalings.reduce(resample, image as Pixels);
      if (steps.alpha !== 'opaque') scaleByAlpha(scaled, 'divide');
      context.putImageData(new ImageData(scaled.data, scaled.width), viewport.x, viewport.y);
    },
    read: async (type) => last && convertInto(last, blankPixels(last.plan.picture, type)),
    destroy() {
      last = image = undefined;
    },
  };
}
