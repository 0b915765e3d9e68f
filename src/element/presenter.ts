import type { Job } from '../plan/job.js';
import type { Backend, Size } from '../types.js';
import { bitmapSize } from './sizing.js';
import { type Screen, type Seat, type Stage, takeSeat } from './stage.js';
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
  private screen: Screen | undefined;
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
    watchDisplay(host, { onResize: () => this.schedule(), onVisible }, this.life.signal);
  }

  /** The stage in use, if it is ready and is this back end's. */
  stageFor(backend: Backend | 'auto'): Stage | undefined {
    return this.seat?.wanted === backend ? this.stage : undefined;
  }

  present(job: Job | undefined, backend: Backend | 'auto'): void {
    this.job = job;
    if (!job) this.leave();
    else if (this.seat?.wanted !== backend) this.moveTo(backend);
    this.schedule();
  }

  destroy(): void {
    this.life.abort();
    cancelAnimationFrame(this.request);
    this.leave();
  }

  private leave(): void {
    this.view.clear();
    this.screen?.close();
    this.seat?.leave();
    this.seat = this.stage = this.screen = this.shown = this.failure = undefined;
  }

  private async moveTo(backend: Backend | 'auto'): Promise<void> {
    this.leave();
    const seat = takeSeat(backend);
    this.seat = seat;
    try {
      const stage = await seat.ready;
      if (this.seat !== seat) return;
      const screen = await stage.attach(this.view.takeCanvas(), () => {
        this.shown = undefined;
        this.schedule();
      });
      if (this.seat !== seat) return screen.close();
      [this.stage, this.screen] = [stage, screen];
      this.schedule();
    } catch (error) {
      if (this.seat !== seat) return;
      this.failure = error;
      this.events.onError(error);
    }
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
    const { job, stage, screen, shown } = this;
    if (!job || !stage) return;
    const { width, height, objectFit } = getComputedStyle(this.view.canvas);
    const box = { width: Number.parseFloat(width) || 0, height: Number.parseFloat(height) || 0 };
    const size = bitmapSize(job.plan, box, objectFit, devicePixelRatio, stage.maxTextureSize);
    if (shown?.job === job && shown.width === size.width && shown.height === size.height) return;
    if (!screen?.show(job, size)) return;
    this.shown = { ...size, job };
    if (shown?.job !== job) this.events.onShown();
  }
}
