// A view request tells the bridge which region of the frame a viewer shows and at what size, so that the bridge can
// crop or downscale frames before it sends them.

import type { Size } from '../geometry.js';
import { copySettings } from '../settings/merge.js';
import { DRAW, INTERPRETATION, type Settings } from '../settings/table.js';

export interface ViewRequest {
  /** The viewer's interpretation of the frame, with the visible region as `crop`, plus `levels` and `whiteBalance`. */
  settings: Settings;
  /** The size in pixels at which the region is shown. Without it, the region is never downscaled. */
  size?: Size | undefined;
}

const VIEW_SETTINGS = { ...INTERPRETATION, levels: DRAW.levels, whiteBalance: DRAW.whiteBalance };

/** Creates a view request, keeping only the settings that the bridge uses. */
export const createViewRequest = (settings: Settings, size: Size | undefined): ViewRequest => ({
  settings: copySettings(VIEW_SETTINGS, settings),
  size,
});
