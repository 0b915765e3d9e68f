// Finds which side of the split view, and which frame pixel, lies under a point on the stage.

import type { FramePoint } from '../../src/analysis/inspect/index.js';
import { type Session, type Side, showsDifference } from '../session/session.js';
import type { Viewport } from './viewport.js';

/** Returns a side's viewport. Both sides share the pan and zoom, but each has its own rotation and flip. */
export function viewportOf({ viewport, plans }: Session, side: Side): Viewport | undefined {
  return side === 'right' && plans?.right ? viewport?.withView(viewport.view, plans.right.orientation) : viewport;
}

/** Returns the x position where the right side begins, in CSS pixels, or infinity if no right side is shown. */
export function dividerOf(session: Session): number {
  const { rightSettings, split, viewport } = session;
  return rightSettings && viewport && !showsDifference(session)
    ? split * viewport.stage.width
    : Number.POSITIVE_INFINITY;
}

export const sideAt = (session: Session, { x }: FramePoint): Side => (x > dividerOf(session) ? 'right' : 'left');

/**
 * Returns the pixel that the probe is pinned to, or else the one under the mouse. The result also has the position of
 * the pixel's centre on the stage, and the side that shows it.
 */
export function probeTarget(session: Session): { pixel: FramePoint; stagePoint: FramePoint; side: Side } | undefined {
  const { probe, pointer } = session;
  const pointerSide = pointer && sideAt(session, pointer);
  const pixel = probe ?? (pointer && pointerSide && viewportOf(session, pointerSide)?.pixelAt(pointer));
  if (!pixel) return undefined;
  const targets = (['left', 'right'] as const).flatMap((side) => {
    const stagePoint = viewportOf(session, side)?.toStage({ x: pixel.x + 0.5, y: pixel.y + 0.5 });
    return stagePoint ? [{ pixel, stagePoint, side }] : [];
  });
  // If the sides have different orientations, a pixel may be visible on both or on neither.
  const visible = targets.filter(({ stagePoint, side }) => sideAt(session, stagePoint) === side);
  return visible.find(({ side }) => side === pointerSide) ?? visible[0] ?? targets[0];
}
