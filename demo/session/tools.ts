// The tools that act on a place in the picture: white balance from a grey patch, and marking a region.

import { type FramePoint, grayPatchGains } from '../../src/analysis/inspect/index.js';
import { setSetting } from './actions.js';
import { messageOf, type Session, selectedSide, type Tool, type Viewer } from './session.js';
import { ensureFullFrame } from './view-request.js';

export const canWhiteBalance = (session: Session) => session.plans?.[selectedSide(session)]?.format.model === 'bayer';

export function toggleTool(viewer: Viewer, tool: Tool): void {
  viewer.set({ tool: viewer.state.tool === tool ? undefined : tool });
}

/**
 * Sets the white balance gains that make the patch around `pixel` neutral. If the patch is unsuitable, the tool stays
 * active so that the user can try another.
 */
export async function whiteBalanceAt(viewer: Viewer, pixel: FramePoint): Promise<void> {
  try {
    if (viewer.state.reduction) await ensureFullFrame(viewer);
    const prepared = viewer.state.preparedFrames?.[selectedSide(viewer.state)];
    if (!prepared) return;
    const gains = grayPatchGains(prepared, pixel).map((gain) => Number(gain.toFixed(3)));
    setSetting(viewer, 'white-balance', gains.join());
    viewer.set({ tool: undefined, notice: undefined });
  } catch (error) {
    viewer.set({ notice: messageOf(error) });
  }
}

/** The keyboard version of {@link whiteBalanceAt}. It uses the pinned probe, or else the centre of the stage. */
export function whiteBalanceAtProbe(viewer: Viewer): void {
  const { tool, probe, viewport } = viewer.state;
  const target = probe ?? viewport?.view;
  if (tool === 'grey' && target) whiteBalanceAt(viewer, { x: Math.floor(target.x), y: Math.floor(target.y) });
}

/** Clears the first of these that is set: the active tool, the pinned probe, the region. */
export function cancelToolOrSelection(viewer: Viewer): void {
  const key = (['tool', 'probe', 'region'] as const).find((key) => viewer.state[key]);
  if (key) viewer.set({ [key]: undefined });
}
