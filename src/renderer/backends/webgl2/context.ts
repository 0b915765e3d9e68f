import { BackendUnavailableError, CANVAS_TAKEN, type Canvas, type LossHandlers } from '../backend.js';

const ATTRIBUTES: WebGLContextAttributes = { antialias: false, depth: false, stencil: false };

/** How long a browser gets to bring a context back before `createRenderer` gives up. */
const RESTORE_TIMEOUT_MS = 5000;

/**
 * A canvas has one context for life, which renderers come and go on. The last to leave loses it on purpose, as the only
 * way to free its place among the browser's few; the next to come restores it.
 */
class SharedContext {
  readonly users = new Set<LossHandlers>();
  /** Taken early, since a lost context gives out no extensions. */
  private switcher: WEBGL_lose_context | null;
  /** Set while the context is lost on purpose; settles when it may be restored. */
  private parked: Promise<void> | undefined;
  private restoring: Promise<void> | undefined;

  constructor(
    private readonly events: EventTarget,
    readonly gl: WebGL2RenderingContext,
  ) {
    this.switcher = gl.getExtension('WEBGL_lose_context');
    events.addEventListener('webglcontextlost', (event) => {
      // Without this the context can never come back.
      event.preventDefault();
      for (const user of [...this.users]) user.onLost();
    });
    events.addEventListener('webglcontextrestored', () => {
      this.switcher = gl.getExtension('WEBGL_lose_context');
      for (const user of [...this.users]) user.onRestored();
    });
  }

  /** Settles a task after the event, when all its listeners have run. */
  private next(event: string): Promise<void> {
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
    const restored = this.next('webglcontextrestored');
    if (this.parked) {
      await this.parked;
      this.switcher?.restoreContext();
    }
    await restored;
    this.restoring = undefined;
    if (this.gl.isContextLost())
      throw new BackendUnavailableError("The canvas's WebGL2 context is lost, and the browser did not restore it.");
    this.parked = undefined;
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
    if (this.users.size > 0 || this.gl.isContextLost() || !this.switcher) return;
    this.parked = this.next('webglcontextlost');
    this.switcher.loseContext();
  }
}

const contexts = new WeakMap<Canvas, SharedContext>();

/** `preserveDrawingBuffer` counts only for a canvas's first user. */
export function sharedContext(canvas: Canvas, preserveDrawingBuffer: boolean): SharedContext {
  let shared = contexts.get(canvas);
  if (!shared) {
    const gl = canvas.getContext('webgl2', { ...ATTRIBUTES, preserveDrawingBuffer }) as WebGL2RenderingContext | null;
    if (!gl) throw new BackendUnavailableError(`WebGL2 is not available: the browser has none, ${CANVAS_TAKEN}.`);
    shared = new SharedContext(canvas, gl);
    contexts.set(canvas, shared);
  }
  return shared;
}
