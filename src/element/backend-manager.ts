import type { BackendEvents, BackendInstance } from '../renderer/backends/backend.js';
import type { Job } from '../renderer/plan/job.js';
import { adaptPlanToDevice, fitsDevice } from '../renderer/plan/plan.js';
import type { Backend, Pixels, PixelType } from '../types.js';
import { memoLast } from '../util/memo.js';
import { openFor, readApart, type Wanted } from './open.js';
import type { ShadowTree } from './shadow-tree.js';

/** So many elements may each have a WebGL2 context, which leaves most of the browser's for the page. */
const FEW = 4;
/** How long the browser gets to bring a lost GPU back, and how long to wait before asking again for one that it refused. */
const PATIENCE_MS = 2000;
/** A back end that is lost so many times in so long will not keep a picture. */
const FRAIL = { losses: 3, withinMs: 10_000 };

/** Those that are drawing with WebGL2, or may be about to. */
const webglUsers = new Set<BackendManager>();

export interface BackendManagerEvents {
  /** There is a painter, and it is blank. */
  onReady(): void;
  /** What `failure` said no longer holds. */
  onMended(): void;
  onError(error: unknown): void;
}

/** Keeps an element supplied with a painter, through losses, frames too large for the GPU, and a changing page. */
export class BackendManager {
  painter: BackendInstance | undefined;
  /** The painter's. It goes into the tree once it has a picture. */
  canvas: HTMLCanvasElement | undefined;
  /** Why there is no painter. */
  failure: unknown;
  private wanted: Wanted | undefined;
  private job: Job | undefined;
  /** The back end that was last asked for, the opening of it, and whether that joined the wall. */
  private attempt: { backend: Wanted; done: Promise<void>; shared: boolean } | undefined;
  private gpuLimit = Number.POSITIVE_INFINITY;
  private readonly avoid = new Set<Backend>();
  private losses: number[] = [];
  private timer: ReturnType<typeof setTimeout> | undefined;
  private readonly reads = new Set<Promise<unknown>>();
  private readonly fitted = memoLast(adaptPlanToDevice);

  constructor(
    private readonly tree: ShadowTree,
    private readonly events: BackendManagerEvents,
  ) {}

  /** The painter, if it is there and was opened for this value of `backend`. */
  painterFor(wanted: Wanted): BackendInstance | undefined {
    return this.wanted === wanted ? this.painter : undefined;
  }

  /** A job as the painter's device takes it. */
  fit({ plan, planes }: Job, { maxTextureSize }: BackendInstance): Job {
    return { plan: this.fitted(plan, maxTextureSize), planes };
  }

  serve(job: Job, wanted: Wanted): void {
    if (wanted !== this.wanted) this.release();
    this.job = job;
    this.wanted = wanted;
    const backend = this.backendFor(job, wanted);
    if (backend !== this.attempt?.backend) this.open(backend);
    // What is left of a wall goes back to drawing straight into its canvases.
    else if (this.painter && this.attempt.shared && webglUsers.size <= FEW) this.open(backend);
  }

  /** Resolves once there is a painter, or a `failure`. */
  async settled(): Promise<void> {
    for (let awaited: unknown; awaited !== this.attempt; ) {
      awaited = this.attempt;
      await this.attempt?.done;
    }
  }

  /** A job's picture, through the element's own painter or, if that will not do, through one that is opened for it. */
  async read(job: Job, wanted: Wanted, type: PixelType): Promise<Pixels<PixelType> | undefined> {
    await this.settled();
    const own = this.attempt?.backend === this.backendFor(job, wanted) ? this.painter : undefined;
    if (!own) return readApart(job, type, wanted, this.avoid);
    const reading = own.read(type, this.fit(job, own));
    this.reads.add(reading);
    return reading.finally(() => this.reads.delete(reading));
  }

  /** Frees the painter, and forgets what has been learned of the GPU. */
  release(): void {
    this.close();
    this.tree.clear();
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
    const { painter: instance, reads } = this;
    // A read that is under way would fail with the device.
    if (reads.size > 0) Promise.allSettled(reads).then(() => instance?.destroy());
    else instance?.destroy();
    this.painter = this.attempt = undefined;
  }

  /** After a loss, a back end that is not there may be there soon, so it is asked for again. */
  private open(backend: Wanted, afterLoss = false): void {
    // The wall's canvases keep their picture until the next is ready. Others lose it with their context.
    if (!this.attempt?.shared) this.tree.clear();
    this.close();
    if (backend === 'auto' || backend === 'webgl2') webglUsers.add(this);
    const isCurrent = (): boolean => this.attempt === attempt;
    const events: BackendEvents = {
      onLost: () => isCurrent() && this.onLost(backend),
      onRestored: () => isCurrent() && this.onReady(),
      onError: (error) => isCurrent() && this.events.onError(error),
    };
    const share = () => {
      attempt.shared = webglUsers.size > FEW;
      return attempt.shared;
    };
    this.canvas = this.tree.takeCanvas();
    const done: Promise<void> = openFor(this.canvas, { wanted: backend, avoid: this.avoid, share }, events).then(
      (instance) => (isCurrent() ? this.adopt(instance) : instance.destroy()),
      (error: Error) => {
        if (!isCurrent()) return;
        webglUsers.delete(this);
        this.fail(afterLoss ? new Error(`The GPU was lost and has not come back. ${error.message}`) : error);
        if (afterLoss) this.timer = setTimeout(() => this.open(backend, true), PATIENCE_MS);
      },
    );
    const attempt = { backend, done, shared: false };
    this.attempt = attempt;
  }

  private adopt(instance: BackendInstance): void {
    this.painter = instance;
    if (instance.backend !== 'webgl2') webglUsers.delete(this);
    if (instance.backend !== 'cpu') this.gpuLimit = instance.maxTextureSize;
    if (this.job && this.wanted) this.serve(this.job, this.wanted);
    if (this.painter) this.onReady();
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
    const backend = this.painter?.backend;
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
