// Measures an element's CSS layout, and chooses the resolution of its canvas.

import type { Size } from '../geometry.js';
import type { Plan } from '../renderer/plan/plan.js';

/**
 * Returns the resolution at which to draw a picture for a `box` of CSS pixels. The browser then applies `object-fit` to
 * the canvas. Browsers upscale well, but their downscaling makes fine detail shimmer. The picture is therefore drawn at
 * its size on screen in device pixels, or at its native size if that is smaller.
 */
export function bitmapSize(
  plan: Pick<Plan, 'size' | 'displaySize'>,
  box: Size,
  objectFit: string,
  pixelRatio: number,
  maxSide: number,
): Size {
  const { size, displaySize } = plan;
  const roundAndClamp = (width: number, height: number) => {
    const side = (length: number) => Math.min(Math.max(Math.round(length), 1), maxSide);
    return { width: side(width), height: side(height) };
  };
  if (objectFit === 'fill') {
    return roundAndClamp(Math.min(size.width, box.width * pixelRatio), Math.min(size.height, box.height * pixelRatio));
  }
  const scaleX = box.width / displaySize.width;
  const scaleY = box.height / displaySize.height;
  const fitScale = objectFit === 'cover' ? Math.max(scaleX, scaleY) : Math.min(scaleX, scaleY);
  const isUnscaled = objectFit === 'none' || (objectFit === 'scale-down' && fitScale >= 1);
  // This is the smallest scale that keeps every row and column. Pixels that are narrower than they are tall are made
  // square by adding rows, not by dropping columns.
  const losslessScale = Math.max(size.width / displaySize.width, size.height / displaySize.height);
  const scale = isUnscaled ? 1 : Math.min(fitScale * pixelRatio, losslessScale);
  return roundAndClamp(displaySize.width * scale, displaySize.height * scale);
}

/**
 * Returns a canvas's size in CSS pixels, its `object-fit`, and the factor by which CSS `zoom` and transforms scale it.
 * Returns `undefined` if the canvas is not laid out.
 */
export function measureBox(canvas: HTMLCanvasElement) {
  const bounds = canvas.getBoundingClientRect();
  const style = getComputedStyle(canvas);
  if (!style.width.endsWith('px')) return undefined;
  const width = Number.parseFloat(style.width);
  const height = Number.parseFloat(style.height);
  // A rotation by 90° swaps the sides of the bounding box. Taking the smaller scale avoids mistaking that for a
  // stretch.
  const uprightScale = Math.max(bounds.width / width, bounds.height / height);
  const rotatedScale = Math.max(bounds.width / height, bounds.height / width);
  const scale = Math.min(uprightScale, rotatedScale);
  // A difference of up to 1% is taken to be rounding in the layout.
  const isZoomed = Math.abs(scale - 1) > 0.01 && scale < Infinity;
  return { width, height, objectFit: style.objectFit, zoom: isZoomed ? scale : 1 };
}

/**
 * Returns the sides along which the parent could stretch an `<img>` in the host's place. Only two kinds of parent
 * stretch an image: a flex container, and a grid whose alignment is explicitly `stretch`.
 */
export function stretchedSides(host: Element): ('width' | 'height')[] {
  const parentOf = (child: Element) =>
    child.assignedSlot ?? child.parentElement ?? (child.parentNode as ShadowRoot | null)?.host;
  let parent = parentOf(host);
  while (parent && getComputedStyle(parent).display === 'contents') parent = parentOf(parent);
  if (!parent) return [];
  const parentStyle = getComputedStyle(parent);
  const hostStyle = getComputedStyle(host);
  const isSetToStretch = (axis: 'justify' | 'align') =>
    hostStyle[`${axis}Self`].replace('auto', parentStyle[`${axis}Items`]) === 'stretch';
  return (['width', 'height'] as const).filter(
    (side) =>
      parentStyle.display.endsWith('flex') ||
      (parentStyle.display.endsWith('grid') && isSetToStretch(side === 'width' ? 'justify' : 'align')),
  );
}
