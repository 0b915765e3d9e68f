import { showProof } from '../session/actions.js';
import { applyFindings, offeredOf, restsOn, undoFinding } from '../session/findings.js';
import type { Session, Viewer } from '../session/session.js';
import { hasCode, type Listed } from '../state/fixes.js';
import { arrange, byId, create, onClick, setText } from '../ui/dom.js';
import { labelOf } from './control.js';

const counted = (count: number) => `${count} ${count === 1 ? 'finding' : 'findings'}`;

const settingsOf = ({ texts }: Listed) =>
  Object.entries(texts)
    .map(([name, text]) => `${labelOf(name)}: ${text}`)
    .join(' · ');

/** Why it is, or is not, in force. */
function standingOf(now: Session, finding: Listed): string {
  if (hasCode(now.mends, finding.code)) return 'Applied';
  if (restsOn(now, finding).length > 0) return 'Needs the layout above';
  if (now.undone?.includes(finding.code)) return 'Undone';
  return finding.isOverruled ? 'You set otherwise' : finding.sure ? 'Not applied' : 'Not certain';
}

/** A row lasts as long as its code is listed, so that its button keeps the focus. */
function createRow(code: string, toggle: () => void, prove: (finding: Listed) => void) {
  const message = create('p', { id: `finding-${code}` });
  const standing = create('strong');
  const settings = create('span');
  const button = create('button', { type: 'button', onclick: toggle });
  const compare = create('button', { type: 'button', className: 'compare' }, 'Compare, magnified');
  for (const each of [button, compare]) each.setAttribute('aria-describedby', message.id);
  const item = create(
    'li',
    {},
    message,
    button,
    create('p', { className: 'quiet' }, standing, ' · ', settings),
    compare,
  );
  item.dataset.code = code;
  return {
    item,
    show(now: Session, finding: Listed) {
      const isApplied = hasCode(now.mends, code);
      item.classList.toggle('applied', isApplied);
      setText(message, finding.message);
      setText(standing, standingOf(now, finding));
      setText(settings, settingsOf(finding));
      setText(button, isApplied ? 'Undo' : 'Apply');
      // The left side must show the fault, in a picture that is otherwise whole.
      compare.hidden = !finding.evidence || isApplied || restsOn(now, finding).length > 0;
      compare.onclick = () => prove(finding);
    },
  };
}

/** What would let a frame be read that cannot be: the last finding on its layout, which brings those before it. */
const remedyOf = (now: Session) =>
  now.sourceProblem || now.frameProblem ? offeredOf(now).findLast(({ isLayout }) => isLayout) : undefined;

/** The list of findings, their count in the header, and beside an error, the one that mends it. */
export function showFindings(viewer: Viewer): void {
  let rows = new Map<string, ReturnType<typeof createRow>>();
  const toggle = (code: string) => {
    const offered = offeredOf(viewer.now).filter((each) => each.code === code);
    if (offered.length > 0) applyFindings(viewer, offered);
    else undoFinding(viewer, code);
  };
  const applicable = (now: Session) => offeredOf(now).filter(({ isOverruled }) => !isOverruled);
  onClick('apply-all', () => {
    applyFindings(viewer, applicable(viewer.now));
    byId('findings-title').focus();
  });
  onClick('apply-remedy', () => {
    const remedy = remedyOf(viewer.now);
    if (remedy) applyFindings(viewer, [remedy]);
    byId('stage').focus();
  });

  viewer.watch(['exam', 'mends', 'undone'], (now) => {
    const findings = now.exam?.findings ?? [];
    rows = new Map(
      findings.map((finding) => {
        const { code } = finding;
        const row =
          rows.get(code) ??
          createRow(
            code,
            () => toggle(code),
            (shown) => showProof(viewer, shown),
          );
        row.show(now, finding);
        return [code, row];
      }),
    );
    arrange(
      byId('finding-list'),
      [...rows.values()].map(({ item }) => item),
    );
    byId('findings').hidden = byId('findings-count').hidden = findings.length === 0;
    byId('apply-all').hidden = applicable(now).length < 2;

    const offered = offeredOf(now).length;
    const applied = findings.length - offered;
    const more = offered > 0 ? `, ${offered} more` : '';
    setText(byId('findings-count'), applied > 0 ? `${counted(applied)} applied${more}` : counted(offered));
    byId('findings-count').classList.toggle('warn', offered > 0);
    setText(byId('findings-said'), applied > 0 ? `The picture is shown with ${counted(applied)} applied.` : '');
  });

  viewer.watch(['exam', 'mends', 'sourceProblem', 'frameProblem'], (now) => {
    const remedy = remedyOf(now);
    byId('remedy').hidden = !remedy;
    const all = remedy ? [...restsOn(now, remedy), remedy] : [];
    setText(byId('remedy-message'), all.map(({ message }) => message).join(' '));
  });
}
