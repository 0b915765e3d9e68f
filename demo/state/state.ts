// The part of the viewer's state that a link stores. `url-codec.ts` maps these fields to the keys in the URL.

import type { FramePoint } from '../../src/analysis/inspect/index.js';
import type { Rect } from '../../src/geometry.js';
import type { ChromaSiting } from '../../src/types.js';
import type { Fix } from './fixes.js';
import type { SettingStrings } from './setting-strings.js';

export const SOURCE_KINDS = ['scene', 'capture', 'file'] as const;
export type SourceKind = (typeof SOURCE_KINDS)[number];

/** The gains that the difference picture can be multiplied by. */
export const GAINS = ['1', '2', '4', '8', '16', '32', '64', '128', '256'] as const;

/** The pan and zoom. `x` and `y` are the point at the centre of the stage, in frame pixels before rotation and flip. */
export interface View extends FramePoint {
  /** The height of one frame pixel, in CSS pixels. */
  zoom: number;
}

/**
 * A value of {@link UrlState.analysisKey} that matches no capture, so the next analysis applies fixes automatically.
 * Links store this value, so it must not change.
 */
export const NOT_ANALYZED = 'new';

/** Everything that the user has set and that a link restores. */
export interface UrlState {
  /** The kind of source. When undefined, the viewer opens the command's file if there is one, or else the scene. */
  source: SourceKind | undefined;
  /** The name of a listed file. When undefined, the viewer uses the open file, or the first one to be added. */
  file: string | undefined;
  /** The settings from the controls or the link. */
  settings: SettingStrings;
  /** The applied fixes, in order. */
  fixes: readonly Fix[] | undefined;
  /** The codes of the findings that the user has undone. */
  dismissedCodes: readonly string[] | undefined;
  /**
   * The fingerprints of the capture and layout that `fixes` were chosen for. If an analysis gives a different key, the
   * fixes are chosen again. When undefined, no fix is applied automatically.
   */
  analysisKey: string | undefined;
  /** The settings that the right side of the split view overrides. When undefined, the view is not split. */
  rightSettings: SettingStrings | undefined;
  /** The name of the file on the right side. When undefined, both sides show the same bytes. */
  rightFile: string | undefined;
  /** The gain of the difference picture, which covers both sides. When undefined, the two sides are shown. */
  gain: number | undefined;
  /** The position of the divider, as a fraction of the stage's width. */
  split: number;
  /** The chroma siting that the test scene is encoded with. */
  trueSiting: ChromaSiting;
  /** The index of the frame that playback is paused at. When undefined, the source plays. */
  pausedFrame: number | undefined;
  /** The channel that is shown alone, such as `'cb'`. When undefined, all channels are shown. */
  channel: string | undefined;
  /** The pan and zoom. When undefined, the picture is fitted to the stage. */
  view: View | undefined;
  /** The pixel that the probe is pinned to. */
  probe: FramePoint | undefined;
  /** The region that statistics are shown for, in frame pixels. */
  region: Rect | undefined;
  /** Whether the luma and chroma sample positions are marked at high zoom. */
  showSites: boolean;
  /** Whether a live source must send full frames, however slow the network link is. */
  fullFrames: boolean;
}

export const INITIAL_STATE: UrlState = {
  source: undefined,
  file: undefined,
  settings: {},
  fixes: undefined,
  dismissedCodes: undefined,
  analysisKey: undefined,
  rightSettings: undefined,
  rightFile: undefined,
  gain: undefined,
  split: 0.5,
  trueSiting: 'center',
  pausedFrame: undefined,
  channel: undefined,
  view: undefined,
  probe: undefined,
  region: undefined,
  showSites: true,
  fullFrames: false,
};
