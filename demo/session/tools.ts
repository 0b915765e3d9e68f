// The tools that wait for a place in the picture.

import { greyGains, type Point } from '../../src/analysis/inspect/index.js';
import { setSetting } from './actions.js';
import { showWhole } from './adapt.js';
import { messageOf, type Session, sideInUse, type Tool, type Viewer } from './session.js';

export const canBalance = (now: Session) => now.plans?.[sideInUse(now)]?.format.model === 'bayer';

export function toggleTool(viewer: Viewer, tool: Tool): void {
  viewer.set({ tool: viewer.now.tool === tool ? undefined : tool });
}

/** Sets the gains that make a pixel's surroundings grey. After a refusal, the tool waits for a better place. */
export async function balanceOn(viewer: Viewer, pixel: Point): Promise<void> {
  try {
    if (viewer.now.excerpt) await showWhole(viewer);
    const reading = viewer.now.readings?.[sideInUse(viewer.now)];
    if (!reading) return;
    const gains = greyGains(reading, pixel).map((gain) => Number(gain.toFixed(3)));
    setSetting(viewer, 'white-balance', gains.join());
    viewer.set({ tool: undefined, notice: undefined });
  } catch (error) {
    viewer.set({ notice: messageOf(error) });
  }
}

/** From the keyboard, the place is the pinned probe, or else the stage's middle. */
export function balanceOnAim(viewer: Viewer): void {
  const { tool, probe, viewport } = viewer.now;
  const aim = probe ?? viewport?.view;
  if (tool === 'grey' && aim) balanceOn(viewer, { x: Math.floor(aim.x), y: Math.floor(aim.y) });
}

/** Puts away one thing at a time: the tool, the probe, the region. */
export function putAway(viewer: Viewer): void {
  const held = (['tool', 'probe', 'region'] as const).find((key) => viewer.now[key]);
  if (held) viewer.set({ [held]: undefined });
}
