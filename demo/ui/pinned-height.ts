import { byId } from './dom.js';

/**
 * Publishes the height of the picture area as the CSS variable `--pinned`. On a narrow screen that area sticks to the
 * top of the page, and the styles need its height to keep a focused control from scrolling underneath it.
 */
export function trackPinnedHeight(): void {
  const pinned = byId('pinned');
  const measure = () => document.documentElement.style.setProperty('--pinned', `${pinned.offsetHeight}px`);
  new ResizeObserver(measure).observe(pinned);
}
