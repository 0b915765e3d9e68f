// The geometry of pan and zoom: converts between frame pixels and positions on the stage.

import { type FramePoint, type Orientation, orientSize, UPRIGHT } from '../../src/analysis/inspect/index.js';
import type { Rect, Size } from '../../src/geometry.js';
import type { View } from '../state/link.js';

export const MIN_ZOOM = 1 / 64;
export const MAX_ZOOM = 128;

/** The margin around a fitted picture, in CSS pixels. It keeps the picture's edges, where many faults show, clear. */
const MARGIN = 12;

export const clamp = (value: number, low: number, high: number) => Math.min(Math.max(value, low), high);

/** Returns the rectangle that has `a` and `b` as opposite corners. */
const rectBetween = (a: FramePoint, b: FramePoint): Rect => ({
  x: Math.min(a.x, b.x),
  y: Math.min(a.y, b.y),
  width: Math.abs(a.x - b.x),
  height: Math.abs(a.y - b.y),
});

/** An immutable mapping between frame pixels, before rotation and flip, and the stage's CSS pixels. */
export class Viewport {
  readonly view: View;
  /** The size of one frame pixel on the stage, in CSS pixels, after rotation. */
  readonly pixelSize: Size;
  /** The position on the stage of the picture's origin, which is its top-left corner before rotation and flip. */
  private readonly corner: FramePoint;

  /**
   * @param pixelAspect The width of a frame pixel divided by its height, before rotation.
   * @param view The pan and zoom. When undefined, the picture is fitted to the stage.
   * @param pixelRatio The number of device pixels per CSS pixel.
   */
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
    // Snap the origin to a device pixel, or the picture would be blurred at 1:1.
    const snap = (length: number) => Math.round(length * pixelRatio) / pixelRatio;
    const offset = this.stageStep(picture.x - x, picture.y - y);
    this.corner = { x: snap(stage.width / 2 + offset.x), y: snap(stage.height / 2 + offset.y) };
  }

  /** Returns a viewport with another pan and zoom, and optionally another orientation about the stage's centre. */
  withView(view: View, orientation: Orientation = this.orientation): Viewport {
    return new Viewport(this.stage, this.picture, this.pixelAspect, view, this.pixelRatio, orientation);
  }

  /** Converts a direction on the stage to the same direction in the frame, by undoing the rotation and flip. */
  toFrameDirection(dx: number, dy: number): FramePoint {
    const [xAxis, yAxis] = this.orientation;
    return { x: dx * xAxis[0] + dy * xAxis[1], y: dx * yAxis[0] + dy * yAxis[1] };
  }

  toStage({ x, y }: FramePoint): FramePoint {
    const step = this.stageStep(x - this.picture.x, y - this.picture.y);
    return { x: this.corner.x + step.x, y: this.corner.y + step.y };
  }

  /** Returns the rectangle on the stage that a rectangle of the frame occupies. */
  boxOf({ x, y, width, height }: Rect): Rect {
    const box = rectBetween(this.toStage({ x, y }), this.toStage({ x: x + width, y: y + height }));
    // Compute the size directly, because subtracting two positions would add rounding error.
    return {
      ...box,
      ...orientSize(this.orientation, {
        width: width * this.view.zoom * this.pixelAspect,
        height: height * this.view.zoom,
      }),
    };
  }

  toFrame({ x, y }: FramePoint): FramePoint {
    const step = this.frameStep(x - this.corner.x, y - this.corner.y);
    return { x: this.picture.x + step.x, y: this.picture.y + step.y };
  }

  /** Returns the rectangle of frame pixels between two points on the stage, including the pixels at both points. */
  pixelsBetween(from: FramePoint, to: FramePoint): Rect {
    const { x, y, width, height } = rectBetween(this.pixelAt(from), this.pixelAt(to));
    return { x, y, width: width + 1, height: height + 1 };
  }

  pixelAt(point: FramePoint): FramePoint {
    const { x, y } = this.toFrame(point);
    return { x: Math.floor(x), y: Math.floor(y) };
  }

  /**
   * Returns the view that fits a rectangle of the frame to the stage. The scale is rounded down to an integer number of
   * device pixels per row if that loses at most 20% of the size.
   */
  fittedTo({ x, y, width, height }: Rect): View {
    const availableWidth = this.stage.width - 2 * MARGIN;
    const availableHeight = this.stage.height - 2 * MARGIN;
    const orientedSize = orientSize(this.orientation, { width: width * this.pixelAspect, height });
    const maxScale =
      this.pixelRatio * Math.min(availableWidth / orientedSize.width, availableHeight / orientedSize.height);
    const zoom = (Math.floor(maxScale) >= 0.8 * maxScale ? Math.floor(maxScale) : maxScale) / this.pixelRatio;
    return this.clampView({ zoom, x: x + width / 2, y: y + height / 2 });
  }

  /** Returns the view at another zoom, keeping the frame still under `anchor`, a point on the stage. */
  zoomed(targetZoom: number, anchor: FramePoint = { x: this.stage.width / 2, y: this.stage.height / 2 }): View {
    const { zoom: previousZoom, x, y } = this.view;
    const zoom = clamp(targetZoom, MIN_ZOOM, MAX_ZOOM);
    const offset = this.frameStep(anchor.x - this.stage.width / 2, anchor.y - this.stage.height / 2);
    const fraction = 1 - previousZoom / zoom;
    return this.clampView({ zoom, x: x + fraction * offset.x, y: y + fraction * offset.y });
  }

  /** Returns the view with the zoom at the next power of two, up or down. */
  zoomedByStep(direction: 1 | -1): View {
    const level = direction * Math.log2(this.view.zoom);
    return this.zoomed(2 ** (direction * (Math.floor(level + 0.01) + 1)));
  }

  /** Returns the view after the picture is dragged by a distance in CSS pixels. */
  panned(dx: number, dy: number): View {
    const { zoom, x, y } = this.view;
    const step = this.frameStep(dx, dy);
    return this.clampView({ zoom, x: x - step.x, y: y - step.y });
  }

  private stageStep(dx: number, dy: number): FramePoint {
    const [xAxis, yAxis] = this.orientation;
    return {
      x: (dx * xAxis[0] + dy * yAxis[0]) * this.pixelSize.width,
      y: (dx * xAxis[1] + dy * yAxis[1]) * this.pixelSize.height,
    };
  }

  private frameStep(dx: number, dy: number): FramePoint {
    return this.toFrameDirection(dx / this.pixelSize.width, dy / this.pixelSize.height);
  }

  /** Limits the zoom, and keeps the stage's centre on the picture so that it cannot be panned out of sight. */
  private clampView({ zoom, x, y }: View): View {
    const { picture } = this;
    return {
      zoom: clamp(zoom, MIN_ZOOM, MAX_ZOOM),
      x: clamp(x, picture.x, picture.x + picture.width),
      y: clamp(y, picture.y, picture.y + picture.height),
    };
  }
}
