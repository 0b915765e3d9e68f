import { entryNamed } from '../session/files.js';
import { notesOnNames } from '../session/name-notes.js';
import type { Session, Viewer } from '../session/session.js';
import { byId, onClick, setText } from './dom.js';

function statusOf({ active, plans, readings, excerpt, resolved, backend }: Session): string {
  const reading = readings?.left;
  if (!reading) return active?.name ?? '';
  const guessed = Object.values(resolved?.origins ?? {}).includes('guess') ? ' (a guess)' : '';
  const { width, height } = excerpt?.format ?? reading.frame;
  const format = `${(plans?.left ?? reading.plan).format.info.name} ${width}×${height}${guessed}`;
  return [active?.name, format, backend].filter(Boolean).join(' · ');
}

/** What the stage says while it has no picture. */
function placeholderOf(now: Session, problem: string | undefined): string {
  if (now.source === 'file' && !entryNamed(now, now.file)) {
    return now.file === undefined
      ? 'Drop a raw file here, or choose Open.'
      : `This link is for ${now.file}. Drop it here, or choose Open.`;
  }
  return problem ? 'No picture.' : now.active?.live ? 'No frame yet.' : 'Reading…';
}

/** What is on show, what is wrong, and what is worth knowing. */
export function showMessages(viewer: Viewer): void {
  viewer.watch(['active', 'plans', 'resolved', 'backend', 'frameProblem'], (now) => {
    setText(byId('status'), statusOf(now));
    document.title = now.active ? `${now.active.name} · v4l2-canvas` : 'v4l2-canvas';
    for (const id of ['save', 'save-raw', 'shader']) byId(id).toggleAttribute('disabled', !now.readings?.left);
  });

  viewer.watch(
    ['sourceProblem', 'frameProblem', 'drawProblem', 'settings', 'compare', 'active', 'plans', 'source', 'file'],
    (now) => {
      const problem = now.sourceProblem ?? now.frameProblem ?? now.drawProblem;
      byId('problem').hidden = !problem;
      setText(byId('error'), problem ?? '');
      byId('reset-after-error').hidden = Object.keys({ ...now.settings, ...now.compare }).length === 0;
      byId('empty').hidden = Boolean(now.plans?.left);
      setText(byId('empty'), placeholderOf(now, problem));
      byId('stale').hidden = !now.sourceProblem || !now.plans?.left;
    },
  );

  let dismissed = '';
  let onNames: string[] = [];
  const warningsOf = ({ playback }: Session) => [...onNames, ...(playback?.warnings ?? [])].join('\n');
  const showNotes = (now: Session) => {
    const warnings = warningsOf(now);
    const notes = [now.notice, warnings === dismissed ? '' : warnings].filter(Boolean).join('\n');
    byId('notice').hidden = !notes;
    setText(byId('notes'), notes);
  };
  viewer.watch(['active', 'resolved', 'compare'], (now) => {
    onNames = notesOnNames(now);
    showNotes(now);
  });
  viewer.watch(['notice', 'playback', 'shot'], showNotes);
  onClick('dismiss', () => {
    dismissed = warningsOf(viewer.now);
    viewer.set({ notice: undefined });
    showNotes(viewer.now);
  });
}
