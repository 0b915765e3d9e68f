import { SHAPE_NAMES } from '../state/setting-strings.js';
import { INITIAL, type State, UNEXAMINED } from '../state/state.js';
import { parseLink, printLink } from '../state/url-codec.js';
import { entryNamed } from './files.js';
import { remember } from './memory.js';
import type { Session, Viewer } from './session.js';

/** Browsers limit how often a page may rewrite its address. */
const SETTLE_MS = 150;

/** A link must give the same picture without the pasted text, and without this release's way of guessing. */
function linkOf(session: Session): string {
  const { texts = {}, origins = {} } = session.described ?? {};
  // A link with a whole format and size is not guessed at, so it must hold a stride that was.
  const keepsGuess = session.picked || SHAPE_NAMES.every((name) => origins[name] !== 'guess');
  const kept = (name: string) => origins[name] === 'pasted' || (origins[name] === 'guess' && keepsGuess);
  const said = Object.fromEntries(Object.entries(texts).filter(([name]) => kept(name)));
  const isOnly = session.files?.length === 1 && entryNamed(session, session.file) && session.compareFile === undefined;
  return printLink({ ...session, file: isOnly ? undefined : session.file, settings: { ...said, ...session.settings } });
}

/** Keeps the settings and the URL's hash in step. A link that names no source opens `fallback`'s, at its frame. */
export function followAddressBar(viewer: Viewer, fallback: Pick<State, 'source' | 'frame'>): void {
  let timer = 0;
  const load = () => {
    const { state, problems } = parseLink(location.hash);
    const still = matchMedia('(prefers-reduced-motion: reduce)').matches;
    const frame = state.frame ?? (state.source ? undefined : fallback.frame) ?? (still ? 0 : undefined);
    const source = state.source ?? (state.file === undefined ? fallback.source : 'file');
    // A link that says what to show, and nothing of findings, is shown as it says.
    const isBare = !state.source && Object.keys({ ...state.settings, ...state.compare }).length === 0;
    const examined = state.examined ?? (isBare && !state.mends ? UNEXAMINED : undefined);
    remember(viewer);
    viewer.set({ ...state, source, file: state.file ?? viewer.now.file, frame, examined });
    viewer.set({ lapsed: undefined, exam: undefined, isEdited: false });
    viewer.set({ picked: undefined, guessed: undefined, isNew: false, side: 'left' });
    viewer.set({ notice: problems.length ? ['Part of this link was ignored.', ...problems].join('\n') : undefined });
  };
  load();
  addEventListener('hashchange', load);

  viewer.watch([...(Object.keys(INITIAL) as (keyof State)[]), 'resolved', 'picked', 'files', 'isNew'], (now) => {
    clearTimeout(timer);
    // Until it has opened, it lacks the settings that it will take from a like file.
    if (now.isNew && entryNamed(now, now.file)) return;
    const before = location.hash;
    timer = window.setTimeout(() => {
      // A link that has just been entered is not overwritten before it is read.
      if (location.hash === before) history.replaceState(null, '', linkOf(viewer.now));
    }, SETTLE_MS);
  });
}
