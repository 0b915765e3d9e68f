// Defines the session: the single state object that all of the viewer's components read and write.

import type { Comparison, FramePoint, Plan, PreparedFrame } from '../../src/analysis/inspect/index.js';
import type { Rect } from '../../src/geometry.js';
import type { StreamStatus } from '../../src/stream/client/client.js';
import type { FrameFormat } from '../../src/types.js';
import type { FileInfo, Guess, Playback, Source, SourceEntry, SourceFrame } from '../sources/source.js';
import type { Viewport } from '../stage/viewport.js';
import type { Fix, ListedFinding } from '../state/fixes.js';
import type { LayeredSettings } from '../state/layers.js';
import type { SettingStrings } from '../state/setting-strings.js';
import type { UrlState } from '../state/state.js';
import { Store } from '../state/store.js';

export type Side = 'left' | 'right';

/** The tool that handles the next click or drag on the picture: picking a grey patch, or marking a region. */
export type Tool = 'grey' | 'region';

/** A value for each side of the split view. When the view is not split, only `left` is set. */
export type Sides<T> = { left?: T | undefined; right?: T | undefined };

/** The state of a source at the time when the user switched away from it. */
export interface SavedSource {
  state: Pick<
    Session,
    | 'settings'
    | 'pickedGuess'
    | 'autoGuess'
    | 'trueSiting'
    | 'fixes'
    | 'dismissedCodes'
    | 'analysisKey'
    | 'expiredFixes'
    | 'analysis'
    | 'isEditedSinceAnalysis'
    | 'pausedFrame'
    | 'channel'
    | 'view'
    | 'probe'
    | 'region'
    | 'rightSettings'
    | 'rightFile'
    | 'split'
    | 'gain'
  >;
  file: FileInfo | undefined;
}

/** The state that a link stores, plus the state that lasts only until the page is closed. */
export interface Session extends UrlState {
  /** The files that are served, dropped or chosen, and the command's live source. */
  files?: readonly SourceEntry[];
  /** The saved state of each source that the user has switched away from, by `sourceKeyOf`. */
  savedSources?: ReadonlyMap<string, SavedSource>;
  /** Whether the current source has no saved state. It inherits a similar file's settings when it opens. */
  isNewSource?: boolean;
  /** The settings that were parsed from pasted v4l2-ctl output. */
  pasted?: SettingStrings | undefined;
  /** The guess that the user picked. It takes precedence over `autoGuess`. */
  pickedGuess?: Guess | undefined;
  /** The guess that the viewer most recently chose by itself. */
  autoGuess?: Guess | undefined;
  /**
   * Fixes that were applied earlier, but that the current capture or layout does not need. They are reapplied if they
   * are found again.
   */
  expiredFixes?: readonly Fix[] | undefined;
  /** Whether the user has changed a setting since the last analysis. If so, new fixes are offered but not applied. */
  isEditedSinceAnalysis?: boolean;
  /** The side of the split view that the controls change. */
  side?: Side;
  tool?: Tool | undefined;
  /** The mouse position, in CSS pixels from the stage's top-left corner. */
  pointer?: FramePoint | undefined;

  // The remaining fields are derived from those above.
  activeSource?: Source | undefined;
  /** The source that `rightFile` was opened as. */
  rightSource?: Source | undefined;
  /** True from the moment the active source starts until it delivers a frame or fails. */
  isStarting?: boolean;
  guesses?: readonly Guess[] | undefined;
  /** The settings from all origins, merged, without the fixes. */
  declared?: LayeredSettings;
  /** The declared settings with the fixes applied. The left side is drawn with these. */
  resolved?: LayeredSettings;
  /** The latest findings, applied or not, and the `analysisKey` of the capture and layout that they belong to. */
  analysis?: { key: string; findings: readonly ListedFinding[] } | undefined;
  playback?: Playback | undefined;
  /** The latest frame that the active source delivered. */
  sourceFrame?: SourceFrame | undefined;
  /** When two files are compared: a frame of each with the same index, and the settings for the right one. */
  framePair?:
    | { left: SourceFrame; right: SourceFrame; settingStrings: SettingStrings }
    | { problem: string }
    | undefined;
  /** The source frames that `preparedFrames` were made from. */
  shownFrames?: Sides<SourceFrame>;
  sourceStatus?: string;
  connection?: StreamStatus | undefined;
  /** The frames to draw, validated and with their settings applied. */
  preparedFrames?: Sides<PreparedFrame>;
  /**
   * Set while the left side shows a reduced (cropped or downscaled) live frame. `format` is the full frame's format,
   * and `area` is the part of the full picture that the reduced frame covers.
   */
  reduction?: { format: FrameFormat; area: Rect; isDownscaled: boolean } | undefined;
  /**
   * The plans of the last valid frames. They always describe full frames, and unlike `preparedFrames` they remain the
   * same objects from one frame to the next.
   */
  plans?: Sides<Plan>;
  /** The measured difference between the two sides. `gain` is set if the difference picture was drawn. */
  comparison?: (Comparison & { gain?: number }) | { problem: string } | undefined;
  viewport?: Viewport | undefined;
  backend?: string | undefined;

  sourceProblem?: string | undefined;
  frameProblem?: string | undefined;
  drawProblem?: string | undefined;
  pasteProblem?: string | undefined;
  notice?: string | undefined;
}

export type Viewer = Store<Session>;

export const createViewer = (state: UrlState): Viewer => new Store<Session>(state);

/** Returns the side that the controls, the histogram and the region statistics apply to. */
export const selectedSide = ({ rightSettings, side }: Session): Side => (rightSettings && side) || 'left';

/** Returns the settings that the user chose in the controls, link or flags, as opposed to a driver's or file's. */
export const userSettingsOf = ({ activeSource, settings }: Session): SettingStrings => ({
  ...activeSource?.commandLine?.userFlags,
  ...settings,
});

export const isPlaying = ({ pausedFrame, playback }: Session) =>
  pausedFrame === undefined && playback?.timeline?.frameCount !== 1;

/** Whether the difference picture is shown. If it could not be computed, the two sides are shown instead. */
export const showsDifference = ({ gain, comparison }: Session) =>
  gain !== undefined && comparison !== undefined && 'gain' in comparison;

export const messageOf = (error: unknown) => (error instanceof Error ? error.message : String(error));
