// Everything that a component of the page can read and do: the session, and the state that depends on the DOM.

import { createActions } from './session/actions.js';
import { createLinks } from './session/links.js';
import { createSession } from './session/session.js';
import { measureDifference } from './stage/difference.js';
import { drawPictures } from './stage/drawing.js';
import { createStage } from './stage/stage.js';

export type Viewer = ReturnType<typeof createViewer>;

export function createViewer() {
  const session = createSession();
  const actions = createActions(session);
  const drawing = drawPictures(session, actions);
  const difference = measureDifference(session, drawing);
  const stage = createStage(session, difference.isShown);
  return { ...session, actions, links: createLinks(session), drawing, difference, stage };
}
