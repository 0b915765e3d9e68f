import { flushWalls } from './shared-context.js';

/** Draws, and gives what is to be done once the picture is in its canvas. */
type Repaint = () => (() => void) | undefined;

/** By window, since one in picture-in-picture goes on refreshing while its opener is hidden. */
const due = new WeakMap<Window, Set<Repaint>>();

const windowOf = (host: Element) => host.ownerDocument.defaultView ?? window;

/** Settles after the display's next refresh has had its chance to draw, and never in a hidden tab. */
export const nextRefresh = (host: Element) => new Promise((resolve) => windowOf(host).requestAnimationFrame(resolve));

export function repaintNow(repaints: Iterable<Repaint>): void {
  const afterwards = [...repaints].map((repaint) => repaint());
  flushWalls();
  for (const announce of afterwards) announce?.();
}

/** Calls `repaint` at the display's next refresh, together with every other element's, so that a wall is drawn in one go. */
export function atRefresh(host: Element, repaint: Repaint): void {
  const view = windowOf(host);
  if (due.get(view)?.add(repaint)) return;
  const repaints = new Set([repaint]);
  due.set(view, repaints);
  view.requestAnimationFrame(() => {
    due.delete(view);
    repaintNow(repaints);
  });
}
