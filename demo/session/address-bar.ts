import { parseLink, printLink } from '../state/link.js';
import { INITIAL, type State } from '../state/state.js';
import type { Session, Viewer } from './session.js';

/** Browsers limit how often a page may rewrite its address. */
const SETTLE_MS = 150;

/** A link must give the same picture without the pasted text, and without this release's way of guessing. */
function linkOf(session: Session): string {
  const { texts = {}, origins = {} } = session.resolved ?? {};
  const kept = (name: string) => origins[name] === 'pasted' || (origins[name] === 'guess' && session.picked);
  const said = Object.fromEntries(Object.entries(texts).filter(([name]) => kept(name)));
  return printLink({ ...session, settings: { ...said, ...session.settings } });
}

/** Keeps the settings and the URL's hash in step. A link that names no source opens `fallback`. */
export function followAddressBar(viewer: Viewer, fallback: State['source']): void {
  let timer = 0;
  const load = () => {
    const { state, problems } = parseLink(location.hash);
    const still = matchMedia('(prefers-reduced-motion: reduce)').matches;
    viewer.set({ ...state, source: state.source ?? fallback, frame: state.frame ?? (still ? 0 : undefined) });
    viewer.set({ picked: undefined, side: 'left' });
    viewer.set({ notice: problems.length ? ['Part of this link was ignored.', ...problems].join('\n') : undefined });
  };
  load();
  addEventListener('hashchange', load);

  viewer.watch([...(Object.keys(INITIAL) as (keyof State)[]), 'resolved', 'picked'], () => {
    clearTimeout(timer);
    const before = location.hash;
    timer = window.setTimeout(() => {
      // A link that has just been entered is not overwritten before it is read.
      if (location.hash === before) history.replaceState(null, '', linkOf(viewer.now));
    }, SETTLE_MS);
  });
}
