import type { Point } from '../../src/analysis/inspect/index.js';
import type { Rect } from '../../src/geometry.js';
import type { ChromaSiting } from '../../src/types.js';
import type { Fix } from './fixes.js';
import type { SettingStrings } from './setting-strings.js';

export const SOURCE_KINDS = ['scene', 'capture', 'file'] as const;
export type SourceKind = (typeof SOURCE_KINDS)[number];

/** What the difference picture may be multiplied by. */
export const GAINS = ['1', '2', '4', '8', '16', '32', '64', '128', '256'] as const;

/** The point of the upright frame at the middle of the stage, and the CSS pixels from one of its rows to the next. */
export interface View extends Point {
  zoom: number;
}

/** For {@link State.examined}: a source that is to be mended once it has been examined. */
export const NOT_ANALYZED = 'new';

/** All that the user has set: what a link holds. */
export interface UrlState {
  /** Unset: the command's file if there is one, else the scene. */
  source: SourceKind | undefined;
  /** Which of the listed files. Unset: the one that is open, or the first to come. */
  file: string | undefined;
  settings: SettingStrings;
  /** The findings that are applied, in order. */
  fixes: readonly Fix[] | undefined;
  /** The codes of those that the user has undone. */
  dismissedCodes: readonly string[] | undefined;
  /** Names the capture and layout that the mends are for. Any other is mended anew. Unset: nothing is applied unasked. */
  analysisKey: string | undefined;
  /** What the split view's right side changes. Unset: no split. */
  rightSettings: SettingStrings | undefined;
  /** The file on the right. Unset: the left's bytes. */
  rightFile: string | undefined;
  /** The gain of the difference picture, which covers the split. Unset: the sides are shown. */
  gain: number | undefined;
  /** The divider, as a share of the stage's width. */
  split: number;
  /** How the scene is encoded. */
  trueSiting: ChromaSiting;
  /** The frame that is held. Unset: playing. */
  pausedFrame: number | undefined;
  channel: string | undefined;
  /** Unset: fit the stage. */
  view: View | undefined;
  /** The pixel that the probe is pinned to. */
  probe: Point | undefined;
  /** The pixels that statistics are shown for. */
  region: Rect | undefined;
  showSites: boolean;
  /** Whether a live source is to send whole frames, however slow the link. */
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
