import type { Size } from '../geometry.js';
import type { Plan } from '../renderer/plan/plan.js';

/**
 * How many pixels to draw for a box of CSS pixels. The browser applies `object-fit` to the result. It enlarges well, but
 * shimmers when it reduces, so a picture is drawn at the size it will have on screen, or its own if that is smaller.
 */
export function bitmapSize(
  plan: Pick<Plan, 'size' | 'displaySize'>,
  box: Size,
  objectFit: string,
  pixelRatio: number,
  limit: number,
): Size {
  const { size: picture, displaySize: natural } = plan;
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

/** A canvas's box in CSS pixels, and how much CSS `zoom` and transforms magnify it. `undefined` if it is not laid out. */
export function measureBox(canvas: HTMLCanvasElement) {
  const { width: across, height: down } = canvas.getBoundingClientRect();
  const style = getComputedStyle(canvas);
  if (!style.width.endsWith('px')) return undefined;
  const width = Number.parseFloat(style.width);
  const height = Number.parseFloat(style.height);
  // The lesser of the two readings, so that a quarter turn is not taken for a stretch.
  const ratio = Math.min(Math.max(across / width, down / height), Math.max(across / height, down / width));
  // Rounding in the layout is no magnification.
  return {
    width,
    height,
    objectFit: style.objectFit,
    zoom: Math.abs(ratio - 1) > 0.01 && ratio < Infinity ? ratio : 1,
  };
}

/** The sides along which an `<img>` in the host's place could be stretched: only a flex box does that, or a grid that is told to. */
export function stretchedSides(host: Element): ('width' | 'height')[] {
  const parentOf = (child: Element) =>
    child.assignedSlot ?? child.parentElement ?? (child.parentNode as ShadowRoot | null)?.host;
  let parent = parentOf(host);
  while (parent && getComputedStyle(parent).display === 'contents') parent = parentOf(parent);
  if (!parent) return [];
  const outer = getComputedStyle(parent);
  const own = getComputedStyle(host);
  const isTold = (axis: 'justify' | 'align') => own[`${axis}Self`].replace('auto', outer[`${axis}Items`]) === 'stretch';
  return (['width', 'height'] as const).filter(
    (side) =>
      outer.display.endsWith('flex') ||
      (outer.display.endsWith('grid') && isTold(side === 'width' ? 'justify' : 'align')),
  );
}
