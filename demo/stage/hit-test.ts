// Which side of a split, and which pixel, a point of the stage is on.

import type { Point } from '../../src/analysis/inspect/index.js';
import { type Session, type Side, showsDifference } from '../session/session.js';
import type { Viewport } from './viewport.js';

/** The right side shares the left's view, but may be turned another way. */
export function viewportOf({ viewport, plans }: Session, side: Side): Viewport | undefined {
  return side === 'right' && plans?.right ? viewport?.withView(viewport.view, plans.right.orientation) : viewport;
}

/** How far from the stage's left edge the right side begins. */
export function dividerOf(session: Session): number {
  const { rightSettings, split, viewport } = session;
  return rightSettings && viewport && !showsDifference(session)
    ? split * viewport.stage.width
    : Number.POSITIVE_INFINITY;
}

export const sideAt = (session: Session, { x }: Point): Side => (x > dividerOf(session) ? 'right' : 'left');

/** The pixel that the probe is on, pinned or under the mouse, with its middle on the stage and its side of a split. */
export function probeTarget(session: Session): { pixel: Point; stagePoint: Point; side: Side } | undefined {
  const { probe, pointer } = session;
  const pointerSide = pointer && sideAt(session, pointer);
  const pixel = probe ?? (pointer && pointerSide && viewportOf(session, pointerSide)?.pixelAt(pointer));
  if (!pixel) return undefined;
  const targets = (['left', 'right'] as const).flatMap((side) => {
    const stagePoint = viewportOf(session, side)?.toStage({ x: pixel.x + 0.5, y: pixel.y + 0.5 });
    return stagePoint ? [{ pixel, stagePoint, side }] : [];
  });
  // Sides that are turned differently may both show a pixel, or neither.
  const visible = targets.filter(({ stagePoint, side }) => sideAt(session, stagePoint) === side);
  return visible.find(({ side }) => side === pointerSide) ?? visible[0] ?? targets[0];
}
