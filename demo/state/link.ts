// The content of a viewer link. `url-codec.ts` maps these fields to the keys in the URL.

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

/** An {@link LinkedSource.analysisKey} that matches no capture. Links store this value, so it must not change. */
export const NOT_ANALYZED = 'new';

/** How one side's source is read. */
export interface LinkedSource {
  settings: SettingStrings;
  /** The names of the settings that the viewer guessed. */
  guessed: readonly string[];
  /** The names of the settings that came with the file, for example from its name or from the command's flags. */
  given: readonly string[];
  /** The applied fixes, in order. */
  fixes: readonly Fix[];
  /** The codes of the findings that the user has undone. */
  dismissed: readonly string[];
  /**
   * Identifies the capture and layout that `fixes` were chosen for. For any other, the viewer chooses fixes again. When
   * undefined, exactly `fixes` are applied.
   */
  analysisKey?: string | undefined;
}

/** Where the user is looking. It stays the same while the user steps through files. */
export interface Position {
  /** The index of the frame that playback is paused at. When undefined, the source plays. */
  pausedFrame?: number | undefined;
  /** The channel that is shown alone, such as `'cb'`. */
  channel?: string | undefined;
  /** When undefined, the picture is fitted to the stage. */
  view?: View | undefined;
  /** The pixel that the probe is pinned to. */
  probe?: FramePoint | undefined;
  /** The region that statistics are shown for, in frame pixels. */
  region?: Rect | undefined;
}

export interface Link extends Position {
  /** When undefined, the viewer opens the command's file if there is one, or else the scene. */
  source?: SourceKind | undefined;
  /** The name of a listed file. When undefined, the viewer uses the open file, or the first one to be added. */
  file?: string | undefined;
  /**
   * Whether the link states every setting, so that the receiver's flags and file names are ignored. Links from earlier
   * releases and hand-written ones do not.
   */
  isComplete: boolean;
  left: LinkedSource;
  /** Set while two sides are compared. If both show the same source, it holds only the right side's overrides. */
  right?: LinkedSource | undefined;
  rightFile?: string | undefined;
  /** The gain of the difference picture. When undefined, the two sides are shown. */
  gain?: number | undefined;
  /** The position of the divider, as a fraction of the stage's width. */
  split: number;
  /** The chroma siting that the test scene is encoded with. */
  trueSiting: ChromaSiting;
  /** Whether the luma and chroma sample positions are marked at high zoom. */
  showSites: boolean;
  /** Whether a live source must send full frames, however slow the network is. */
  fullFrames: boolean;
}

export const EMPTY_SOURCE: LinkedSource = { settings: {}, guessed: [], given: [], fixes: [], dismissed: [] };

export const EMPTY_LINK: Link = {
  isComplete: false,
  left: EMPTY_SOURCE,
  split: 0.5,
  trueSiting: 'center',
  showSites: true,
  fullFrames: false,
};
