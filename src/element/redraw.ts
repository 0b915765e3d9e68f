import { MAX_SIDE } from '../formats/layout.js';
import type { Size } from '../geometry.js';
import { setSize } from '../renderer/backends/backend.js';
import { createCpuBackend } from '../renderer/backends/cpu/backend.js';
import type { Job } from '../renderer/plan/job.js';
import type { Plan } from '../renderer/plan/plan.js';
import type { Backend } from '../types.js';
import { BackendManager, type BackendManagerEvents } from './backend-manager.js';
import { atRefresh, repaintNow } from './refresh.js';
import type { ShadowTree } from './shadow-tree.js';
import { bitmapSize, measureBox, stretchedSides } from './sizing.js';
import { displayOf, watchDisplay } from './watch.js';

/** A job, and its size on the page. That is its plan's, unless it stands for a larger frame. */
export interface Showing extends Job {
  shape: Size;
}

export interface RedrawerEvents extends Omit<BackendManagerEvents, 'onReady'> {
  /** A new picture is on screen. */
  onShown(): void;
  onVisible(visible: boolean): void;
  onClosed(): void;
  onResize(): void;
}

/** Off screen, a picture is still wanted for a screenshot of the whole page. It is drawn when frames pause, or this seldom. */
const OFF_SCREEN_MS = { pause: 150, longest: 2000 };

/** About 300 dots an inch. */
const PRINT_DENSITY = 3;

/** Keeps an element showing the newest picture: at most once a display frame, and far less often while it cannot be seen. */
export class Redrawer {
  readonly keeper: BackendManager;
  private job: Showing | undefined;
  /** What the canvas holds, and the last of those that anyone could see. */
  private shown: (Size & { job: Job }) | undefined;
  private seen: Job | undefined;
  private visible = false;
  private life: { watching: AbortController; document: Document } | undefined;
  private offScreen: { timer: ReturnType<typeof setTimeout>; due: number } | undefined;
  /** The magnification when it was last polled. */
  private zoom = 1;

  constructor(
    private readonly host: Element,
    private readonly tree: ShadowTree,
    private readonly events: RedrawerEvents,
  ) {
    this.keeper = new BackendManager(tree, {
      onReady: () => {
        this.shown = this.seen = undefined;
        this.schedule();
      },
      onMended: events.onMended,
      onError: (error) => {
        // What was drawn last is not on screen after all.
        this.shown = this.seen = undefined;
        events.onError(error);
      },
    });
  }

  /** Call when the element has joined a page. Until then, and after `stop`, nothing is drawn and no GPU is held. */
  start(): void {
    const { host } = this;
    if (!displayOf(host)) return;
    this.tree.setStretched(stretchedSides(host));
    if (this.life?.document === host.ownerDocument) return;
    this.life?.watching.abort();
    this.life = { watching: new AbortController(), document: host.ownerDocument };
    const watcher = {
      onResize: () => this.resized(),
      onVisible: (visible: boolean) => {
        this.visible = visible;
        this.schedule();
        this.events.onVisible(visible);
      },
      onPoll: () => this.poll(),
      onPrint: () => this.print(),
      onPrinted: () => this.schedule(),
      onClosed: this.events.onClosed,
    };
    watchDisplay(host, watcher, this.life.watching.signal);
  }

  stop(): void {
    this.life?.watching.abort();
    clearTimeout(this.offScreen?.timer);
    this.life = this.job = this.shown = this.seen = this.offScreen = undefined;
    this.visible = false;
    this.keeper.release();
  }

  present(job: Showing | undefined, backend: Backend | 'auto'): void {
    if (!this.life) return;
    this.job = job;
    if (job) this.keeper.serve(job, backend);
    else this.keeper.release();
    this.schedule();
  }

  /** Draws as soon as there is a painter, wherever the element is. It rejects if the back end cannot. */
  async flush(): Promise<void> {
    await this.keeper.settled();
    if (this.keeper.failure) throw this.keeper.failure;
    repaintNow([() => this.repaint()]);
  }

  /** The screen's pixels that a picture of this shape would get, if the element has a box. */
  roomFor(shape: Size): Size | undefined {
    return this.bitmapFor({ displaySize: shape, size: { width: MAX_SIDE, height: MAX_SIDE } }, MAX_SIDE);
  }

  private bitmapFor(picture: Pick<Plan, 'size' | 'displaySize'>, limit: number): Size | undefined {
    const box = measureBox(this.tree.canvas);
    if (!box) return undefined;
    // What is small only for a moment, as it grows into view, is not drawn small.
    const zoom = box.zoom === this.zoom ? box.zoom : Math.max(box.zoom, 1);
    return bitmapSize(picture, box, box.objectFit, zoom * (displayOf(this.host)?.devicePixelRatio ?? 1), limit);
  }

  private resized(): void {
    this.schedule();
    this.events.onResize();
  }

  private poll(): void {
    this.tree.setStretched(stretchedSides(this.host));
    const before = this.zoom;
    this.zoom = measureBox(this.tree.canvas)?.zoom ?? 1;
    if (this.zoom !== before) this.resized();
  }

  private schedule(): void {
    clearTimeout(this.offScreen?.timer);
    if (!this.job || !this.keeper.painter) return;
    if (this.visible || !this.shown) {
      atRefresh(this.host, this.onRefresh);
      return;
    }
    const now = performance.now();
    const due = this.offScreen?.due ?? now + OFF_SCREEN_MS.longest;
    const timer = setTimeout(() => atRefresh(this.host, this.onRefresh), Math.min(OFF_SCREEN_MS.pause, due - now));
    this.offScreen = { timer, due };
  }

  /** Browsers print a WebGPU canvas blank and a WebGL one as it was last shown, so one that the CPU has drawn stands in. */
  private print(): void {
    const { job, tree } = this;
    if (!job) return;
    // What only a style for print displays has no box yet.
    const box = measureBox(tree.canvas) ?? { ...job.shape, objectFit: 'fill' };
    const canvas = tree.takeCanvas();
    setSize(
      canvas,
      bitmapSize({ size: job.plan.size, displaySize: job.shape }, box, box.objectFit, PRINT_DENSITY, MAX_SIDE),
    );
    createCpuBackend(canvas).draw(job, 'fill');
    tree.show(canvas);
    this.shown = undefined;
  }

  private readonly onRefresh = () => {
    try {
      return this.repaint();
    } catch (error) {
      return () => this.events.onError(error);
    }
  };

  private repaint(): (() => void) | undefined {
    const { job, keeper, shown } = this;
    const { painter: instance, canvas } = keeper;
    clearTimeout(this.offScreen?.timer);
    this.offScreen = undefined;
    if (!job || !instance || instance.lost || !canvas) return undefined;
    const size = this.bitmapFor(
      { size: job.plan.size, displaySize: job.shape },
      Math.min(instance.maxTextureSize, MAX_SIDE),
    );
    if (!size) return undefined;
    if (shown?.job !== job || shown.width !== size.width || shown.height !== size.height) {
      const fitted = keeper.fit(job, instance);
      setSize(canvas, size);
      instance.draw(fitted, 'fill');
      this.tree.show(canvas);
      this.shown = { ...size, job };
    }
    return () => {
      if (!this.visible || !this.shown || this.seen === job) return;
      this.seen = job;
      this.events.onShown();
    };
  }
}
