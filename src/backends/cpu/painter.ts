import { copyJob, type Job } from '../../plan/job.js';
import { drawPasses } from '../../plan/passes.js';
import type { Pixels, Size } from '../../types.js';
import { blankPixels, CANVAS_TAKEN, type Canvas, type Painter, Unavailable } from '../backend.js';
import { convertInto } from './convert.js';
import { type ByteTexture, filterInto } from './filter.js';
import { openKernels, planeRows } from './rows.js';
import { FROM_PLANES } from './scratch.js';

export function createCpuPainter(canvas: Canvas): Painter {
  const context = canvas.getContext('2d') as CanvasRenderingContext2D | OffscreenCanvasRenderingContext2D | null;
  if (!context) throw new Unavailable(`A 2D context is not available: the browser has none, ${CANVAS_TAKEN}.`);
  let last: Job | undefined;
  /** What each pass last drew into. */
  const images: ImageData[] = [];
  const imageFor = (pass: number, { width, height }: Size) => {
    const known = images[pass];
    images[pass] = known?.width === width && known.height === height ? known : new ImageData(width, height);
    return images[pass] as ImageData & Pixels;
  };

  return {
    backend: 'cpu',
    maxTextureSize: Number.POSITIVE_INFINITY,
    lost: false,
    draw(job, fit) {
      const { plan } = job;
      // readPixels may want more than is shown, so it is the frame that is kept.
      last = copyJob(job, last?.planes);
      const { passes } = drawPasses(plan, canvas, fit, false, 'cpu');
      const final = passes.at(-1);
      if (!final) return;
      images.length = passes.length;
      const { viewport } = final;
      if (viewport.width < canvas.width || viewport.height < canvas.height)
        context.clearRect(0, 0, canvas.width, canvas.height);
      if (final.task !== 'filter') {
        const image = convertInto(last, imageFor(0, plan.size));
        return context.putImageData(image, (canvas.width - image.width) >> 1, (canvas.height - image.height) >> 1);
      }

      const kept = last;
      const textures = plan.textures.map(({ texel }, i): ByteTexture => ({ ...planeRows(kept, i), step: texel.bytes }));
      for (const [i, pass] of passes.entries()) {
        const image = imageFor(i, pass.viewport);
        const inputs = pass.inputs.map(({ slot }) => textures[slot]!);
        if (pass.task === 'filter') filterInto(openKernels(), pass, inputs, image);
        else FROM_PLANES[pass.task as keyof typeof FROM_PLANES](last, pass, image);
        textures.push({
          data: new Uint8Array(image.data.buffer),
          step: 4,
          rowBytes: 4 * image.width,
          stride: 4 * image.width,
        });
      }
      context.putImageData(images.at(-1)!, viewport.x, viewport.y);
    },
    read: async (type, job = last) => job && convertInto(job, blankPixels(job.plan.size, type)),
    destroy() {
      last = undefined;
      images.length = 0;
    },
  };
}
