import type { Point } from '../../src/inspect/index.js';
import { type Session, type Side, showsDifference } from '../session/session.js';

/** The pixel that the probe is on, pinned or under the mouse, with its middle on the stage and its side of a split. */
export function probeTarget(session: Session): { pixel: Point; at: Point; side: Side } | undefined {
  const { viewport, probe, pointer, compare, split } = session;
  const pixel = probe ?? (pointer && viewport?.pixelAt(pointer));
  if (!viewport || !pixel) return undefined;
  const at = viewport.toStage({ x: pixel.x + 0.5, y: pixel.y + 0.5 });
  const isRight = compare && !showsDifference(session) && at.x > split * viewport.stage.width;
  return { pixel, at, side: isRight ? 'right' : 'left' };
}
