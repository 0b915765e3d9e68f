import { flushWalls } from './wall.js';

/** Draws, and gives what is to be done once the picture is in its canvas. */
type Repaint = () => (() => void) | undefined;

const due = new Set<Repaint>();
let requested = false;

function refresh(): void {
  const repaints = [...due];
  due.clear();
  requested = false;
  const afterwards = repaints.map((repaint) => repaint());
  flushWalls();
  for (const announce of afterwards) announce?.();
}

/** Calls `repaint` at the display's next refresh, together with every other element's, so that a wall is drawn in one go. */
export function atRefresh(repaint: Repaint): void {
  due.add(repaint);
  if (!requested) requestAnimationFrame(refresh);
  requested = true;
}
