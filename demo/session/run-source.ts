// Starts and restarts the active source, and guesses the layout of a raw file when the settings are incomplete.

import { SourceError } from '../../src/readers/index.js';
import type { FrameSink, Guess, Playback, Source } from '../sources/source.js';
import { resolveLayers, withFixes } from '../state/layers.js';
import {
  FORMAT_AND_SIZE_NAMES,
  pick,
  type SettingStrings,
  SOURCE_SETTING_NAMES,
  sameSettings,
} from '../state/setting-strings.js';
import { retainedGuessSettings } from './retained-guess.js';
import { messageOf, type Session, type Viewer } from './session.js';

/** Merges all layers of settings. Pasted text describes the user's file, so the built-in sources ignore it. */
function resolveWith({ source, activeSource, settings, pasted, fixes }: Session, guessedSettings?: SettingStrings) {
  const declared = resolveLayers({
    ...activeSource?.settingLayers,
    user: settings,
    pasted: source === 'file' ? pasted : undefined,
    guess: guessedSettings,
  });
  return { declared, resolved: withFixes(declared, fixes) };
}

/** Returns the layout that guessing starts from. It leaves out the fixes, because they were found using a guess. */
const declaredLayoutOf = (session: Session) => pick(resolveWith(session).declared.settingStrings, SOURCE_SETTING_NAMES);
const resolvedLayoutOf = (session: Session, guessedSettings?: SettingStrings) =>
  pick(resolveWith(session, guessedSettings).resolved.settingStrings, SOURCE_SETTING_NAMES);

/**
 * Guessing is slow, so it starts only after these delays. An auto-repeating arrow key, stepping through files, or a
 * growing file would otherwise trigger it many times a second.
 */
const REGUESS_DELAY_MS = 200;
const THUMBNAIL_DELAY_MS = 600;
const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

const NO_GUESS_MESSAGE =
  'The format could not be guessed. Set the format and size, or paste the output of v4l2-ctl --get-fmt-video.';

const isSourceError = (error: unknown, code: SourceError['code']) =>
  error instanceof SourceError && error.code === code;

/** Starts the active source, and restarts it whenever its layout changes. */
export function runSource(viewer: Viewer): void {
  let current: { source: Source | undefined; layout: string; pickedGuess: Guess | undefined } | undefined;
  /** The settings that the current guess contributes. */
  let guessedSettings: SettingStrings | undefined;
  /** The version of the file that the guess thumbnails were made from. */
  let thumbnailSource: Source | undefined;
  /** Incremented at each restart, so that asynchronous work from an earlier start can tell that it is obsolete. */
  let generation = 0;

  function syncPlayback(playback: Playback | undefined): void {
    const { pausedFrame, sourceFrame } = viewer.state;
    if (pausedFrame === undefined) playback?.play(sourceFrame?.index ?? 0);
    else playback?.pauseAt(pausedFrame);
  }

  async function start(source: Source, session: Session, ownGeneration: number): Promise<void> {
    const setIfCurrent = (change: Partial<Session>) => ownGeneration === generation && viewer.set(change);
    const sink: FrameSink = {
      show: (sourceFrame) => setIfCurrent({ sourceFrame, sourceProblem: undefined, isStarting: false }),
      status: (sourceStatus) => setIfCurrent({ sourceStatus }),
      connection: (connection) => setIfCurrent({ connection }),
      fail: (error) => setIfCurrent({ sourceProblem: messageOf(error), isStarting: false }),
    };
    const declaredLayout = declaredLayoutOf(session);
    const previousGuess = session.pickedGuess ?? session.autoGuess;
    let isGuessing = false;

    function startWith(settingStrings: SettingStrings | undefined): Promise<Playback> {
      if (ownGeneration === generation) guessedSettings = settingStrings;
      setIfCurrent(resolveWith(viewer.state, settingStrings));
      return source.start(resolvedLayoutOf(session, settingStrings), sink);
    }

    function publishGuesses(guesses: readonly Guess[] | undefined): void {
      if (ownGeneration === generation) thumbnailSource = guesses && source;
      setIfCurrent({ guesses });
    }

    /**
     * Remakes the guess thumbnails for a new version of the file, without delaying the picture. If the file's length
     * has changed, its format may have too, so the best new guess takes over unless the user picked one.
     */
    async function refreshGuesses({ knownSettings, settingStrings, fileSize }: Guess): Promise<void> {
      await sleep(THUMBNAIL_DELAY_MS);
      if (ownGeneration !== generation || isGuessing) return;
      const keepsGuess = session.pickedGuess || fileSize === source.file?.size || guessedSettings !== settingStrings;
      const guesses = await source.guess?.(knownSettings, keepsGuess ? settingStrings : undefined);
      publishGuesses(guesses);
      const [first] = guesses ?? [];
      if (keepsGuess || !first || ownGeneration !== generation) return;
      setIfCurrent({ autoGuess: first });
      if (!sameSettings(first.settingStrings, settingStrings)) restart();
    }

    async function guessAgain(cause: unknown): Promise<Playback> {
      isGuessing = true;
      if (previousGuess) await sleep(REGUESS_DELAY_MS);
      if (ownGeneration !== generation || !source.guess) throw cause;
      const guesses = await source.guess(declaredLayout);
      publishGuesses(guesses);
      // If nothing fits, keep the previous guess for the missing settings, so that the user can step through widths.
      const autoGuess = guesses[0] ?? previousGuess;
      if (!autoGuess) throw new Error(`${messageOf(cause)} ${NO_GUESS_MESSAGE}`);
      setIfCurrent({ autoGuess });
      return startWith(autoGuess.settingStrings);
    }

    async function open(): Promise<Playback> {
      const retained = source.guess && retainedGuessSettings(session, declaredLayout);
      const needsGuess = source.guess && !FORMAT_AND_SIZE_NAMES.every((name) => name in declaredLayout);
      try {
        // The previous guess and its thumbnails stay visible until new ones are ready.
        if (needsGuess && !retained) return await source.start(declaredLayout, sink);
        if (!retained) publishGuesses(undefined);
        // A failed refresh is ignored: it means that the file has changed again, and its next version will follow.
        else if (previousGuess && thumbnailSource !== source) refreshGuesses(previousGuess).catch(() => {});
        return await startWith(retained);
      } catch (error) {
        const isGuessTooLarge = needsGuess && retained && !session.pickedGuess && isSourceError(error, 'too-short');
        if (isGuessTooLarge) setIfCurrent({ sourceProblem: messageOf(error) });
        if (isGuessTooLarge || isSourceError(error, 'needs-format')) return guessAgain(error);
        throw error;
      }
    }

    try {
      const playback = await open();
      if (ownGeneration !== generation) return playback.close();
      setIfCurrent({ playback });
      syncPlayback(playback);
    } catch (error) {
      sink.fail(error);
      setIfCurrent({ playback: undefined });
    }
  }

  let closedPlayback: Playback | undefined;
  function restart(): void {
    const session = viewer.state;
    // The closed playback stays in the session until the next is ready, so that the playback controls do not flicker.
    closedPlayback = session.playback;
    closedPlayback?.close();
    generation++;
    viewer.set({ isStarting: Boolean(session.activeSource) });
    if (session.activeSource) void start(session.activeSource, session, generation);
  }

  viewer.watch(['activeSource', 'settings', 'fixes', 'pasted', 'pickedGuess', 'autoGuess'], (session) => {
    const { activeSource: source, pickedGuess } = session;
    const layout = JSON.stringify([declaredLayoutOf(session), resolvedLayoutOf(session)]);
    // Nothing is cleared between two versions of one file, because the new source replaces the old one directly.
    if (!source) {
      viewer.set({ guesses: undefined, sourceProblem: undefined, playback: undefined });
      viewer.set({ sourceStatus: '', connection: undefined });
    }
    const isGuessCleared = guessedSettings !== undefined && !pickedGuess && !session.autoGuess;
    if (!source || isGuessCleared) guessedSettings = undefined;
    viewer.set(resolveWith(session, guessedSettings));
    if (
      source === current?.source &&
      layout === current?.layout &&
      pickedGuess === current.pickedGuess &&
      !isGuessCleared
    )
      return;
    current = { source, layout, pickedGuess };
    restart();
  });
  viewer.watch(['pausedFrame'], ({ playback }) => syncPlayback(playback === closedPlayback ? undefined : playback));
}
