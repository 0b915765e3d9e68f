import { MAX_SIDE } from '../formats/layout.js';
import type { Job } from '../plan/job.js';
import type { Backend, Size } from '../types.js';
import { type KeeperEvents, SurfaceKeeper } from './keeper.js';
import { atRefresh } from './refresh.js';
import { bitmapSize } from './sizing.js';
import type { View } from './view.js';
import { watchDisplay } from './watch.js';

export interface PresenterEvents extends Omit<KeeperEvents, 'onReady'> {
  /** A new picture is on screen. */
  onShown(): void;
  onVisible(visible: boolean): void;
}

/** Keeps a view showing the newest picture, at most once a display frame and only while it can be seen. */
export class Presenter {
  readonly keeper: SurfaceKeeper;
  private job: Job | undefined;
  /** What the view holds. */
  private shown: (Size & { job: Job }) | undefined;
  private visible = false;
  private life: AbortController | undefined;

  constructor(
    private readonly host: Element,
    private readonly view: View,
    private readonly events: PresenterEvents,
  ) {
    this.keeper = new SurfaceKeeper(view, {
      onReady: () => {
        this.shown = undefined;
        this.schedule();
      },
      onMended: events.onMended,
      onError: (error) => {
        // What was drawn last is not on screen after all.
        this.shown = undefined;
        events.onError(error);
      },
    });
  }

  /** Call when the element has joined a page. Until then, and after `stop`, nothing is drawn and no GPU is held. */
  start(): void {
    if (this.life) return;
    this.life = new AbortController();
    const onVisible = (visible: boolean) => {
      this.visible = visible;
      this.schedule();
      this.events.onVisible(visible);
    };
    watchDisplay(this.host, { onResize: () => this.schedule(), onVisible }, this.life.signal);
  }

  stop(): void {
    this.life?.abort();
    this.life = this.job = this.shown = undefined;
    this.visible = false;
    this.keeper.release();
  }

  present(job: Job | undefined, backend: Backend | 'auto'): void {
    if (!this.life) return;
    this.job = job;
    if (job) this.keeper.serve(job, backend);
    else this.keeper.release();
    this.schedule();
  }

  private schedule(): void {
    if (this.job && this.keeper.surface && this.visible) atRefresh(this.onRefresh);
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
    const { surface } = keeper;
    if (!job || !surface) return undefined;
    const { width, height, objectFit } = getComputedStyle(this.view.canvas);
    const box = { width: Number.parseFloat(width) || 0, height: Number.parseFloat(height) || 0 };
    const size = bitmapSize(job.plan, box, objectFit, devicePixelRatio, Math.min(surface.maxTextureSize, MAX_SIDE));
    if (shown?.job === job && shown.width === size.width && shown.height === size.height) return undefined;
    if (!surface.show(keeper.fit(job, surface), size)) return undefined;
    this.view.show(surface.canvas);
    this.shown = { ...size, job };
    return () => this.shown && shown?.job !== job && this.events.onShown();
  }
}
