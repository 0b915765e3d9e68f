import { FORMAT_AND_SIZE_NAMES } from '../state/setting-strings.js';
import { INITIAL_STATE, NOT_ANALYZED, type UrlState } from '../state/state.js';
import { parseLink, printUrlHash } from '../state/url-codec.js';
import { entryNamed } from './files.js';
import { saveSourceState } from './saved-sources.js';
import type { Session, Viewer } from './session.js';

/** Browsers limit how often a page may rewrite its address. */
const DEBOUNCE_MS = 150;

/** A link must give the same picture without the pasted text, and without this release's way of guessing. */
function urlHashOf(session: Session): string {
  const { settingStrings = {}, origins = {} } = session.declared ?? {};
  // A link with a whole format and size is not guessed at, so it must hold a stride that was.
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

/** Keeps the settings and the URL's hash in step. A link that names no source opens `fallback`'s, at its frame. */
export function syncAddressBar(viewer: Viewer, fallback: Pick<UrlState, 'source' | 'pausedFrame'>): void {
  let timer = 0;
  const load = () => {
    const { state, problems } = parseLink(location.hash);
    const prefersReducedMotion = matchMedia('(prefers-reduced-motion: reduce)').matches;
    const pausedFrame =
      state.pausedFrame ?? (state.source ? undefined : fallback.pausedFrame) ?? (prefersReducedMotion ? 0 : undefined);
    const source = state.source ?? (state.file === undefined ? fallback.source : 'file');
    // A link that says what to show, and nothing of findings, is shown as it says.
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
      // Until it has opened, it lacks the settings that it will take from a like file.
      if (session.isNewSource && entryNamed(session, session.file)) return;
      const hashBefore = location.hash;
      timer = window.setTimeout(() => {
        // A link that has just been entered is not overwritten before it is read.
        if (location.hash === hashBefore) history.replaceState(null, '', urlHashOf(viewer.state));
      }, DEBOUNCE_MS);
    },
  );
}
