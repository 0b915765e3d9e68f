// Decides when an element draws its frame, and at what resolution, from the element's size and visibility.

import { MAX_SIDE } from '../formats/layout.js';
import type { Size } from '../geometry.js';
import { setCanvasSize } from '../renderer/backends/backend.js';
import { createCpuBackend } from '../renderer/backends/cpu/backend.js';
import type { Job } from '../renderer/plan/job.js';
import type { Plan } from '../renderer/plan/plan.js';
import { BackendManager, type BackendManagerEvents } from './backend-manager.js';
import type { BackendChoice } from './open-backend.js';
import { repaintAtNextRefresh, repaintNow } from './refresh.js';
import type { ShadowTree } from './shadow-tree.js';
import { bitmapSize, measureBox, stretchedSides } from './sizing.js';
import { displayWindowOf, watchDisplay } from './watch-display.js';

export interface DisplayJob extends Job {
  /**
   * The picture's natural size on the page, in CSS pixels. This equals the plan's `displaySize`, except that a reduced
   * live frame has the display size of the full frame.
   */
  displaySize: Size;
}

export interface RedrawerEvents extends Omit<BackendManagerEvents, 'onReady'> {
  /** Called when a new picture is on screen. */
  onShown(): void;
  onVisibilityChange(visible: boolean): void;
  onWindowClosed(): void;
  onResize(): void;
}

/**
 * An off-screen element still draws occasionally, so that a full-page screenshot has its picture. It draws once no
 * frame has arrived for `idle` milliseconds, or after `maxDelay` milliseconds if frames keep arriving.
 */
const OFF_SCREEN_MS = { idle: 150, maxDelay: 2000 };

/** Printed pixels per CSS pixel. A CSS pixel is 1/96 inch, so this gives about 300 dpi. */
const PRINT_PIXEL_RATIO = 3;

/**
 * Draws an element's newest frame: at most once per display refresh, and far less often while the element is off
 * screen.
 */
export class Redrawer {
  readonly backendManager: BackendManager;
  private job: DisplayJob | undefined;
  /** The job that the canvas holds, and the size at which it was drawn. */
  private drawn: (Size & { job: Job }) | undefined;
  /** The last job that was reported through `onShown`. */
  private reportedJob: Job | undefined;
  private visible = false;
  /** The document in which the element is being observed. This is set between `start` and `stop`. */
  private watching: { abortController: AbortController; document: Document } | undefined;
  private offScreenDraw: { timer: ReturnType<typeof setTimeout>; deadline: number } | undefined;
  /** The scale factor from CSS `zoom` and transforms at the last poll. */
  private polledZoom = 1;

  constructor(
    private readonly host: Element,
    private readonly tree: ShadowTree,
    private readonly events: RedrawerEvents,
  ) {
    this.backendManager = new BackendManager(tree, {
      onReady: () => {
        this.drawn = this.reportedJob = undefined;
        this.schedule();
      },
      onRecovered: events.onRecovered,
      onError: (error) => {
        // A draw can fail after it has returned, so the canvas may not hold the last job.
        this.drawn = this.reportedJob = undefined;
        events.onError(error);
      },
    });
  }

  /**
   * Call this when the element joins a page. Before `start` and after `stop`, nothing is drawn and no back end is open.
   */
  start(): void {
    const { host } = this;
    if (!displayWindowOf(host)) return;
    this.tree.setStretchedSides(stretchedSides(host));
    if (this.watching?.document === host.ownerDocument) return;
    this.watching?.abortController.abort();
    this.watching = { abortController: new AbortController(), document: host.ownerDocument };
    const displayEvents = {
      onResize: () => this.onResize(),
      onVisibilityChange: (visible: boolean) => {
        this.visible = visible;
        this.schedule();
        this.events.onVisibilityChange(visible);
      },
      onPoll: () => this.pollLayout(),
      onBeforePrint: () => this.drawForPrint(),
      onAfterPrint: () => this.schedule(),
      onWindowClosed: this.events.onWindowClosed,
    };
    watchDisplay(host, displayEvents, this.watching.abortController.signal);
  }

  stop(): void {
    this.watching?.abortController.abort();
    clearTimeout(this.offScreenDraw?.timer);
    this.watching = this.job = this.drawn = this.reportedJob = this.offScreenDraw = undefined;
    this.visible = false;
    this.backendManager.release();
  }

  /** Schedules `job` to be drawn. Passing `undefined` clears the picture and releases the back end. */
  present(job: DisplayJob | undefined, choice: BackendChoice): void {
    if (!this.watching) return;
    this.job = job;
    if (job) this.backendManager.ensureBackend(job, choice);
    else this.backendManager.release();
    this.schedule();
  }

  /** Draws as soon as the back end is open, even if the element is off screen. Rejects if the back end fails. */
  async flush(): Promise<void> {
    await this.backendManager.waitForOpen();
    if (this.backendManager.failure) throw this.backendManager.failure;
    repaintNow([() => this.repaint()]);
  }

  /**
   * Returns the size in device pixels that a picture would have on screen, or `undefined` if the element is not laid
   * out.
   */
  screenSizeFor(displaySize: Size): Size | undefined {
    return this.bitmapSizeFor({ displaySize, size: { width: MAX_SIDE, height: MAX_SIDE } }, MAX_SIDE);
  }

  private bitmapSizeFor(picture: Pick<Plan, 'size' | 'displaySize'>, maxSide: number): Size | undefined {
    const box = measureBox(this.tree.canvas);
    if (!box) return undefined;
    // A zoom that has changed since the last poll may be part of an animation that grows the element into view. Until
    // it is steady, it is not allowed to lower the resolution.
    const zoom = box.zoom === this.polledZoom ? box.zoom : Math.max(box.zoom, 1);
    const pixelRatio = zoom * (displayWindowOf(this.host)?.devicePixelRatio ?? 1);
    return bitmapSize(picture, box, box.objectFit, pixelRatio, maxSide);
  }

  private onResize(): void {
    this.schedule();
    this.events.onResize();
  }

  private pollLayout(): void {
    this.tree.setStretchedSides(stretchedSides(this.host));
    const previousZoom = this.polledZoom;
    this.polledZoom = measureBox(this.tree.canvas)?.zoom ?? 1;
    if (this.polledZoom !== previousZoom) this.onResize();
  }

  private schedule(): void {
    clearTimeout(this.offScreenDraw?.timer);
    if (!this.job || !this.backendManager.instance) return;
    if (this.visible || !this.drawn) {
      repaintAtNextRefresh(this.host, this.onRefresh);
      return;
    }
    const now = performance.now();
    const deadline = this.offScreenDraw?.deadline ?? now + OFF_SCREEN_MS.maxDelay;
    const delay = Math.min(OFF_SCREEN_MS.idle, deadline - now);
    const timer = setTimeout(() => repaintAtNextRefresh(this.host, this.onRefresh), delay);
    this.offScreenDraw = { timer, deadline };
  }

  /**
   * Swaps in a canvas that the CPU has drawn. Browsers print a WebGPU canvas blank, and a WebGL canvas as it was last
   * shown on screen, which may be out of date.
   */
  private drawForPrint(): void {
    const { job, tree } = this;
    if (!job) return;
    // An element that only a print style sheet displays has not been laid out yet.
    const box = measureBox(tree.canvas) ?? { ...job.displaySize, objectFit: 'fill' };
    const picture = { size: job.plan.size, displaySize: job.displaySize };
    const canvas = tree.takeCanvas();
    setCanvasSize(canvas, bitmapSize(picture, box, box.objectFit, PRINT_PIXEL_RATIO, MAX_SIDE));
    createCpuBackend(canvas).draw(job, 'fill');
    tree.showCanvas(canvas);
    this.drawn = undefined;
  }

  private readonly onRefresh = () => {
    try {
      return this.repaint();
    } catch (error) {
      return () => this.events.onError(error);
    }
  };

  /**
   * Draws the job unless the canvas already holds it at the right size. Returns a callback that reports a new picture.
   */
  private repaint(): (() => void) | undefined {
    const { job, backendManager, drawn } = this;
    const { instance, canvas } = backendManager;
    clearTimeout(this.offScreenDraw?.timer);
    this.offScreenDraw = undefined;
    if (!job || !instance || instance.lost || !canvas) return undefined;
    const picture = { size: job.plan.size, displaySize: job.displaySize };
    const size = this.bitmapSizeFor(picture, Math.min(instance.maxTextureSize, MAX_SIDE));
    if (!size) return undefined;
    if (drawn?.job !== job || drawn.width !== size.width || drawn.height !== size.height) {
      const adaptedJob = backendManager.adaptJob(job, instance);
      setCanvasSize(canvas, size);
      instance.draw(adaptedJob, 'fill');
      this.tree.showCanvas(canvas);
      this.drawn = { ...size, job };
    }
    return () => {
      if (!this.visible || !this.drawn || this.reportedJob === job) return;
      this.reportedJob = job;
      this.events.onShown();
    };
  }
}
