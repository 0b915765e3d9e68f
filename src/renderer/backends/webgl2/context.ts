// Owns the WebGL2 context of each canvas: it shares the context between renderers, releases it, and restores it.

import { BackendUnavailableError, CANVAS_IN_USE_REASON, type Canvas, type LossHandlers } from '../backend.js';

const ATTRIBUTES: WebGLContextAttributes = { antialias: false, depth: false, stencil: false };

/** The time that the browser has to restore a context before `createRenderer` gives up. */
const RESTORE_TIMEOUT_MS = 5000;

/**
 * A canvas has the same WebGL2 context for its whole life, and renderers join and leave it. The last renderer to leave
 * loses the context on purpose, because browsers allow only a few live contexts and there is no other way to release
 * one. The next renderer to join restores it.
 */
class CanvasContext {
  readonly users = new Set<LossHandlers>();
  /** The extension is requested in advance, because a lost context returns no extensions. */
  private loseContextExtension: WEBGL_lose_context | null;
  /** This promise exists while the context is lost on purpose. It resolves when the context may be restored. */
  private deliberateLoss: Promise<void> | undefined;
  private restoring: Promise<void> | undefined;

  constructor(
    private readonly events: EventTarget,
    readonly gl: WebGL2RenderingContext,
  ) {
    this.loseContextExtension = gl.getExtension('WEBGL_lose_context');
    events.addEventListener('webglcontextlost', (event) => {
      // The browser never restores a context unless the default action is prevented.
      event.preventDefault();
      for (const user of [...this.users]) user.onLost();
    });
    events.addEventListener('webglcontextrestored', () => {
      this.loseContextExtension = gl.getExtension('WEBGL_lose_context');
      for (const user of [...this.users]) user.onRestored();
    });
  }

  /**
   * Resolves one task after the event, when all its listeners have run, or after `RESTORE_TIMEOUT_MS` without the
   * event.
   */
  private waitForEvent(event: string): Promise<void> {
    return new Promise((resolve) => {
      const done = () => {
        clearTimeout(timer);
        this.events.removeEventListener(event, done);
        setTimeout(resolve);
      };
      const timer = setTimeout(done, RESTORE_TIMEOUT_MS);
      this.events.addEventListener(event, done);
    });
  }

  private async restore(): Promise<void> {
    const restored = this.waitForEvent('webglcontextrestored');
    if (this.deliberateLoss) {
      await this.deliberateLoss;
      this.loseContextExtension?.restoreContext();
    }
    await restored;
    this.restoring = undefined;
    if (this.gl.isContextLost())
      throw new BackendUnavailableError("The canvas's WebGL2 context is lost, and the browser did not restore it.");
    this.deliberateLoss = undefined;
  }

  async join(user: LossHandlers): Promise<void> {
    while (this.restoring || this.gl.isContextLost()) {
      this.restoring ??= this.restore();
      await this.restoring;
    }
    this.users.add(user);
  }

  leave(user: LossHandlers): void {
    this.users.delete(user);
    if (this.users.size > 0 || this.gl.isContextLost() || !this.loseContextExtension) return;
    this.deliberateLoss = this.waitForEvent('webglcontextlost');
    this.loseContextExtension.loseContext();
  }
}

const contexts = new WeakMap<Canvas, CanvasContext>();

/** Returns the canvas's context. `preserveDrawingBuffer` takes effect only in the first call for a canvas. */
export function canvasContextFor(canvas: Canvas, preserveDrawingBuffer: boolean): CanvasContext {
  let shared = contexts.get(canvas);
  if (!shared) {
    const gl = canvas.getContext('webgl2', { ...ATTRIBUTES, preserveDrawingBuffer }) as WebGL2RenderingContext | null;
    if (!gl)
      throw new BackendUnavailableError(
        `WebGL2 is not available: the browser does not provide it, ${CANVAS_IN_USE_REASON}.`,
      );
    shared = new CanvasContext(canvas, gl);
    contexts.set(canvas, shared);
  }
  return shared;
}
