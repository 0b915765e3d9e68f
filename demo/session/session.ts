import type { Comparison, Plan, Point, PreparedFrame } from '../../src/analysis/inspect/index.js';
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

/** What the next click or drag on the picture is for. */
export type Tool = 'grey' | 'region';

/** Without a split there is only a left. */
export type Sides<T> = { left?: T | undefined; right?: T | undefined };

/** What a source had when the user left it. */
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

/** The link's state, and all that lasts only as long as the page. */
export interface Session extends UrlState {
  /** The files that are served, dropped or chosen, and the command's live source. */
  files?: readonly SourceEntry[];
  /** The settings of the sources that are not on show. */
  savedSources?: ReadonlyMap<string, SavedSource>;
  /** The source on show has no settings of its own yet, and takes a like file's when it opens. */
  isNewSource?: boolean;
  pasted?: SettingStrings | undefined;
  /** The guess that the user chose. Until then, the last that was made for them is in force. */
  pickedGuess?: Guess | undefined;
  autoGuess?: Guess | undefined;
  /** Mends that were applied, and that the present capture or layout has no use for. */
  expiredFixes?: readonly Fix[] | undefined;
  /** The user has changed a setting since the source was examined, so what is found next is only offered. */
  isEditedSinceAnalysis?: boolean;
  /** The side that the controls set. */
  side?: Side;
  tool?: Tool | undefined;
  /** Where the mouse is on the stage. */
  pointer?: Point | undefined;

  // The rest follows from the above.
  activeSource?: Source | undefined;
  /** The source of `compareFile`. */
  rightSource?: Source | undefined;
  /** From a start of the active source until its first frame or failure. */
  isStarting?: boolean;
  guesses?: readonly Guess[] | undefined;
  /** All that has been said of the source, and the same with the mends. */
  declared?: LayeredSettings;
  resolved?: LayeredSettings;
  /** The findings, applied or not, and what `examined` is for the bytes and layout that they are of. */
  analysis?: { key: string; findings: readonly ListedFinding[] } | undefined;
  playback?: Playback | undefined;
  sourceFrame?: SourceFrame | undefined;
  /** A shot with the other file's of the same number, and the settings for that. */
  framePair?:
    | { left: SourceFrame; right: SourceFrame; settingStrings: SettingStrings }
    | { problem: string }
    | undefined;
  /** The shots that the readings are of. */
  shownFrames?: Sides<SourceFrame>;
  sourceStatus?: string;
  connection?: StreamStatus | undefined;
  preparedFrames?: Sides<PreparedFrame>;
  /** Set while the left's reading is of less than the source's frame: that frame's format, and the part of its picture that is there. */
  reduction?: { format: FrameFormat; area: Rect; isDownscaled: boolean } | undefined;
  /** The last good readings' plans. Unlike them, they stay the same objects from frame to frame, and are always of whole frames. */
  plans?: Sides<Plan>;
  /** It has a `gain` if the difference picture was drawn. */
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

/** The side that the controls and instruments are on. */
export const selectedSide = ({ rightSettings, side }: Session): Side => (rightSettings && side) || 'left';

/** What the user has said in the controls, the link or the command's flags, as opposed to a driver or a file. */
export const userSettingsOf = ({ activeSource, settings }: Session): SettingStrings => ({
  ...activeSource?.commandLine?.userFlags,
  ...settings,
});

export const isPlaying = ({ pausedFrame, playback }: Session) =>
  pausedFrame === undefined && playback?.timeline?.frameCount !== 1;

/** Sides that have no difference picture are shown as they are. */
export const showsDifference = ({ gain, comparison }: Session) =>
  gain !== undefined && comparison !== undefined && 'gain' in comparison;

export const messageOf = (error: unknown) => (error instanceof Error ? error.message : String(error));
