import type { Point } from '../../src/inspect/index.js';
import type { Rect, Size } from '../../src/types.js';
import type { View } from '../state/state.js';

export const MIN_ZOOM = 1 / 64;
export const MAX_ZOOM = 128;

/** A fitted picture's edges, where many faults show, stand clear of the stage's. */
const MARGIN = 12;

export const clamp = (value: number, low: number, high: number) => Math.min(Math.max(value, low), high);

/** Maps between the frame's pixels and the stage's CSS pixels. `aspect` is a pixel's width over its height. */
export class Viewport {
  readonly view: View;
  /** A pixel's size on the stage. */
  readonly cell: Size;
  private readonly origin: Point;

  /** With no `view`, the picture fits the stage. `density` is the screen's pixels to a CSS pixel. */
  constructor(
    readonly stage: Size,
    private readonly picture: Rect,
    private readonly aspect: number,
    view: View | undefined,
    private readonly density = 1,
  ) {
    this.view = view ? this.bounded(view) : this.fitting(picture);
    const { zoom, x, y } = this.view;
    this.cell = { width: zoom * aspect, height: zoom };
    // On a whole screen pixel, or 1:1 would blur.
    const snap = (length: number) => Math.round(length * density) / density;
    this.origin = {
      x: snap(stage.width / 2 - (x - picture.x) * this.cell.width) - picture.x * this.cell.width,
      y: snap(stage.height / 2 - (y - picture.y) * zoom) - picture.y * zoom,
    };
  }

  /** The same stage and picture under another view. */
  at(view: View): Viewport {
    return new Viewport(this.stage, this.picture, this.aspect, view, this.density);
  }

  toStage({ x, y }: Point): Point {
    return { x: this.origin.x + x * this.cell.width, y: this.origin.y + y * this.cell.height };
  }

  toFrame({ x, y }: Point): Point {
    return { x: (x - this.origin.x) / this.cell.width, y: (y - this.origin.y) / this.cell.height };
  }

  pixelAt(point: Point): Point {
    const { x, y } = this.toFrame(point);
    return { x: Math.floor(x), y: Math.floor(y) };
  }

  /** The view that shows all of `rect`, at a whole number of screen pixels to a row where that wastes little. */
  fitting({ x, y, width, height }: Rect): View {
    const [across, down] = [this.stage.width - 2 * MARGIN, this.stage.height - 2 * MARGIN];
    const most = this.density * Math.min(across / (width * this.aspect), down / height);
    const zoom = (Math.floor(most) >= 0.8 * most ? Math.floor(most) : most) / this.density;
    return this.bounded({ zoom, x: x + width / 2, y: y + height / 2 });
  }

  /** The view at another zoom, with the frame held still under `anchor`. */
  zoomed(wanted: number, anchor: Point = { x: this.stage.width / 2, y: this.stage.height / 2 }): View {
    const { zoom: before, x, y } = this.view;
    const zoom = clamp(wanted, MIN_ZOOM, MAX_ZOOM);
    const shift = 1 / before - 1 / zoom;
    return this.bounded({
      zoom,
      x: x + ((anchor.x - this.stage.width / 2) * shift) / this.aspect,
      y: y + (anchor.y - this.stage.height / 2) * shift,
    });
  }

  /** The view at the next power of two, up or down. */
  stepped(direction: 1 | -1): View {
    const level = direction * Math.log2(this.view.zoom);
    return this.zoomed(2 ** (direction * (Math.floor(level + 0.01) + 1)));
  }

  /** The view after dragging the picture by so many CSS pixels. */
  panned(dx: number, dy: number): View {
    const { zoom, x, y } = this.view;
    return this.bounded({ zoom, x: x - dx / this.cell.width, y: y - dy / this.cell.height });
  }

  /** The stage's middle stays on the picture, so it cannot be lost. */
  private bounded({ zoom, x, y }: View): View {
    const { picture } = this;
    return {
      zoom: clamp(zoom, MIN_ZOOM, MAX_ZOOM),
      x: clamp(x, picture.x, picture.x + picture.width),
      y: clamp(y, picture.y, picture.y + picture.height),
    };
  }
}
