// Runs the repaints of all elements in one animation frame callback, so that the elements that share a WebGL2 context
// are drawn as one batch.

import { flushSharedContexts } from './shared-context.js';

/** Draws one element. It may return a callback, which runs once every picture in the batch has reached its canvas. */
type Repaint = () => (() => void) | undefined;

/** Each window has its own batch, because a picture-in-picture window keeps refreshing while its opener is hidden. */
const pendingRepaints = new WeakMap<Window, Set<Repaint>>();

const windowOf = (host: Element) => host.ownerDocument.defaultView ?? window;

/**
 * Resolves at the next display refresh, after any repaint that is already scheduled. It waits while the tab is hidden.
 */
export const nextRefresh = (host: Element) => new Promise((resolve) => windowOf(host).requestAnimationFrame(resolve));

export function repaintNow(repaints: Iterable<Repaint>): void {
  const callbacks = [...repaints].map((repaint) => repaint());
  flushSharedContexts();
  for (const callback of callbacks) callback?.();
}

/** Adds `repaint` to the batch for the next display refresh. Adding the same function twice runs it once. */
export function repaintAtNextRefresh(host: Element, repaint: Repaint): void {
  const view = windowOf(host);
  const pending = pendingRepaints.get(view);
  if (pending) {
    pending.add(repaint);
    return;
  }
  const repaints = new Set([repaint]);
  pendingRepaints.set(view, repaints);
  view.requestAnimationFrame(() => {
    pendingRepaints.delete(view);
    repaintNow(repaints);
  });
}
