// Keeps the viewer's state and the URL in the address bar in sync.

import { FORMAT_AND_SIZE_NAMES } from '../state/setting-strings.js';
import { INITIAL_STATE, NOT_ANALYZED, type UrlState } from '../state/state.js';
import { parseUrlHash, printUrlHash } from '../state/url-codec.js';
import { entryNamed } from './files.js';
import { saveSourceState } from './saved-sources.js';
import type { Session, Viewer } from './session.js';

/** URL updates are debounced, because browsers limit how often a page may call `history.replaceState`. */
const DEBOUNCE_MS = 150;

/**
 * Returns the URL hash for a session. Pasted and guessed values are written as ordinary settings, so that the link
 * gives the same picture without the pasted text and in a release that guesses differently.
 */
function urlHashOf(session: Session): string {
  const { settingStrings = {}, origins = {} } = session.declared ?? {};
  // No guess is made for a link that has a format and size, so such a link must include a guessed stride.
  const keepsGuess = session.pickedGuess || FORMAT_AND_SIZE_NAMES.every((name) => origins[name] !== 'guess');
  const belongsInLink = (name: string) => origins[name] === 'pasted' || (origins[name] === 'guess' && keepsGuess);
  const implicitSettings = Object.fromEntries(Object.entries(settingStrings).filter(([name]) => belongsInLink(name)));
  const isOnlyFile =
    session.files?.length === 1 && entryNamed(session, session.file) && session.rightFile === undefined;
  return printUrlHash({
    ...session,
    file: isOnlyFile ? undefined : session.file,
    settings: { ...implicitSettings, ...session.settings },
  });
}

/**
 * Loads the state from the URL's hash, and rewrites the hash when the state changes. `fallback` supplies the source and
 * frame for a link that names no source.
 */
export function syncAddressBar(viewer: Viewer, fallback: Pick<UrlState, 'source' | 'pausedFrame'>): void {
  let timer = 0;
  const load = () => {
    const { state, problems } = parseUrlHash(location.hash);
    const prefersReducedMotion = matchMedia('(prefers-reduced-motion: reduce)').matches;
    const pausedFrame =
      state.pausedFrame ?? (state.source ? undefined : fallback.pausedFrame) ?? (prefersReducedMotion ? 0 : undefined);
    const source = state.source ?? (state.file === undefined ? fallback.source : 'file');
    // Fixes are applied automatically only for a bare link. A link with a source or settings, but no analysis key, is
    // shown exactly as written.
    const isBare = !state.source && Object.keys({ ...state.settings, ...state.rightSettings }).length === 0;
    const analysisKey = state.analysisKey ?? (isBare && !state.fixes ? NOT_ANALYZED : undefined);
    saveSourceState(viewer);
    viewer.set({ ...state, source, file: state.file ?? viewer.state.file, pausedFrame, analysisKey });
    viewer.set({ expiredFixes: undefined, analysis: undefined, isEditedSinceAnalysis: false });
    viewer.set({ pickedGuess: undefined, autoGuess: undefined, isNewSource: false, side: 'left' });
    viewer.set({ notice: problems.length ? ['Part of this link was ignored.', ...problems].join('\n') : undefined });
  };
  load();
  addEventListener('hashchange', load);

  viewer.watch(
    [...(Object.keys(INITIAL_STATE) as (keyof UrlState)[]), 'resolved', 'pickedGuess', 'files', 'isNewSource'],
    (session) => {
      clearTimeout(timer);
      // A new file inherits settings from a similar file when it opens, so the URL would be incomplete until then.
      if (session.isNewSource && entryNamed(session, session.file)) return;
      const hashBefore = location.hash;
      timer = window.setTimeout(() => {
        // If the user has just entered another link, do not overwrite it before `hashchange` has loaded it.
        if (location.hash === hashBefore) history.replaceState(null, '', urlHashOf(viewer.state));
      }, DEBOUNCE_MS);
    },
  );
}
