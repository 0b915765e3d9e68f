// A small software rasteriser for the test scene's shapes.

import type { Pixels } from '../../src/types.js';
import { type Color, clamp01 } from './color.js';

/** The size of the test card in card units, the coordinates that the scene is laid out in. */
export const CARD = { width: 640, height: 360 } as const;

export type Box = readonly [x: number, y: number, width: number, height: number];
export type CardPoint = readonly [x: number, y: number];

/** A solid colour, or a function that gives the colour at each point relative to the shape's centre. */
type Paint = Color | ((x: number, y: number) => Color);

/** Draws shapes, given in card units, on a picture of any size. The card is scaled to fit and centred. */
export class Surface {
  /** The size of one pixel, in card units. */
  readonly pixel: number;
  private readonly left: number;
  private readonly top: number;

  constructor(private readonly picture: Pixels) {
    this.pixel = Math.max(CARD.width / picture.width, CARD.height / picture.height);
    this.left = (CARD.width - picture.width * this.pixel) / 2;
    this.top = (CARD.height - picture.height * this.pixel) / 2;
  }

  /** Paints the whole picture, including any area outside the card. */
  flood(paint: Paint): void {
    this.box([this.left, this.top, CARD.width - 2 * this.left, CARD.height - 2 * this.top], paint);
  }

  /** Fills a rectangle. Its edges snap to pixel boundaries, so that they are sharp at any size. */
  box(box: Box, paint: Paint): void {
    this.shape(box, paint, () => -this.pixel);
  }

  ring([x, y]: CardPoint, inner: number, outer: number, paint: Paint): void {
    const halfSize = outer + this.pixel;
    this.shape([x - halfSize, y - halfSize, 2 * halfSize, 2 * halfSize], paint, (dx, dy) => {
      const radius = Math.sqrt(dx * dx + dy * dy);
      return Math.max(radius - outer, inner - radius);
    });
  }

  disc(center: CardPoint, radius: number, paint: Paint): void {
    this.ring(center, -this.pixel, radius, paint);
  }

  line([x0, y0]: CardPoint, [x1, y1]: CardPoint, thickness: number, paint: Paint): void {
    const u = (x1 - x0) / 2;
    const v = (y1 - y0) / 2;
    const halfWidth = Math.abs(u) + thickness + this.pixel;
    const halfHeight = Math.abs(v) + thickness + this.pixel;
    this.shape([x0 + u - halfWidth, y0 + v - halfHeight, 2 * halfWidth, 2 * halfHeight], paint, (x, y) => {
      const along = Math.min(Math.max((x * u + y * v) / (u * u + v * v), -1), 1);
      return Math.hypot(x - along * u, y - along * v) - thickness / 2;
    });
  }

  /**
   * Fills a shape within a bounding box. `distance` is the signed distance to its edge (negative inside), which is used
   * for anti-aliasing.
   */
  private shape([x, y, width, height]: Box, paint: Paint, distance: (x: number, y: number) => number): void {
    const { picture, pixel, left, top } = this;
    const { data } = picture;
    const snap = (units: number, limit: number) => Math.min(Math.max(Math.round(units / pixel), 0), limit);
    const first = snap(x - left, picture.width);
    const end = snap(x + width - left, picture.width);
    const bottom = snap(y + height - top, picture.height);
    for (let row = snap(y - top, picture.height); row < bottom; row++) {
      const dy = top + (row + 0.5) * pixel - y - height / 2;
      for (let column = first; column < end; column++) {
        const dx = left + (column + 0.5) * pixel - x - width / 2;
        const coverage = clamp01(0.5 - distance(dx, dy) / pixel);
        if (coverage === 0) continue;
        const color = typeof paint === 'function' ? paint(dx, dy) : paint;
        const offset = 4 * (row * picture.width + column);
        for (let c = 0; c < 3; c++)
          data[offset + c] = (data[offset + c] ?? 0) * (1 - coverage) + 255 * coverage * (color[c] ?? 0);
      }
    }
  }
}
