// The panel's list of findings with their Apply and Undo buttons, and the fix that is offered beside an error.

import { computed, effect } from '@preact/signals-core';
import type { FindingCode } from '../../src/analysis/findings/index.js';
import type { SourceModel } from '../session/source-model.js';
import { compareMagnified } from '../stage/view-actions.js';
import { canBeApplied, hasCode, type ListedFinding, prerequisitesOf } from '../state/fixes.js';
import { describeSettings } from '../state/labels.js';
import { arrangeChildren, byId, counted, create, onClick, setText } from '../ui/dom.js';
import type { Viewer } from '../viewer.js';

/** A finding's own message describes a fault. Once its fix is applied, the row says this instead. */
const FIXED_MESSAGES: Record<string, string> = {
  format: 'The frame is now read in the format that its data looks like.',
  packing: 'The samples are now unpacked in the way that they are stored.',
  stride: 'The rows are now read at their true stride, which removes the shear.',
  'padded-height': 'The padding rows after each plane are now skipped.',
  'short-planes': 'The planes are now read at their correct offsets.',
  header: 'The header is now skipped.',
  trailer: 'The bytes after the picture are now skipped.',
  'mid-frame': 'The capture is now read from the start of its first whole frame.',
  'gray-half': 'Only the lower half of the frame is now shown, as 16-bit grey.',
  'bayer-order': 'The Bayer order now puts green on the green photosites.',
  'edge-lines': 'The lines at the edges that are not image data are now cropped off.',
  'cut-short': 'The frame is cut short, so its missing part is shown as stripes.',
  range: 'The frame is now read in the range that its samples use.',
  siting: 'Chroma is now placed where it was sampled.',
  linear: 'The frame is now read as linear sensor data, which brightens its shadows.',
  dark: 'The black and white levels are now measured, instead of assumed.',
  unbalanced: 'White balance gains are now applied.',
  narrow: 'The levels now stretch the values in use from black to white.',
} satisfies Record<Exclude<FindingCode, 'dark-frame' | 'mosaic'>, string>;

/** Returns the label that says whether a finding is applied and, if not, why not. */
function statusOf({ fixes, offered, choices }: SourceModel, { code, isOverruled, sure }: ListedFinding): string {
  if (hasCode(fixes.value, code)) return 'Applied';
  if (prerequisitesOf(offered.value, code).length > 0) return 'Needs the layout fix above';
  if (choices.value.fixes.dismissed.includes(code)) return 'Undone';
  if (isOverruled) return 'Conflicts with your setting';
  return sure ? 'Not applied' : 'Not certain';
}

/** Creates a finding's row. The row is reused for as long as its code is listed, so that its button keeps the focus. */
function createRow(viewer: Viewer, code: string) {
  const { actions, comparison, frames } = viewer;
  const message = create('p', { id: `finding-${code}` });
  const status = create('strong');
  const settings = create('span');
  const button = create('button', { type: 'button' });
  const compareButton = create('button', { type: 'button', className: 'compare' }, 'Compare, magnified');
  for (const element of [button, compareButton]) element.setAttribute('aria-describedby', message.id);
  const details = create('p', { className: 'quiet' }, status, ' · ', settings);
  const item = create('li', {}, message, button, details, compareButton);
  item.dataset.code = code;
  return {
    item,
    show(model: SourceModel, finding: ListedFinding): void {
      const { evidence, settingStrings } = finding;
      const isApplied = hasCode(model.fixes.value, code);
      item.classList.toggle('applied', isApplied);
      setText(message, (isApplied && Object.hasOwn(FIXED_MESSAGES, code) && FIXED_MESSAGES[code]) || finding.message);
      message.title = isApplied ? `Without this fix: ${finding.message}` : '';
      button.hidden = details.hidden = !canBeApplied(finding);
      setText(status, statusOf(model, finding));
      setText(settings, describeSettings(settingStrings));
      setText(button, isApplied ? 'Undo' : 'Apply');
      button.onclick = () => (isApplied ? actions.undoFinding(code) : actions.applyFindings([finding]));
      // The comparison is useful only if the left side shows this fault in a picture whose layout is already correct.
      const isVisibleOnLeft =
        model !== comparison.otherSource.value && prerequisitesOf(model.offered.value, code).length === 0;
      compareButton.hidden = !evidence || isApplied || !isVisibleOnLeft;
      compareButton.onclick = () => {
        if (frames.isPlaying.value) actions.togglePlay();
        if (evidence) compareMagnified(viewer, evidence, settingStrings);
      };
    },
  };
}

/** Offers the layout findings beside an error, because they may be what makes the frame readable. */
function showRemedy({ sources, pictures, stage }: Viewer): void {
  effect(() => {
    const side = pictures.problem.value?.side;
    const model = side && sources[side].value;
    // Findings from before the last change of a setting cannot explain the error that the change caused.
    const remedies = model?.isAnalyzed.value ? model.offered.value.filter(({ isLayout }) => isLayout) : [];
    byId('remedy').hidden = remedies.length === 0;
    setText(byId('remedy-message'), remedies.map(({ message }) => message).join(' '));
    byId('apply-remedy').onclick = () => {
      model?.apply(remedies);
      stage.element.focus();
    };
  });
}

export function showFindings(viewer: Viewer): void {
  const { comparison, actions } = viewer;
  const applicable = computed(() => comparison.source.value.offered.value.filter(({ isOverruled }) => !isOverruled));
  onClick('apply-all', () => {
    actions.applyFindings(applicable.value);
    byId('findings-title').focus();
  });
  showRemedy(viewer);

  let rows = new Map<string, ReturnType<typeof createRow>>();
  effect(() => {
    const model = comparison.source.value;
    const findings = model.findings.value;
    rows = new Map(findings.map(({ code }) => [code, rows.get(code) ?? createRow(viewer, code)]));
    for (const finding of findings) rows.get(finding.code)?.show(model, finding);
    arrangeChildren(
      byId('finding-list'),
      [...rows.values()].map(({ item }) => item),
    );
    byId('findings').hidden = byId('findings-count').hidden = findings.length === 0;
    byId('apply-all').hidden = applicable.value.length < 2;
    setText(byId('findings-title'), comparison.otherSource.value ? `Findings for ${model.name}` : 'Findings');

    const applied = model.fixes.value.length;
    const offered = findings.length - applied;
    const appliedText = `${counted(applied, 'finding')} applied`;
    const more = offered > 0 ? `, ${offered} more` : '';
    setText(byId('findings-count'), applied > 0 ? appliedText + more : counted(offered, 'finding'));
    byId('findings-count').classList.toggle('warn', offered > 0);
    setText(byId('findings-said'), applied > 0 ? `The picture is shown with ${appliedText}.` : '');
  });
}
