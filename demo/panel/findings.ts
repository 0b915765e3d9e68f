// The panel's list of findings, with their Apply and Undo buttons.

import { showEvidence } from '../session/actions.js';
import { applyFindings, offeredFindings, prerequisitesOf, undoFinding } from '../session/findings.js';
import type { Session, Viewer } from '../session/session.js';
import { hasCode, type ListedFinding } from '../state/fixes.js';
import { arrangeChildren, byId, create, onClick, setText } from '../ui/dom.js';
import { labelOf } from './control.js';

const countText = (count: number) => `${count} ${count === 1 ? 'finding' : 'findings'}`;

const describeFix = ({ settingStrings }: ListedFinding) =>
  Object.entries(settingStrings)
    .map(([name, text]) => `${labelOf(name)}: ${text}`)
    .join(' · ');

/** Returns the label that says whether a finding is applied and, if not, why not. */
function statusOf(session: Session, finding: ListedFinding): string {
  if (hasCode(session.fixes, finding.code)) return 'Applied';
  if (prerequisitesOf(session, finding).length > 0) return 'Needs the layout fix above';
  if (session.dismissedCodes?.includes(finding.code)) return 'Undone';
  if (finding.isOverruled) return 'Conflicts with your setting';
  return finding.sure ? 'Not applied' : 'Not certain';
}

/** Creates a finding's row. The row is reused for as long as its code is listed, so that its button keeps the focus. */
function createRow(code: string, toggle: () => void, onShowEvidence: (finding: ListedFinding) => void) {
  const message = create('p', { id: `finding-${code}` });
  const status = create('strong');
  const settings = create('span');
  const button = create('button', { type: 'button', onclick: toggle });
  const compareButton = create('button', { type: 'button', className: 'compare' }, 'Compare, magnified');
  for (const element of [button, compareButton]) element.setAttribute('aria-describedby', message.id);
  const item = create(
    'li',
    {},
    message,
    button,
    create('p', { className: 'quiet' }, status, ' · ', settings),
    compareButton,
  );
  item.dataset.code = code;
  return {
    item,
    show(session: Session, finding: ListedFinding) {
      const isApplied = hasCode(session.fixes, code);
      item.classList.toggle('applied', isApplied);
      setText(message, finding.message);
      setText(status, statusOf(session, finding));
      setText(settings, describeFix(finding));
      setText(button, isApplied ? 'Undo' : 'Apply');
      // The comparison is useful only if the left side shows this fault in a picture whose layout is already correct.
      compareButton.hidden = !finding.evidence || isApplied || prerequisitesOf(session, finding).length > 0;
      compareButton.onclick = () => onShowEvidence(finding);
    },
  };
}

/**
 * Returns the finding to offer when the frame cannot be read. This is the last layout finding, because applying it also
 * applies the earlier ones.
 */
const fixForError = (session: Session) =>
  session.sourceProblem || session.frameProblem
    ? offeredFindings(session).findLast(({ isLayout }) => isLayout)
    : undefined;

/** Shows the list of findings, their count in the header, and the fix that is offered beside an error. */
export function showFindings(viewer: Viewer): void {
  let rows = new Map<string, ReturnType<typeof createRow>>();
  const toggle = (code: string) => {
    const offered = offeredFindings(viewer.state).filter((finding) => finding.code === code);
    if (offered.length > 0) applyFindings(viewer, offered);
    else undoFinding(viewer, code);
  };
  const applicableFindings = (session: Session) => offeredFindings(session).filter(({ isOverruled }) => !isOverruled);
  onClick('apply-all', () => {
    applyFindings(viewer, applicableFindings(viewer.state));
    byId('findings-title').focus();
  });
  onClick('apply-remedy', () => {
    const errorFix = fixForError(viewer.state);
    if (errorFix) applyFindings(viewer, [errorFix]);
    byId('stage').focus();
  });

  viewer.watch(['analysis', 'fixes', 'dismissedCodes'], (session) => {
    const findings = session.analysis?.findings ?? [];
    rows = new Map(
      findings.map((finding) => {
        const { code } = finding;
        const row =
          rows.get(code) ??
          createRow(
            code,
            () => toggle(code),
            (listed) => showEvidence(viewer, listed),
          );
        row.show(session, finding);
        return [code, row];
      }),
    );
    arrangeChildren(
      byId('finding-list'),
      [...rows.values()].map(({ item }) => item),
    );
    byId('findings').hidden = byId('findings-count').hidden = findings.length === 0;
    byId('apply-all').hidden = applicableFindings(session).length < 2;

    const offered = offeredFindings(session).length;
    const applied = findings.length - offered;
    const more = offered > 0 ? `, ${offered} more` : '';
    setText(byId('findings-count'), applied > 0 ? `${countText(applied)} applied${more}` : countText(offered));
    byId('findings-count').classList.toggle('warn', offered > 0);
    setText(byId('findings-said'), applied > 0 ? `The picture is shown with ${countText(applied)} applied.` : '');
  });

  viewer.watch(['analysis', 'fixes', 'sourceProblem', 'frameProblem'], (session) => {
    const errorFix = fixForError(session);
    byId('remedy').hidden = !errorFix;
    const required = errorFix ? [...prerequisitesOf(session, errorFix), errorFix] : [];
    setText(byId('remedy-message'), required.map(({ message }) => message).join(' '));
  });
}
