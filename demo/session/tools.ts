// The tools that wait for a place in the picture.

import { greyGains, type Point } from '../../src/analysis/inspect/index.js';
import { setSetting } from './actions.js';
import { messageOf, type Session, selectedSide, type Tool, type Viewer } from './session.js';
import { ensureFullFrame } from './view-request.js';

export const canWhiteBalance = (session: Session) => session.plans?.[selectedSide(session)]?.format.model === 'bayer';

export function toggleTool(viewer: Viewer, tool: Tool): void {
  viewer.set({ tool: viewer.state.tool === tool ? undefined : tool });
}

/** Sets the gains that make a pixel's surroundings grey. After a refusal, the tool waits for a better place. */
export async function whiteBalanceAt(viewer: Viewer, pixel: Point): Promise<void> {
  try {
    if (viewer.state.reduction) await ensureFullFrame(viewer);
    const prepared = viewer.state.preparedFrames?.[selectedSide(viewer.state)];
    if (!prepared) return;
    const gains = greyGains(prepared, pixel).map((gain) => Number(gain.toFixed(3)));
    setSetting(viewer, 'white-balance', gains.join());
    viewer.set({ tool: undefined, notice: undefined });
  } catch (error) {
    viewer.set({ notice: messageOf(error) });
  }
}

/** From the keyboard, the place is the pinned probe, or else the stage's middle. */
export function whiteBalanceAtProbe(viewer: Viewer): void {
  const { tool, probe, viewport } = viewer.state;
  const target = probe ?? viewport?.view;
  if (tool === 'grey' && target) whiteBalanceAt(viewer, { x: Math.floor(target.x), y: Math.floor(target.y) });
}

/** Puts away one thing at a time: the tool, the probe, the region. */
export function cancelToolOrSelection(viewer: Viewer): void {
  const key = (['tool', 'probe', 'region'] as const).find((key) => viewer.state[key]);
  if (key) viewer.set({ [key]: undefined });
}
