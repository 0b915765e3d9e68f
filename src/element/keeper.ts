import type { PainterEvents } from '../backends/backend.js';
import { memoLast } from '../memo.js';
import type { Job } from '../plan/job.js';
import { fitPlan, fitsDevice } from '../plan/plan.js';
import type { Backend, Pixels, PixelType } from '../types.js';
import { openSurface, type Surface } from './surface.js';
import type { View } from './view.js';

type Wanted = Backend | 'auto';

/** So many elements may each have a WebGL2 context, which leaves most of the browser's for the page. */
const FEW = 4;
/** How long the browser gets to bring a lost GPU back, and how long to wait before asking again for one that it refused. */
const PATIENCE_MS = 2000;
/** A back end that is lost so many times in so long will not keep a picture. */
const FRAIL = { losses: 3, withinMs: 10_000 };

/** Those that are drawing with WebGL2, or may be about to. */
const webglUsers = new Set<SurfaceKeeper>();

export interface KeeperEvents {
  /** There is a surface, and it is blank. */
  onReady(): void;
  /** What `failure` said no longer holds. */
  onMended(): void;
  onError(error: unknown): void;
}

/** Keeps an element in a surface that can draw its frame: through losses, frames too large for the GPU, and a changing page. */
export class SurfaceKeeper {
  surface: Surface | undefined;
  /** Why there is no surface. */
  failure: unknown;
  private wanted: Wanted | undefined;
  private job: Job | undefined;
  /** What was last asked of `openSurface`, and that attempt. */
  private attempt: { backend: Wanted; done: Promise<void> } | undefined;
  private gpuLimit = Number.POSITIVE_INFINITY;
  private readonly avoid = new Set<Backend>();
  private losses: number[] = [];
  private timer: ReturnType<typeof setTimeout> | undefined;
  private readonly reads = new Set<Promise<unknown>>();
  private readonly fitted = memoLast(fitPlan);

  constructor(
    private readonly view: View,
    private readonly events: KeeperEvents,
  ) {}

  /** The surface, if it is there and was opened for this value of `backend`. */
  surfaceFor(wanted: Wanted): Surface | undefined {
    return this.wanted === wanted ? this.surface : undefined;
  }

  /** A job as the surface's device takes it. */
  fit({ plan, planes }: Job, { maxTextureSize }: Surface): Job {
    return { plan: this.fitted(plan, maxTextureSize), planes };
  }

  serve(job: Job, wanted: Wanted): void {
    if (wanted !== this.wanted) this.release();
    [this.job, this.wanted] = [job, wanted];
    const backend = this.backendFor(job, wanted);
    if (backend !== this.attempt?.backend) this.open(backend);
    // What is left of a wall goes back to drawing straight into its canvases.
    else if (this.surface?.shared && webglUsers.size <= FEW) this.open(backend);
  }

  /** A job's picture, through the element's own surface or, if that will not do, through one that is opened for it. */
  async read(job: Job, wanted: Wanted, type: PixelType): Promise<Pixels<PixelType> | undefined> {
    await this.attempt?.done;
    const own = this.attempt?.backend === this.backendFor(job, wanted) ? this.surface : undefined;
    if (own) {
      const reading = own.read(this.fit(job, own), type);
      this.reads.add(reading);
      return reading.finally(() => this.reads.delete(reading));
    }
    const quiet = { onLost() {}, onRestored() {}, onError() {} };
    const request = { wanted: this.backendFor(job, wanted), avoid: this.avoid, share: () => true };
    const surface = await openSurface(document.createElement('canvas'), request, quiet);
    try {
      if (wanted !== 'auto' || fitsDevice(job.plan, surface.maxTextureSize))
        return await surface.read(this.fit(job, surface), type);
      this.gpuLimit = surface.maxTextureSize;
      return await this.read(job, wanted, type);
    } finally {
      surface.close();
    }
  }

  /** Frees the surface, and forgets what has been learned of the GPU. */
  release(): void {
    this.close();
    this.view.clear();
    this.avoid.clear();
    this.losses = [];
    this.gpuLimit = Number.POSITIVE_INFINITY;
    this.job = this.wanted = this.failure = undefined;
  }

  private backendFor({ plan }: Job, wanted: Wanted): Wanted {
    return wanted === 'auto' && !fitsDevice(plan, this.gpuLimit) ? 'cpu' : wanted;
  }

  private close(): void {
    clearTimeout(this.timer);
    webglUsers.delete(this);
    const { surface, reads } = this;
    // A read that is under way would fail with the device.
    if (reads.size > 0) Promise.allSettled(reads).then(() => surface?.close());
    else surface?.close();
    this.surface = this.attempt = undefined;
  }

  /** After a loss, a back end that is not there may be there soon, so it is asked for again. */
  private open(backend: Wanted, afterLoss = false): void {
    // The wall's canvases keep their picture until the next is ready. Others lose it with their context.
    if (!this.surface?.shared) this.view.clear();
    this.close();
    if (backend === 'auto' || backend === 'webgl2') webglUsers.add(this);
    const isCurrent = (): boolean => this.attempt === attempt;
    const events: PainterEvents = {
      onLost: () => isCurrent() && this.onLost(backend),
      onRestored: () => isCurrent() && this.onReady(),
      onError: (error) => isCurrent() && this.events.onError(error),
    };
    const request = { wanted: backend, avoid: this.avoid, share: () => webglUsers.size > FEW };
    const done = openSurface(this.view.takeCanvas(), request, events).then(
      (surface) => (isCurrent() ? this.adopt(surface) : surface.close()),
      (error: Error) => {
        if (!isCurrent()) return;
        webglUsers.delete(this);
        this.fail(afterLoss ? new Error(`The GPU was lost and has not come back. ${error.message}`) : error);
        if (afterLoss) this.timer = setTimeout(() => this.open(backend, true), PATIENCE_MS);
      },
    );
    const attempt = { backend, done };
    this.attempt = attempt;
  }

  private adopt(surface: Surface): void {
    this.surface = surface;
    if (surface.backend !== 'webgl2') webglUsers.delete(this);
    if (surface.backend !== 'cpu') this.gpuLimit = surface.maxTextureSize;
    if (this.job && this.wanted) this.serve(this.job, this.wanted);
    if (this.surface) this.onReady();
  }

  private onReady(): void {
    clearTimeout(this.timer);
    this.events.onReady();
    if (!this.failure) return;
    this.failure = undefined;
    this.events.onMended();
  }

  private fail(error: Error): void {
    this.failure = error;
    this.events.onError(error);
  }

  private onLost(asked: Wanted): void {
    const backend = this.surface?.backend;
    if (!backend) return;
    const now = performance.now();
    this.losses = [...this.losses.filter((time) => now - time < FRAIL.withinMs), now];
    const frail = this.losses.length >= FRAIL.losses;
    if (frail && asked !== 'auto') this.fail(new Error(`Backend '${backend}' keeps losing the GPU.`));
    const moveOn = () => {
      // A new canvas may well get a WebGL2 context. New WebGPU devices have been asked for all along.
      if (frail || backend !== 'webgl2') this.avoid.add(backend);
      if (frail) this.losses = [];
      this.open(asked, true);
    };
    clearTimeout(this.timer);
    if (frail && asked === 'auto') moveOn();
    else this.timer = setTimeout(moveOn, PATIENCE_MS);
  }
}
