import type { Rect } from '../../../geometry.js';
import type { Fit } from '../../../types.js';
import { planDraw } from '../../plan/draw.js';
import type { Job } from '../../plan/job.js';
import { describeTarget } from '../../plan/resources.js';
import type { BackendInstance, Canvas, LossHandlers } from '../backend.js';
import { sharedContext } from './context.js';
import { GlRunner } from './runner.js';

export interface WebGl2Backend extends BackendInstance {
  /** Fills a part of the canvas, and leaves the rest as it is. */
  drawPart(job: Job, part: Rect): void;
}

export interface WebGl2Options {
  /** How many views take turns on it. Default: one. */
  views?: () => number;
  /** Whether the canvas can still be copied or printed after it has been shown, as the other kinds can. */
  lasting?: boolean;
}

export async function createWebGl2Backend(
  canvas: Canvas,
  handlers: LossHandlers,
  { views, lasting = false }: WebGl2Options = {},
): Promise<WebGl2Backend> {
  const context = sharedContext(canvas, lasting);
  const { gl } = context;
  let runner: GlRunner | undefined;
  const user: LossHandlers = {
    onLost() {
      runner = undefined;
      handlers.onLost();
    },
    onRestored() {
      runner = new GlRunner(gl, views);
      handlers.onRestored();
    },
  };
  await context.join(user);
  runner = new GlRunner(gl, views);

  // The event comes a task after the loss.
  const working = () => (gl.isContextLost() ? undefined : runner);

  /** A context that is lost in the middle of some work gives null objects, at which twgl throws. That is not an error. */
  function unlessLost<T>(work: (runner: GlRunner) => T): T | undefined {
    const current = working();
    try {
      return current && work(current);
    } catch (error) {
      if (gl.isContextLost()) return undefined;
      throw error;
    }
  }

  function draw(job: Job, fit: Fit, part?: Rect): void {
    unlessLost((runner) => {
      // A browser may give a huge canvas a smaller drawing buffer.
      const size = part ?? { width: gl.drawingBufferWidth, height: gl.drawingBufferHeight };
      runner.upload(job);
      runner.draw(planDraw(job.plan, describeTarget(size, { premultiplied: true }), fit, 'fragment'), part);
    });
  }

  return {
    backend: 'webgl2',
    maxTextureSize: gl.getParameter(gl.MAX_TEXTURE_SIZE),
    get lost() {
      return !working();
    },
    draw,
    drawPart: (job, part) => draw(job, 'fill', part),
    read: async (type, job) =>
      unlessLost((runner) => {
        if (job) runner.upload(job);
        return runner.read(type);
      }),
    destroy() {
      working()?.destroy();
      runner = undefined;
      context.leave(user);
    },
  };
}
