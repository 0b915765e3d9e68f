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

/** Pasted text describes the user's file, not the built-in sources. */
function resolveWith({ source, activeSource, settings, pasted, fixes }: Session, guessedSettings?: SettingStrings) {
  const declared = resolveLayers({
    ...activeSource?.settingLayers,
    user: settings,
    pasted: source === 'file' ? pasted : undefined,
    guess: guessedSettings,
  });
  return { declared, resolved: withFixes(declared, fixes) };
}

/** Guesses are made without the mends, which are found under a guess. */
const declaredLayoutOf = (session: Session) => pick(resolveWith(session).declared.settingStrings, SOURCE_SETTING_NAMES);
const resolvedLayoutOf = (session: Session, guessedSettings?: SettingStrings) =>
  pick(resolveWith(session, guessedSettings).resolved.settingStrings, SOURCE_SETTING_NAMES);

/** Guessing is slow. A held arrow key asks for it many times a second, and so do stepping through files and one that grows. */
const REGUESS_DELAY_MS = 200;
const THUMBNAIL_DELAY_MS = 600;
const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

const NO_GUESS_MESSAGE = 'No guess fits. Set the format and size, or paste what v4l2-ctl --get-fmt-video printed.';

const isSourceError = (error: unknown, code: SourceError['code']) =>
  error instanceof SourceError && error.code === code;

/** Starts the active source, again whenever its layout changes, and guesses what nobody has said. */
export function runSource(viewer: Viewer): void {
  let current: { source: Source | undefined; layout: string; pickedGuess: Guess | undefined } | undefined;
  /** What a guess supplies, and the source that the thumbnails show. */
  let guessedSettings: SettingStrings | undefined;
  let thumbnailSource: Source | undefined;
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

    /** The picture does not wait for its thumbnails. A file of another length may be of another kind, unless the user chose. */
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
      // With no guess left, the last one still fills the gaps, so that a width can be stepped through.
      const autoGuess = guesses[0] ?? previousGuess;
      if (!autoGuess) throw new Error(`${messageOf(cause)} ${NO_GUESS_MESSAGE}`);
      setIfCurrent({ autoGuess });
      return startWith(autoGuess.settingStrings);
    }

    async function open(): Promise<Playback> {
      const retained = source.guess && retainedGuessSettings(session, declaredLayout);
      const needsGuess = source.guess && !FORMAT_AND_SIZE_NAMES.every((name) => name in declaredLayout);
      try {
        // The last guess and its thumbnails stay until the next are made.
        if (needsGuess && !retained) return await source.start(declaredLayout, sink);
        if (!retained) publishGuesses(undefined);
        // If this fails, the file has changed again, and its next version is on the way.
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
    // It stays in the session until the next is ready, so that the transport does not flicker.
    closedPlayback = session.playback;
    closedPlayback?.close();
    generation++;
    viewer.set({ isStarting: Boolean(session.activeSource) });
    if (session.activeSource) void start(session.activeSource, session, generation);
  }

  viewer.watch(['activeSource', 'settings', 'fixes', 'pasted', 'pickedGuess', 'autoGuess'], (session) => {
    const { activeSource: source, pickedGuess } = session;
    const layout = JSON.stringify([declaredLayoutOf(session), resolvedLayoutOf(session)]);
    // A new version of a file comes with no gap, and takes over from the old one.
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
