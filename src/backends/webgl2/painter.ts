import type { Canvas, LossHandlers, Painter } from '../backend.js';
import { sharedContext } from './context.js';
import { GlEngine } from './engine.js';

export async function createGlPainter(canvas: Canvas, handlers: LossHandlers): Promise<Painter> {
  const context = sharedContext(canvas);
  const { gl } = context;
  let engine: GlEngine | undefined;
  const user: LossHandlers = {
    onLost() {
      engine = undefined;
      handlers.onLost();
    },
    onRestored() {
      engine = new GlEngine(gl);
      handlers.onRestored();
    },
  };
  await context.join(user);
  engine = new GlEngine(gl);

  // The event comes a task after the loss.
  const working = () => (gl.isContextLost() ? undefined : engine);
  return {
    maxTextureSize: gl.getParameter(gl.MAX_TEXTURE_SIZE),
    get lost() {
      return !working();
    },
    draw: (job, fit) => working()?.draw(job, fit),
    read: async (type) => working()?.read(type),
    destroy() {
      working()?.destroy();
      engine = undefined;
      context.leave(user);
    },
  };
}
