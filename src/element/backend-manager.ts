// Opens a back end for one element, and replaces it when the GPU is lost, when a frame is too large for the GPU, or
// when the page has few enough elements left for each to have its own WebGL2 context.

import type { BackendEvents, BackendInstance } from '../renderer/backends/backend.js';
import type { Job } from '../renderer/plan/job.js';
import { adaptPlanToDevice, fitsDevice } from '../renderer/plan/plan.js';
import type { Backend, Pixels, PixelType } from '../types.js';
import { memoLast } from '../util/memo.js';
import { type BackendChoice, openElementBackend, readWithTemporaryBackend } from './open-backend.js';
import type { ShadowTree } from './shadow-tree.js';

/**
 * The number of elements that may each have a WebGL2 context of their own. Any more share one context. A browser allows
 * about 16 contexts, so this leaves most of them for the rest of the page.
 */
const MAX_DEDICATED_CONTEXTS = 4;
/** The time that the browser is given to restore a lost GPU, and the delay between attempts to reopen a back end. */
const RECOVERY_TIMEOUT_MS = 2000;
/** A back end that loses the GPU this many times within this period is too unstable to keep a picture on screen. */
const UNSTABLE = { losses: 3, withinMs: 10_000 };

/** The managers that draw with WebGL2, or that are still opening a back end which may turn out to be WebGL2. */
const webglUsers = new Set<BackendManager>();

export interface BackendManagerEvents {
  /** Called when a back end has been opened or restored. Its canvas is blank, so the picture must be drawn again. */
  onReady(): void;
  /** Called when a back end works again after a `failure`. */
  onRecovered(): void;
  onError(error: unknown): void;
}

/** One attempt to open a back end. */
interface OpenAttempt {
  backend: BackendChoice;
  /** Resolves when the attempt has succeeded or failed. */
  done: Promise<void>;
  /** Whether the back end draws through the shared WebGL2 context. */
  shared: boolean;
}

/** Owns the back end instance that one element draws with. */
export class BackendManager {
  instance: BackendInstance | undefined;
  /** The canvas that `instance` draws into. A new canvas enters the shadow tree only once it holds a picture. */
  canvas: HTMLCanvasElement | undefined;
  /** The error that explains why there is no working back end. */
  failure: unknown;
  /** The value of the element's `backend` attribute. */
  private choice: BackendChoice | undefined;
  private job: Job | undefined;
  /** The most recent attempt. The results of earlier attempts are discarded. */
  private attempt: OpenAttempt | undefined;
  /** The GPU's largest texture side, in texels. It is unknown, and so infinite, until a GPU back end has opened. */
  private maxGpuTextureSize = Number.POSITIVE_INFINITY;
  /** The back ends that `'auto'` must skip, because they have lost the GPU. */
  private readonly excluded = new Set<Backend>();
  private lossTimes: number[] = [];
  private recoveryTimer: ReturnType<typeof setTimeout> | undefined;
  private readonly pendingReads = new Set<Promise<unknown>>();
  private readonly adaptPlan = memoLast(adaptPlanToDevice);

  constructor(
    private readonly tree: ShadowTree,
    private readonly events: BackendManagerEvents,
  ) {}

  /** Returns the open back end, provided that it was opened for this value of the `backend` attribute. */
  instanceFor(choice: BackendChoice): BackendInstance | undefined {
    return this.choice === choice ? this.instance : undefined;
  }

  /** Adapts a job to the texture size limit of a back end. */
  adaptJob({ plan, planes }: Job, { maxTextureSize }: BackendInstance): Job {
    return { plan: this.adaptPlan(plan, maxTextureSize), planes };
  }

  /** Starts to open a back end that can draw `job`, unless a suitable one is already open or opening. */
  ensureBackend(job: Job, choice: BackendChoice): void {
    if (choice !== this.choice) this.release();
    this.job = job;
    this.choice = choice;
    const backend = this.backendFor(job, choice);
    if (backend !== this.attempt?.backend) {
      this.open(backend);
    } else if (this.instance && this.attempt.shared && webglUsers.size <= MAX_DEDICATED_CONTEXTS) {
      // Few elements are left, so this one can have its own context again and avoid the copy from the shared one.
      this.open(backend);
    }
  }

  /** Resolves when no attempt to open a back end is in progress. Check `instance` and `failure` for the result. */
  async waitForOpen(): Promise<void> {
    let awaited: OpenAttempt | undefined;
    // Another attempt may start while this waits.
    while (awaited !== this.attempt) {
      awaited = this.attempt;
      await this.attempt?.done;
    }
  }

  /** Converts a job to pixels. Uses the element's back end if that suits the job, and a temporary one otherwise. */
  async read(job: Job, choice: BackendChoice, type: PixelType): Promise<Pixels<PixelType> | undefined> {
    await this.waitForOpen();
    const instance = this.attempt?.backend === this.backendFor(job, choice) ? this.instance : undefined;
    if (!instance) return readWithTemporaryBackend(job, type, choice, this.excluded);
    const pixels = instance.read(type, this.adaptJob(job, instance));
    this.pendingReads.add(pixels);
    return pixels.finally(() => this.pendingReads.delete(pixels));
  }

  /** Destroys the back end, and forgets the GPU's size limit and its history of losses. */
  release(): void {
    this.close();
    this.tree.resetCanvas();
    this.excluded.clear();
    this.lossTimes = [];
    this.maxGpuTextureSize = Number.POSITIVE_INFINITY;
    this.job = this.choice = this.failure = undefined;
  }

  private backendFor({ plan }: Job, choice: BackendChoice): BackendChoice {
    return choice === 'auto' && !fitsDevice(plan, this.maxGpuTextureSize) ? 'cpu' : choice;
  }

  private close(): void {
    clearTimeout(this.recoveryTimer);
    webglUsers.delete(this);
    const { instance, pendingReads } = this;
    // Destroying the back end at once would make the reads that are in progress fail.
    if (pendingReads.size > 0) Promise.allSettled(pendingReads).then(() => instance?.destroy());
    else instance?.destroy();
    this.instance = this.attempt = undefined;
  }

  /** Replaces the back end. With `afterLoss`, a failed attempt is repeated, because the GPU may soon come back. */
  private open(backend: BackendChoice, afterLoss = false): void {
    // A canvas that is filled from the shared context can show its picture until the next one is ready. Any other
    // canvas loses its picture together with its context.
    if (!this.attempt?.shared) this.tree.resetCanvas();
    this.close();
    if (backend === 'auto' || backend === 'webgl2') webglUsers.add(this);
    const isCurrent = (): boolean => this.attempt === attempt;
    const events: BackendEvents = {
      onLost: () => {
        if (isCurrent()) this.onLost(backend);
      },
      onRestored: () => {
        if (isCurrent()) this.onReady();
      },
      onError: (error) => {
        if (isCurrent()) this.events.onError(error);
      },
    };
    const shouldShare = () => {
      attempt.shared = webglUsers.size > MAX_DEDICATED_CONTEXTS;
      return attempt.shared;
    };
    this.canvas = this.tree.takeCanvas();
    const options = { choice: backend, excluded: this.excluded, shouldShare };
    const done: Promise<void> = openElementBackend(this.canvas, options, events).then(
      (instance) => (isCurrent() ? this.onOpened(instance) : instance.destroy()),
      (error: Error) => {
        if (!isCurrent()) return;
        webglUsers.delete(this);
        this.fail(afterLoss ? new Error(`The GPU was lost and has not come back. ${error.message}`) : error);
        if (afterLoss) this.recoveryTimer = setTimeout(() => this.open(backend, true), RECOVERY_TIMEOUT_MS);
      },
    );
    const attempt: OpenAttempt = { backend, done, shared: false };
    this.attempt = attempt;
  }

  private onOpened(instance: BackendInstance): void {
    this.instance = instance;
    if (instance.backend !== 'webgl2') webglUsers.delete(this);
    if (instance.backend !== 'cpu') this.maxGpuTextureSize = instance.maxTextureSize;
    // The job may exceed the size limit that has just become known. In that case this call replaces the back end again.
    if (this.job && this.choice) this.ensureBackend(this.job, this.choice);
    if (this.instance) this.onReady();
  }

  private onReady(): void {
    clearTimeout(this.recoveryTimer);
    this.events.onReady();
    if (!this.failure) return;
    this.failure = undefined;
    this.events.onRecovered();
  }

  private fail(error: Error): void {
    this.failure = error;
    this.events.onError(error);
  }

  private onLost(choice: BackendChoice): void {
    const backend = this.instance?.backend;
    if (!backend) return;
    const now = performance.now();
    this.lossTimes = [...this.lossTimes.filter((time) => now - time < UNSTABLE.withinMs), now];
    const isUnstable = this.lossTimes.length >= UNSTABLE.losses;
    if (isUnstable && choice !== 'auto') this.fail(new Error(`Backend '${backend}' keeps losing the GPU.`));
    const reopen = () => {
      // WebGL2 deserves another try, because a new canvas may get a working context. WebGPU does not, because that back
      // end has been requesting a new device ever since the loss.
      if (isUnstable || backend !== 'webgl2') this.excluded.add(backend);
      if (isUnstable) this.lossTimes = [];
      this.open(choice, true);
    };
    clearTimeout(this.recoveryTimer);
    if (isUnstable && choice === 'auto') reopen();
    else this.recoveryTimer = setTimeout(reopen, RECOVERY_TIMEOUT_MS);
  }
}
