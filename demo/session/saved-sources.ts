// Saves and restores each source's settings, fixes and view as the user switches between sources. The saved state lasts
// until the page is closed or reloaded.

import { attributeName, DRAW, keysOf } from '../../src/settings/index.js';
import type { Source } from '../sources/source.js';
import { inheritSettings } from '../state/inherit.js';
import { pick } from '../state/setting-strings.js';
import { INITIAL_STATE, NOT_ANALYZED, type SourceKind } from '../state/state.js';
import type { SavedSource, Session, Viewer } from './session.js';

/** These drawing preferences carry over to a new source. Settings that describe the frame do not. */
const PERSISTENT_SETTING_NAMES = [
  'backend',
  ...keysOf(DRAW)
    .filter((key) => DRAW[key].shape === 'name')
    .map(attributeName),
];

const viewStateOf = ({ pausedFrame, channel, view, probe, region }: Session) => ({
  pausedFrame,
  channel,
  view,
  probe,
  region,
});
const splitStateOf = ({ rightSettings, rightFile, split, gain }: Session) => ({
  rightSettings,
  rightFile,
  split,
  gain,
});
const findingsStateOf = ({
  fixes,
  dismissedCodes,
  analysisKey,
  expiredFixes,
  analysis,
  isEditedSinceAnalysis,
}: Session) => ({
  fixes,
  dismissedCodes,
  analysisKey,
  expiredFixes,
  analysis,
  isEditedSinceAnalysis,
});

function stateToSave(session: Session): SavedSource['state'] {
  const { settings, pickedGuess, autoGuess, trueSiting } = session;
  return {
    settings,
    pickedGuess,
    autoGuess,
    trueSiting,
    ...findingsStateOf(session),
    ...viewStateOf(session),
    ...splitStateOf(session),
  };
}

export const sourceKeyOf = ({ source, file }: Pick<Session, 'source' | 'file'>) =>
  source === 'file' ? `file:${file ?? ''}` : String(source);

/** Saves the current source's state. `savedSources` stays ordered by last use, with the most recent source last. */
export function saveSourceState(viewer: Viewer, changes: Partial<Session> = {}): void {
  const session = viewer.state;
  // The user moved on before this source had opened, so it has no state worth saving.
  if (session.isNewSource) return;
  const key = sourceKeyOf(session);
  const savedSources = new Map(session.savedSources);
  const file = session.activeSource?.file ?? savedSources.get(key)?.file;
  savedSources.delete(key);
  viewer.set({ savedSources: savedSources.set(key, { state: stateToSave({ ...session, ...changes }), file }) });
}

/**
 * Switches to a source and restores its saved state. A file on the right side stays there while the user steps through
 * files on the left.
 */
export function switchSource(viewer: Viewer, source: SourceKind, file = viewer.state.file): void {
  const session = viewer.state;
  const key = sourceKeyOf({ source, file });
  if (key === sourceKeyOf(session)) return;
  const carriedSplit = source === 'file' && session.rightFile !== undefined && splitStateOf(session);
  saveSourceState(viewer, carriedSplit ? splitStateOf(INITIAL_STATE) : {});
  const saved = session.savedSources?.get(key);
  const freshState = {
    ...INITIAL_STATE,
    analysisKey: NOT_ANALYZED,
    settings: pick(session.settings, PERSISTENT_SETTING_NAMES),
    pausedFrame: session.pausedFrame === undefined ? undefined : 0,
  };
  viewer.set({
    ...(saved?.state ?? stateToSave(freshState)),
    ...carriedSplit,
    source,
    file,
    isNewSource: !saved,
    notice: undefined,
  });
  // Clear the frame, so that the previous source's picture is not mistaken for the new one's.
  viewer.set({ activeSource: undefined, sourceFrame: undefined });
}

const baseName = (path: string) => path.slice(Math.max(path.lastIndexOf('/'), path.indexOf(':')) + 1);

/**
 * Returns the initial state of a file that has not been opened before. The file inherits from the most recent file with
 * the same length or base name, because the two are probably part of one series.
 */
export function startingState(session: Session, { file }: Source): Partial<Session> {
  const isSimilar = ([key, saved]: [string, SavedSource]) =>
    key.startsWith('file:') && (saved.file?.size === file?.size || baseName(key) === baseName(sourceKeyOf(session)));
  const [, similar] = [...(session.savedSources ?? [])].findLast(isSimilar) ?? [];
  if (!similar || !file || session.source !== 'file') return {};
  const { settings, pickedGuess, autoGuess } = similar.state;
  const declaresSameFormat = JSON.stringify(similar.file?.declaredFormat) === JSON.stringify(file.declaredFormat);
  return {
    ...viewStateOf({ ...session, ...similar.state }),
    ...(declaresSameFormat && { pickedGuess, autoGuess }),
    settings: { ...inheritSettings(settings, similar.file, file), ...session.settings },
  };
}
