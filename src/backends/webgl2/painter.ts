import type { Job } from '../../plan/job.js';
import type { Fit, Rect } from '../../types.js';
import { type Canvas, type LossHandlers, loaded, type Painter } from '../backend.js';
import { sharedContext } from './context.js';
import { GlRunner, UNSCALED } from './runner.js';

export interface GlPainter extends Painter {
  /** Fills a part of the canvas, and leaves the rest as it is. */
  drawPart(job: Job, part: Rect): void;
}

export interface GlOptions {
  /** How many views take turns on it. Default: one. */
  views?: () => number;
  /** Whether the canvas can still be copied or printed after it has been shown, as the other kinds can. */
  lasting?: boolean;
  /** Whether the canvas always has the picture's size, so that the code that scales need not be fetched. */
  unscaled?: boolean;
}

const loadScaling = async () => (await loaded('webgl2', import('./scaling.js'))).SCALING;

export async function createGlPainter(
  canvas: Canvas,
  handlers: LossHandlers,
  { views, lasting = false, unscaled }: GlOptions,
): Promise<GlPainter> {
  const repertoire = { ...(unscaled ? UNSCALED : await loadScaling()) };
  const context = sharedContext(canvas, lasting);
  const { gl } = context;
  let runner: GlRunner | undefined;
  const user: LossHandlers = {
    onLost() {
      runner = undefined;
      handlers.onLost();
    },
    onRestored() {
      runner = new GlRunner(gl, repertoire, views);
      handlers.onRestored();
    },
  };
  await context.join(user);
  runner = new GlRunner(gl, repertoire, views);

  // The event comes a task after the loss.
  const working = () => (gl.isContextLost() ? undefined : runner);

  function draw(job: Job, fit: Fit, part?: Rect): void {
    working()?.upload(job);
    working()?.show(fit, part);
    // A browser may give a huge canvas a smaller drawing buffer. It shows the nearest pixels until the filter has come.
    if (unscaled && working() && gl.drawingBufferWidth < job.plan.size.width) {
      unscaled = false;
      loadScaling().then((scaling) => {
        Object.assign(repertoire, scaling);
        working()?.show(fit);
      }, console.error);
    }
  }

  return {
    backend: 'webgl2',
    maxTextureSize: gl.getParameter(gl.MAX_TEXTURE_SIZE),
    get lost() {
      return !working();
    },
    draw,
    drawPart: (job, part) => draw(job, 'fill', part),
    async read(type, job) {
      if (job) working()?.upload(job);
      return working()?.read(type);
    },
    destroy() {
      working()?.destroy();
      runner = undefined;
      context.leave(user);
    },
  };
}
