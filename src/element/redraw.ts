import { setSize } from '../backends/backend.js';
import { MAX_SIDE } from '../formats/layout.js';
import type { Job } from '../plan/job.js';
import type { Backend, Size } from '../types.js';
import { type KeeperEvents, PainterKeeper } from './painter-keeper.js';
import { atRefresh } from './refresh.js';
import type { ShadowTree } from './shadow-tree.js';
import { bitmapSize } from './sizing.js';
import { watchDisplay } from './watch.js';

export interface RedrawerEvents extends Omit<KeeperEvents, 'onReady'> {
  /** A new picture is on screen. */
  onShown(): void;
  onVisible(visible: boolean): void;
}

/** Keeps an element showing the newest picture, at most once a display frame and only while it can be seen. */
export class Redrawer {
  readonly keeper: PainterKeeper;
  private job: Job | undefined;
  /** What the canvas holds. */
  private shown: (Size & { job: Job }) | undefined;
  private visible = false;
  private life: AbortController | undefined;

  constructor(
    private readonly host: Element,
    private readonly tree: ShadowTree,
    private readonly events: RedrawerEvents,
  ) {
    this.keeper = new PainterKeeper(tree, {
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
    if (this.job && this.keeper.painter && this.visible) atRefresh(this.onRefresh);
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
    const { painter, canvas } = keeper;
    if (!job || !painter || painter.lost || !canvas) return undefined;
    const { width, height, objectFit } = getComputedStyle(this.tree.canvas);
    const box = { width: Number.parseFloat(width) || 0, height: Number.parseFloat(height) || 0 };
    const size = bitmapSize(job.plan, box, objectFit, devicePixelRatio, Math.min(painter.maxTextureSize, MAX_SIDE));
    if (shown?.job === job && shown.width === size.width && shown.height === size.height) return undefined;
    const fitted = keeper.fit(job, painter);
    setSize(canvas, size);
    painter.draw(fitted, 'fill');
    this.tree.show(canvas);
    this.shown = { ...size, job };
    return () => this.shown && shown?.job !== job && this.events.onShown();
  }
}
