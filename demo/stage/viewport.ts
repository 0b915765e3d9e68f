import { type Orientation, orientSize, type Point, UPRIGHT } from '../../src/analysis/inspect/index.js';
import type { Rect, Size } from '../../src/geometry.js';
import type { View } from '../state/state.js';

export const MIN_ZOOM = 1 / 64;
export const MAX_ZOOM = 128;

/** A fitted picture's edges, where many faults show, stand clear of the stage's. */
const MARGIN = 12;

export const clamp = (value: number, low: number, high: number) => Math.min(Math.max(value, low), high);

/** The rectangle with these opposite corners. */
const spanned = (a: Point, b: Point): Rect => ({
  x: Math.min(a.x, b.x),
  y: Math.min(a.y, b.y),
  width: Math.abs(a.x - b.x),
  height: Math.abs(a.y - b.y),
});

/** Maps between the upright frame's pixels and the stage's CSS pixels. `aspect` is an upright pixel's width over its height. */
export class Viewport {
  readonly view: View;
  /** A pixel's size on the stage, once it is turned. */
  readonly cell: Size;
  /** Where the picture's first corner is on the stage. */
  private readonly corner: Point;

  /** With no `view`, the picture fits the stage. `density` is the screen's pixels to a CSS pixel. */
  constructor(
    readonly stage: Size,
    private readonly picture: Rect,
    private readonly aspect: number,
    view: View | undefined,
    private readonly density = 1,
    private readonly turn = UPRIGHT,
  ) {
    this.view = view ? this.bounded(view) : this.fitting(picture);
    const { zoom, x, y } = this.view;
    this.cell = orientSize(turn, { width: zoom * aspect, height: zoom });
    // On a whole screen pixel, or 1:1 would blur.
    const snap = (length: number) => Math.round(length * density) / density;
    const reach = this.stageStep(picture.x - x, picture.y - y);
    this.corner = { x: snap(stage.width / 2 + reach.x), y: snap(stage.height / 2 + reach.y) };
  }

  /** The same stage and picture under another view, or turned another way about the stage's middle. */
  at(view: View, turn: Orientation = this.turn): Viewport {
    return new Viewport(this.stage, this.picture, this.aspect, view, this.density, turn);
  }

  /** The step in the frame that goes the way of a step on the stage. */
  upright(dx: number, dy: number): Point {
    const [across, down] = this.turn;
    return { x: dx * across[0] + dy * across[1], y: dx * down[0] + dy * down[1] };
  }

  toStage({ x, y }: Point): Point {
    const step = this.stageStep(x - this.picture.x, y - this.picture.y);
    return { x: this.corner.x + step.x, y: this.corner.y + step.y };
  }

  /** Where a part of the frame is on the stage. */
  boxOf({ x, y, width, height }: Rect): Rect {
    const box = spanned(this.toStage({ x, y }), this.toStage({ x: x + width, y: y + height }));
    // A difference of two places is not exact.
    return {
      ...box,
      ...orientSize(this.turn, { width: width * this.view.zoom * this.aspect, height: height * this.view.zoom }),
    };
  }

  toFrame({ x, y }: Point): Point {
    const step = this.frameStep(x - this.corner.x, y - this.corner.y);
    return { x: this.picture.x + step.x, y: this.picture.y + step.y };
  }

  /** The pixels from the one at a point of the stage to the one at another. */
  pixelsBetween(from: Point, to: Point): Rect {
    const { x, y, width, height } = spanned(this.pixelAt(from), this.pixelAt(to));
    return { x, y, width: width + 1, height: height + 1 };
  }

  pixelAt(point: Point): Point {
    const { x, y } = this.toFrame(point);
    return { x: Math.floor(x), y: Math.floor(y) };
  }

  /** The view that shows all of `rect`, at a whole number of screen pixels to a row where that wastes little. */
  fitting({ x, y, width, height }: Rect): View {
    const across = this.stage.width - 2 * MARGIN;
    const down = this.stage.height - 2 * MARGIN;
    const shape = orientSize(this.turn, { width: width * this.aspect, height });
    const most = this.density * Math.min(across / shape.width, down / shape.height);
    const zoom = (Math.floor(most) >= 0.8 * most ? Math.floor(most) : most) / this.density;
    return this.bounded({ zoom, x: x + width / 2, y: y + height / 2 });
  }

  /** The view at another zoom, with the frame held still under `anchor`. */
  zoomed(wanted: number, anchor: Point = { x: this.stage.width / 2, y: this.stage.height / 2 }): View {
    const { zoom: before, x, y } = this.view;
    const zoom = clamp(wanted, MIN_ZOOM, MAX_ZOOM);
    const reach = this.frameStep(anchor.x - this.stage.width / 2, anchor.y - this.stage.height / 2);
    const share = 1 - before / zoom;
    return this.bounded({ zoom, x: x + share * reach.x, y: y + share * reach.y });
  }

  /** The view at the next power of two, up or down. */
  stepped(direction: 1 | -1): View {
    const level = direction * Math.log2(this.view.zoom);
    return this.zoomed(2 ** (direction * (Math.floor(level + 0.01) + 1)));
  }

  /** The view after dragging the picture by so many CSS pixels. */
  panned(dx: number, dy: number): View {
    const { zoom, x, y } = this.view;
    const step = this.frameStep(dx, dy);
    return this.bounded({ zoom, x: x - step.x, y: y - step.y });
  }

  private stageStep(dx: number, dy: number): Point {
    const [across, down] = this.turn;
    return {
      x: (dx * across[0] + dy * down[0]) * this.cell.width,
      y: (dx * across[1] + dy * down[1]) * this.cell.height,
    };
  }

  private frameStep(dx: number, dy: number): Point {
    return this.upright(dx / this.cell.width, dy / this.cell.height);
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
