import type { Size } from '../geometry.js';
import { snapshot } from '../settings/merge.js';
import { DRAW, MEANING, type Settings } from '../settings/table.js';

/** What a viewer shows of each frame. */
export interface Wish {
  /** What it takes the frame to mean, with the part that it shows as `crop`; and its `levels` and `whiteBalance`. */
  settings: Settings;
  /** The pixels that it has for that part. Without them, it wants the part's own samples however long they take. */
  size?: Size | undefined;
}

const WISHED = { ...MEANING, levels: DRAW.levels, whiteBalance: DRAW.whiteBalance };

/** A wish with those of `settings` that the bridge has a use for. */
export const wishFor = (settings: Settings, size: Size | undefined): Wish => ({
  settings: snapshot(WISHED, settings),
  size,
});
