// Each source keeps its own settings for the page's life.

import { attributeName, DRAW, keysOf } from '../../src/settings/index.js';
import type { Source } from '../sources/source.js';
import { inherit } from '../state/inherit.js';
import { pick } from '../state/setting-strings.js';
import { INITIAL, type SourceKind, UNEXAMINED } from '../state/state.js';
import type { Kept, Session, Viewer } from './session.js';

/** How to draw is the user's taste, and goes with them to a new source. What a frame is does not. */
const LASTING = [
  'backend',
  ...keysOf(DRAW)
    .filter((key) => DRAW[key].shape === 'name')
    .map(attributeName),
];

const lookOf = ({ frame, channel, view, probe, region }: Session) => ({ frame, channel, view, probe, region });
const splitOf = ({ compare, compareFile, split, gain }: Session) => ({ compare, compareFile, split, gain });
const findingsOf = ({ mends, undone, examined, lapsed, exam, isEdited }: Session) => ({
  mends,
  undone,
  examined,
  lapsed,
  exam,
  isEdited,
});

function ownOf(now: Session): Kept['own'] {
  const { settings, picked, guessed, trueSiting } = now;
  return { settings, picked, guessed, trueSiting, ...findingsOf(now), ...lookOf(now), ...splitOf(now) };
}

export const keyOf = ({ source, file }: Pick<Session, 'source' | 'file'>) =>
  source === 'file' ? `file:${file ?? ''}` : String(source);

/** Puts the settings of the source on show aside. The memory stays in the order in which sources were left. */
export function remember(viewer: Viewer, changes: Partial<Session> = {}): void {
  const { now } = viewer;
  // It was passed before it had opened.
  if (now.isNew) return;
  const key = keyOf(now);
  const memory = new Map(now.memory);
  const file = now.active?.file ?? memory.get(key)?.file;
  memory.delete(key);
  viewer.set({ memory: memory.set(key, { own: ownOf({ ...now, ...changes }), file }) });
}

/** Shows a source as it was left. A file that others are compared with stays on the right while the user steps through them. */
export function switchSource(viewer: Viewer, source: SourceKind, file = viewer.now.file): void {
  const { now } = viewer;
  const key = keyOf({ source, file });
  if (key === keyOf(now)) return;
  const carried = source === 'file' && now.compareFile !== undefined && splitOf(now);
  remember(viewer, carried ? splitOf(INITIAL) : {});
  const kept = now.memory?.get(key);
  const fresh = {
    ...INITIAL,
    examined: UNEXAMINED,
    settings: pick(now.settings, LASTING),
    frame: now.frame === undefined ? undefined : 0,
  };
  viewer.set({ ...(kept?.own ?? ownOf(fresh)), ...carried, source, file, isNew: !kept, notice: undefined });
  // Another source's picture must not stand in for this one's.
  viewer.set({ active: undefined, shot: undefined });
}

const baseName = (path: string) => path.slice(Math.max(path.lastIndexOf('/'), path.indexOf(':')) + 1);

/** A file that is new to the page starts like the last one of its length or name: it is likely the next of a series. */
export function startingState(now: Session, { file }: Source): Partial<Session> {
  const isLike = ([key, kept]: [string, Kept]) =>
    key.startsWith('file:') && (kept.file?.size === file?.size || baseName(key) === baseName(keyOf(now)));
  const [, like] = [...(now.memory ?? [])].findLast(isLike) ?? [];
  if (!like || !file || now.source !== 'file') return {};
  const { settings, picked, guessed } = like.own;
  const statesSame = JSON.stringify(like.file?.states) === JSON.stringify(file.states);
  return {
    ...lookOf({ ...now, ...like.own }),
    ...(statesSame && { picked, guessed }),
    settings: { ...inherit(settings, like.file, file), ...now.settings },
  };
}
