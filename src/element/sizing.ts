import type { Plan } from '../plan/plan.js';
import type { Size } from '../types.js';

/**
 * How many pixels to draw for a box of CSS pixels. The browser applies `object-fit` to the result. It enlarges well, but
 * shimmers when it reduces, so a picture is drawn at the size it will have on screen, or its own if that is smaller.
 */
export function bitmapSize(plan: Plan, box: Size, objectFit: string, pixelRatio: number, limit: number): Size {
  const { size: picture, shape: natural } = plan;
  const whole = (width: number, height: number) => {
    const side = (length: number) => Math.min(Math.max(Math.round(length), 1), limit);
    return { width: side(width), height: side(height) };
  };
  if (objectFit === 'fill') {
    return whole(Math.min(picture.width, box.width * pixelRatio), Math.min(picture.height, box.height * pixelRatio));
  }
  const fitted = (objectFit === 'cover' ? Math.max : Math.min)(box.width / natural.width, box.height / natural.height);
  const unscaled = objectFit === 'none' || (objectFit === 'scale-down' && fitted >= 1);
  // Narrow pixels are made square by stretching rows, so that no column is lost.
  const lossless = Math.max(picture.width / natural.width, picture.height / natural.height);
  const scale = unscaled ? 1 : Math.min(fitted * pixelRatio, lossless);
  return whole(natural.width * scale, natural.height * scale);
}
