import type { Size } from '../geometry.js';
import { copySettings } from '../settings/merge.js';
import { DRAW, INTERPRETATION, type Settings } from '../settings/table.js';

/** What a viewer shows of each frame. */
export interface ViewRequest {
  /** What it takes the frame to mean, with the part that it shows as `crop`; and its `levels` and `whiteBalance`. */
  settings: Settings;
  /** The pixels that it has for that part. Without them, it wants the part's own samples however long they take. */
  size?: Size | undefined;
}

const WISHED = { ...INTERPRETATION, levels: DRAW.levels, whiteBalance: DRAW.whiteBalance };

/** A wish with those of `settings` that the bridge has a use for. */
export const createViewRequest = (settings: Settings, size: Size | undefined): ViewRequest => ({
  settings: copySettings(WISHED, settings),
  size,
});
