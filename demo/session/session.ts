import type { Plan, Point, Reading } from '../../src/inspect/index.js';
import type { StreamStatus } from '../../src/live/client.js';
import type { Guess, Playback, Shot, Source } from '../sources/source.js';
import type { Viewport } from '../stage/viewport.js';
import type { Resolved } from '../state/layers.js';
import type { State } from '../state/state.js';
import { Store } from '../state/store.js';
import type { Texts } from '../state/texts.js';

export type Side = 'left' | 'right';

/** Without a split there is only a left. */
export type Sides<T> = { left?: T | undefined; right?: T | undefined };

/** The link's state, and all that lasts only as long as the page. */
export interface Session extends State {
  /** The file that was dropped, chosen or served, or the command's live source. */
  file?: Source | undefined;
  pasted?: Texts | undefined;
  /** The guess that the user chose. Until then, the first is in force. */
  picked?: Guess | undefined;
  /** The side that the controls set. */
  side?: Side;
  /** Where the mouse is on the stage. */
  pointer?: Point | undefined;

  // The rest follows from the above.
  active?: Source | undefined;
  guesses?: readonly Guess[] | undefined;
  resolved?: Resolved;
  playback?: Playback | undefined;
  shot?: Shot | undefined;
  sourceStatus?: string;
  connection?: StreamStatus | undefined;
  readings?: Sides<Reading>;
  /** The last good readings' plans. Unlike them, they stay the same objects from frame to frame. */
  plans?: Sides<Plan>;
  viewport?: Viewport | undefined;
  backend?: string | undefined;

  sourceProblem?: string | undefined;
  frameProblem?: string | undefined;
  drawProblem?: string | undefined;
  pasteProblem?: string | undefined;
  notice?: string | undefined;
}

export type Viewer = Store<Session>;

export const createViewer = (state: State): Viewer => new Store<Session>(state);

export const messageOf = (error: unknown) => (error instanceof Error ? error.message : String(error));
