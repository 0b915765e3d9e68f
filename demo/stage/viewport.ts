import { type Orientation, orientSize, type Point, UPRIGHT } from '../../src/analysis/inspect/index.js';
import type { Rect, Size } from '../../src/geometry.js';
import type { View } from '../state/state.js';

export const MIN_ZOOM = 1 / 64;
export const MAX_ZOOM = 128;

/** A fitted picture's edges, where many faults show, stand clear of the stage's. */
const MARGIN = 12;

export const clamp = (value: number, low: number, high: number) => Math.min(Math.max(value, low), high);

/** The rectangle with these opposite corners. */
const rectBetween = (a: Point, b: Point): Rect => ({
  x: Math.min(a.x, b.x),
  y: Math.min(a.y, b.y),
  width: Math.abs(a.x - b.x),
  height: Math.abs(a.y - b.y),
});

/** Maps between the upright frame's pixels and the stage's CSS pixels. `aspect` is an upright pixel's width over its height. */
export class Viewport {
  readonly view: View;
  /** A pixel's size on the stage, once it is turned. */
  readonly pixelSize: Size;
  /** Where the picture's first corner is on the stage. */
  private readonly corner: Point;

  /** With no `view`, the picture fits the stage. `density` is the screen's pixels to a CSS pixel. */
  constructor(
    readonly stage: Size,
    private readonly picture: Rect,
    private readonly pixelAspect: number,
    view: View | undefined,
    private readonly pixelRatio = 1,
    private readonly orientation = UPRIGHT,
  ) {
    this.view = view ? this.clampView(view) : this.fittedTo(picture);
    const { zoom, x, y } = this.view;
    this.pixelSize = orientSize(orientation, { width: zoom * pixelAspect, height: zoom });
    // On a whole screen pixel, or 1:1 would blur.
    const snap = (length: number) => Math.round(length * pixelRatio) / pixelRatio;
    const offset = this.stageStep(picture.x - x, picture.y - y);
    this.corner = { x: snap(stage.width / 2 + offset.x), y: snap(stage.height / 2 + offset.y) };
  }

  /** The same stage and picture under another view, or turned another way about the stage's middle. */
  withView(view: View, orientation: Orientation = this.orientation): Viewport {
    return new Viewport(this.stage, this.picture, this.pixelAspect, view, this.pixelRatio, orientation);
  }

  /** The step in the frame that goes the way of a step on the stage. */
  toFrameDirection(dx: number, dy: number): Point {
    const [xAxis, yAxis] = this.orientation;
    return { x: dx * xAxis[0] + dy * xAxis[1], y: dx * yAxis[0] + dy * yAxis[1] };
  }

  toStage({ x, y }: Point): Point {
    const step = this.stageStep(x - this.picture.x, y - this.picture.y);
    return { x: this.corner.x + step.x, y: this.corner.y + step.y };
  }

  /** Where a part of the frame is on the stage. */
  boxOf({ x, y, width, height }: Rect): Rect {
    const box = rectBetween(this.toStage({ x, y }), this.toStage({ x: x + width, y: y + height }));
    // A difference of two places is not exact.
    return {
      ...box,
      ...orientSize(this.orientation, {
        width: width * this.view.zoom * this.pixelAspect,
        height: height * this.view.zoom,
      }),
    };
  }

  toFrame({ x, y }: Point): Point {
    const step = this.frameStep(x - this.corner.x, y - this.corner.y);
    return { x: this.picture.x + step.x, y: this.picture.y + step.y };
  }

  /** The pixels from the one at a point of the stage to the one at another. */
  pixelsBetween(from: Point, to: Point): Rect {
    const { x, y, width, height } = rectBetween(this.pixelAt(from), this.pixelAt(to));
    return { x, y, width: width + 1, height: height + 1 };
  }

  pixelAt(point: Point): Point {
    const { x, y } = this.toFrame(point);
    return { x: Math.floor(x), y: Math.floor(y) };
  }

  /** The view that shows all of `rect`, at a whole number of screen pixels to a row where that wastes little. */
  fittedTo({ x, y, width, height }: Rect): View {
    const availableWidth = this.stage.width - 2 * MARGIN;
    const availableHeight = this.stage.height - 2 * MARGIN;
    const orientedSize = orientSize(this.orientation, { width: width * this.pixelAspect, height });
    const maxScale =
      this.pixelRatio * Math.min(availableWidth / orientedSize.width, availableHeight / orientedSize.height);
    const zoom = (Math.floor(maxScale) >= 0.8 * maxScale ? Math.floor(maxScale) : maxScale) / this.pixelRatio;
    return this.clampView({ zoom, x: x + width / 2, y: y + height / 2 });
  }

  /** The view at another zoom, with the frame held still under `anchor`. */
  zoomed(targetZoom: number, anchor: Point = { x: this.stage.width / 2, y: this.stage.height / 2 }): View {
    const { zoom: previousZoom, x, y } = this.view;
    const zoom = clamp(targetZoom, MIN_ZOOM, MAX_ZOOM);
    const offset = this.frameStep(anchor.x - this.stage.width / 2, anchor.y - this.stage.height / 2);
    const fraction = 1 - previousZoom / zoom;
    return this.clampView({ zoom, x: x + fraction * offset.x, y: y + fraction * offset.y });
  }

  /** The view at the next power of two, up or down. */
  zoomedByStep(direction: 1 | -1): View {
    const level = direction * Math.log2(this.view.zoom);
    return this.zoomed(2 ** (direction * (Math.floor(level + 0.01) + 1)));
  }

  /** The view after dragging the picture by so many CSS pixels. */
  panned(dx: number, dy: number): View {
    const { zoom, x, y } = this.view;
    const step = this.frameStep(dx, dy);
    return this.clampView({ zoom, x: x - step.x, y: y - step.y });
  }

  private stageStep(dx: number, dy: number): Point {
    const [xAxis, yAxis] = this.orientation;
    return {
      x: (dx * xAxis[0] + dy * yAxis[0]) * this.pixelSize.width,
      y: (dx * xAxis[1] + dy * yAxis[1]) * this.pixelSize.height,
    };
  }

  private frameStep(dx: number, dy: number): Point {
    return this.toFrameDirection(dx / this.pixelSize.width, dy / this.pixelSize.height);
  }

  /** The stage's middle stays on the picture, so it cannot be lost. */
  private clampView({ zoom, x, y }: View): View {
    const { picture } = this;
    return {
      zoom: clamp(zoom, MIN_ZOOM, MAX_ZOOM),
      x: clamp(x, picture.x, picture.x + picture.width),
      y: clamp(y, picture.y, picture.y + picture.height),
    };
  }
}
