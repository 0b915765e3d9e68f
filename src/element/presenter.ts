import type { Job } from '../plan/plan.js';
import type { Backend, Size } from '../types.js';
import { bitmapSize } from './sizing.js';
import { type Seat, type Stage, takeSeat } from './stage.js';
import type { View } from './view.js';
import { watchDisplay } from './watch.js';

export interface PresenterEvents {
  /** A new picture is on screen. */
  onShown(): void;
  onVisible(visible: boolean): void;
  onError(error: unknown): void;
}

/** Keeps a view showing the newest picture, at most once a display frame and only while it can be seen. */
export class Presenter {
  /** Why the back end did not open. */
  failure: unknown;
  private stage: Stage | undefined;
  private seat: Seat | undefined;
  private job: Job | undefined;
  /** What the view holds. */
  private shown: (Size & { job: Job }) | undefined;
  private visible = false;
  private request = 0;
  private readonly life = new AbortController();

  constructor(
    host: Element,
    private readonly view: View,
    private readonly events: PresenterEvents,
  ) {
    const onVisible = (visible: boolean) => {
      this.visible = visible;
      this.schedule();
      events.onVisible(visible);
    };
    watchDisplay(host, view.canvas, { onResize: () => this.schedule(), onVisible }, this.life.signal);
  }

  /** The stage in use, if it is ready and is this back end's. */
  stageFor(backend: Backend | 'auto'): Stage | undefined {
    return this.seat?.wanted === backend ? this.stage : undefined;
  }

  present(job: Job | undefined, backend: Backend | 'auto'): void {
    this.job = job;
    if (!job) this.clear();
    else if (this.seat?.wanted !== backend) this.moveTo(backend);
    this.schedule();
  }

  destroy(): void {
    this.life.abort();
    cancelAnimationFrame(this.request);
    this.seat?.leave();
    this.seat = this.stage = undefined;
    this.clear();
  }

  private clear(): void {
    if (this.shown) this.view.show(null);
    this.shown = undefined;
  }

  private moveTo(backend: Backend | 'auto'): void {
    this.seat?.leave();
    this.stage = this.failure = undefined;
    const seat = takeSeat(backend, () => {
      // A bitmap lives on the GPU too, and may have gone with it.
      this.shown = undefined;
      this.schedule();
    });
    this.seat = seat;
    const settle = (stage: Stage | undefined, failure?: unknown) => {
      if (this.seat !== seat) return;
      [this.stage, this.failure] = [stage, failure];
      if (failure) this.events.onError(failure);
      this.schedule();
    };
    seat.ready.then(settle, (error) => settle(undefined, error));
  }

  private schedule(): void {
    if (!this.job || !this.stage || !this.visible || this.request) return;
    this.request = requestAnimationFrame(() => {
      this.request = 0;
      try {
        this.repaint();
      } catch (error) {
        this.events.onError(error);
      }
    });
  }

  private repaint(): void {
    const { job, stage, shown } = this;
    if (!job || !stage) return;
    const { width, height, objectFit } = getComputedStyle(this.view.canvas);
    const box = { width: Number.parseFloat(width) || 0, height: Number.parseFloat(height) || 0 };
    const size = bitmapSize(job.plan, box, objectFit, devicePixelRatio, stage.maxTextureSize);
    if (shown?.job === job && shown.width === size.width && shown.height === size.height) return;
    const bitmap = stage.render(job, size);
    if (!bitmap) return;
    this.view.show(bitmap);
    this.shown = { ...size, job };
    if (shown?.job !== job) this.events.onShown();
  }
}
