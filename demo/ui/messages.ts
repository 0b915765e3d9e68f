// Shows the status line, the error message, the notices and the text on an empty stage.

import { entryNamed } from '../session/files.js';
import { notesOnNames } from '../session/name-notes.js';
import type { Session, Viewer } from '../session/session.js';
import { byId, onClick, setText } from './dom.js';

function statusOf({ activeSource, plans, preparedFrames, reduction, resolved, backend }: Session): string {
  const prepared = preparedFrames?.left;
  if (!prepared) return activeSource?.name ?? '';
  const guessNote = Object.values(resolved?.origins ?? {}).includes('guess') ? ' (a guess)' : '';
  const { width, height } = reduction?.format ?? prepared.frame;
  const format = `${(plans?.left ?? prepared.plan).format.info.name} ${width}×${height}${guessNote}`;
  return [activeSource?.name, format, backend].filter(Boolean).join(' · ');
}

/** Returns the text that the stage shows while it has no picture. */
function placeholderOf(session: Session, problem: string | undefined): string {
  if (session.source === 'file' && !entryNamed(session, session.file)) {
    return session.file === undefined
      ? 'Drop a raw file here, or choose Open.'
      : `This link is for ${session.file}. Drop it here, or choose Open.`;
  }
  if (problem) return 'No picture.';
  return session.activeSource?.live ? 'No frame yet.' : 'Reading…';
}

export function showMessages(viewer: Viewer): void {
  viewer.watch(['activeSource', 'plans', 'resolved', 'backend', 'frameProblem'], (session) => {
    setText(byId('status'), statusOf(session));
    document.title = session.activeSource ? `${session.activeSource.name} · v4l2-canvas` : 'v4l2-canvas';
    for (const id of ['save', 'save-raw', 'shader'])
      byId(id).toggleAttribute('disabled', !session.preparedFrames?.left);
  });

  viewer.watch(
    [
      'sourceProblem',
      'frameProblem',
      'drawProblem',
      'settings',
      'rightSettings',
      'activeSource',
      'plans',
      'source',
      'file',
    ],
    (session) => {
      const problem = session.sourceProblem ?? session.frameProblem ?? session.drawProblem;
      byId('problem').hidden = !problem;
      setText(byId('error'), problem ?? '');
      byId('reset-after-error').hidden = Object.keys({ ...session.settings, ...session.rightSettings }).length === 0;
      byId('empty').hidden = Boolean(session.plans?.left);
      setText(byId('empty'), placeholderOf(session, problem));
      byId('stale').hidden = !session.sourceProblem || !session.plans?.left;
    },
  );

  let dismissedWarnings = '';
  let nameNotes: string[] = [];
  const warningsOf = ({ playback }: Session) => [...nameNotes, ...(playback?.warnings ?? [])].join('\n');
  const showNotes = (session: Session) => {
    const warnings = warningsOf(session);
    const notes = [session.notice, warnings === dismissedWarnings ? '' : warnings].filter(Boolean).join('\n');
    byId('notice').hidden = !notes;
    setText(byId('notes'), notes);
  };
  viewer.watch(['activeSource', 'resolved', 'rightSettings'], (session) => {
    nameNotes = notesOnNames(session);
    showNotes(session);
  });
  viewer.watch(['notice', 'playback', 'sourceFrame'], showNotes);
  onClick('dismiss', () => {
    dismissedWarnings = warningsOf(viewer.state);
    viewer.set({ notice: undefined });
    showNotes(viewer.state);
  });
}
