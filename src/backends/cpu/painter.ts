import { copyJob, type Job } from '../../plan/job.js';
import { drawPasses } from '../../plan/scaling.js';
import { type Turn, turnSize } from '../../plan/turn.js';
import type { Pixels, Rect, Size } from '../../types.js';
import { blankPixels, CANVAS_TAKEN, type Canvas, type Painter, Unavailable } from '../backend.js';
import { convertInto, convertRows } from './convert.js';
import { type ByteTexture, filterInto } from './filter.js';
import { openKernels, planeRows } from './rows.js';
import { FROM_PLANES } from './scratch.js';
import { type RowSink, wordSink } from './target.js';

/** The canvas gets a picture in bands of about so many pixels, which are then still in the processor's cache. */
const BAND_PIXELS = 2 ** 15;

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

  /** For the rows of a picture that is to be turned and put in this place. */
  const canvasSink = (pass: number, turn: Turn, place: Rect): RowSink => {
    const { width, height } = turnSize(turn, place);
    const rows = Math.min(Math.ceil(BAND_PIXELS / width), height);
    const band = imageFor(pass, turnSize(turn, { width, height: rows }));
    const toBand = wordSink(band, turn);
    return (y, words) => {
      const nth = y % rows;
      toBand(nth, words);
      if (nth < rows - 1 && y < height - 1) return;
      // Rows run along one of the canvas's axes, forwards or backwards. The last band may hang over the picture's end.
      const [dx, dy] = turn[1].map((way) => (way < 0 ? height - rows - y + nth : way * (y - nth))) as [number, number];
      context.putImageData(band, place.x + dx, place.y + dy, -dx, -dy, place.width, place.height);
    };
  };

  return {
    backend: 'cpu',
    maxTextureSize: Number.POSITIVE_INFINITY,
    lost: false,
    draw(job, fit) {
      const { plan } = job;
      // readPixels may want more than is shown, so it is the frame that is kept.
      const kept = copyJob(job, last?.planes);
      last = kept;
      const { passes } = drawPasses(plan, canvas, fit, false, 'cpu');
      const final = passes.at(-1);
      if (!final) return;
      images.length = passes.length;
      const { viewport } = final;
      if (viewport.width < canvas.width || viewport.height < canvas.height)
        context.clearRect(0, 0, canvas.width, canvas.height);
      if (final.task !== 'filter') {
        const { width, height } = plan.size;
        const place = { x: (canvas.width - width) >> 1, y: (canvas.height - height) >> 1, width, height };
        return convertRows(kept, canvasSink(0, plan.turn, place));
      }

      const textures = plan.textures.map(({ texel }, i): ByteTexture => ({ ...planeRows(kept, i), step: texel.bytes }));
      for (const [i, pass] of passes.entries()) {
        const image = pass === final ? undefined : imageFor(i, pass.viewport);
        const sink = image ? wordSink(image, pass.turn) : canvasSink(i, pass.turn, viewport);
        const inputs = pass.inputs.map(({ slot }) => textures[slot]!);
        if (pass.task === 'filter') filterInto(openKernels(), pass, inputs, sink);
        else FROM_PLANES[pass.task as keyof typeof FROM_PLANES](kept, pass, sink);
        if (image)
          textures.push({
            data: new Uint8Array(image.data.buffer),
            step: 4,
            rowBytes: 4 * image.width,
            stride: 4 * image.width,
          });
      }
    },
    read: async (type, job = last) => job && convertInto(job, blankPixels(job.plan.size, type)),
    destroy() {
      last = undefined;
      images.length = 0;
    },
  };
}
