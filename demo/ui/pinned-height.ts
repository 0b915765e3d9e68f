import { byId } from './dom.js';

/** On a narrow screen the picture stays at the top. The styles need its height, to keep a focused control out from under it. */
export function trackPinnedHeight(): void {
  const pinned = byId('pinned');
  const measure = () => document.documentElement.style.setProperty('--pinned', `${pinned.offsetHeight}px`);
  new ResizeObserver(measure).observe(pinned);
}
