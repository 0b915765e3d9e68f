// The WebGL2 back end. It connects a `GlRunner` to a canvas, and replaces the runner after a context loss.

import type { Rect } from '../../../geometry.js';
import type { Fit } from '../../../types.js';
import { planDraw } from '../../plan/draw.js';
import type { Job } from '../../plan/job.js';
import { describeTarget } from '../../plan/resources.js';
import type { BackendInstance, Canvas, LossHandlers } from '../backend.js';
import { canvasContextFor } from './context.js';
import { GlRunner } from './runner.js';

export interface WebGl2Backend extends BackendInstance {
  /** Draws a job so that it fills `part` of the canvas, and leaves the rest unchanged. */
  drawPart(job: Job, part: Rect): void;
}

export interface WebGl2Options {
  /** Returns the number of views that share this back end. The default is one. */
  viewCount?: () => number;
  /**
   * Whether the canvas can still be copied or printed after it has been presented, as WebGPU and 2D canvases can. The
   * default is false.
   */
  preserveDrawingBuffer?: boolean;
}

export async function createWebGl2Backend(
  canvas: Canvas,
  handlers: LossHandlers,
  { viewCount, preserveDrawingBuffer = false }: WebGl2Options = {},
): Promise<WebGl2Backend> {
  const context = canvasContextFor(canvas, preserveDrawingBuffer);
  const { gl } = context;
  let runner: GlRunner | undefined;
  const contextHandlers: LossHandlers = {
    onLost() {
      runner = undefined;
      handlers.onLost();
    },
    onRestored() {
      runner = new GlRunner(gl, viewCount);
      handlers.onRestored();
    },
  };
  await context.join(contextHandlers);
  runner = new GlRunner(gl, viewCount);

  // The context is queried directly, because `webglcontextlost` is dispatched one task after the loss.
  const activeRunner = () => (gl.isContextLost() ? undefined : runner);

  /**
   * Runs `action` unless the context is lost. A context that is lost midway returns null objects, which make twgl
   * throw. Such an exception is ignored, because the loss is reported separately.
   */
  function unlessLost<T>(action: (runner: GlRunner) => T): T | undefined {
    const current = activeRunner();
    try {
      return current && action(current);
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
      return !activeRunner();
    },
    draw,
    drawPart: (job, part) => draw(job, 'fill', part),
    read: async (type, job) =>
      unlessLost((runner) => {
        if (job) runner.upload(job);
        return runner.read(type);
      }),
    destroy() {
      activeRunner()?.destroy();
      runner = undefined;
      context.leave(contextHandlers);
    },
  };
}
