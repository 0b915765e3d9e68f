import { memoLast } from '../../memo.js';
import { copyJob, type Job } from '../../plan/job.js';
import { drawPasses } from '../../plan/scaling.js';
import { type Turn, turnSize, UPRIGHT } from '../../plan/turn.js';
import type { Pixels, Rect, Size } from '../../types.js';
import { blankPixels, CANVAS_TAKEN, type Canvas, type Painter, Unavailable } from '../backend.js';
import { convertInto, pictureRows } from './convert.js';
import { type ByteTexture, filteredRows } from './filter.js';
import { planeRows, startWork } from './rows.js';
import { FROM_PLANES } from './scratch.js';
import { type BandSink, sendBands, wordSink } from './target.js';

type Context = CanvasRenderingContext2D | OffscreenCanvasRenderingContext2D;

/** For a picture that is to be turned and put in this place. An upright band goes to the canvas from where it was painted. */
function canvasSink(context: Context, turn: Turn, place: Rect): BandSink {
  const { width, height } = turnSize(turn, place);
  const imageOf = memoLast(({ buffer, byteOffset, byteLength, length }: Int32Array) => {
    if (turn === UPRIGHT)
      return new ImageData(new Uint8ClampedArray(buffer as ArrayBuffer, byteOffset, byteLength), width);
    const size = turnSize(turn, { width, height: length / width });
    return new ImageData(size.width, size.height);
  });
  return (top, band) => {
    const image = imageOf(band) as ImageData & Pixels;
    if (turn !== UPRIGHT) wordSink(image, turn)(0, band);
    // Rows run along one of the canvas's axes, forwards or backwards.
    const [dx, dy] = turn[1].map((way) => (way < 0 ? height - top - band.length / width : way * top));
    context.putImageData(image, place.x + dx!, place.y + dy!);
  };
}

export function createCpuPainter(canvas: Canvas): Painter {
  const context = canvas.getContext('2d') as Context | null;
  if (!context) throw new Unavailable(`A 2D context is not available: the browser has none, ${CANVAS_TAKEN}.`);
  let last: Job | undefined;
  /** What each pass but the last drew into. */
  const scratch: Pixels[] = [];
  const scratchFor = (pass: number, size: Size) => {
    const known = scratch[pass];
    scratch[pass] =
      known?.width === size.width && known.height === size.height ? known : (blankPixels(size, 'uint8') as Pixels);
    return scratch[pass];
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
      scratch.length = passes.length - 1;
      const { viewport } = final;
      if (viewport.width < canvas.width || viewport.height < canvas.height)
        context.clearRect(0, 0, canvas.width, canvas.height);
      if (final.task !== 'filter') {
        const { width, height } = plan.size;
        const place = { x: (canvas.width - width) >> 1, y: (canvas.height - height) >> 1, width, height };
        const work = startWork(kept);
        return sendBands(work.kernels, plan.picture, pictureRows(work), canvasSink(context, plan.turn, place));
      }

      const textures = plan.textures.map(({ texel }, i): ByteTexture => ({ ...planeRows(kept, i), step: texel.bytes }));
      for (const [i, pass] of passes.entries()) {
        const [work, inputs] = [startWork(kept), pass.inputs.map(({ slot }) => textures[slot]!)];
        const rows =
          pass.task === 'filter'
            ? filteredRows(work.kernels, pass, inputs)
            : FROM_PLANES[pass.task as keyof typeof FROM_PLANES](work, pass);
        if (pass === final) return sendBands(work.kernels, pass.area, rows, canvasSink(context, pass.turn, viewport));
        const pixels = scratchFor(i, pass.viewport);
        sendBands(work.kernels, pass.area, rows, wordSink(pixels, pass.turn));
        const stride = 4 * pixels.width;
        textures.push({ data: new Uint8Array(pixels.data.buffer), step: 4, rowBytes: stride, stride });
      }
    },
    read: async (type, job = last) => job && convertInto(job, blankPixels(job.plan.size, type)),
    destroy() {
      last = undefined;
      scratch.length = 0;
    },
  };
}
