// The panel's first section: the source menu, the test scene's true siting, and the box for v4l2-ctl's output.

import { effect } from '@preact/signals-core';
import { SETTINGS } from '../../src/settings/index.js';
import type { ChromaSiting } from '../../src/types.js';
import type { SourceModel } from '../session/source-model.js';
import { labelOf } from '../state/labels.js';
import type { SourceKind } from '../state/link.js';
import { byId, setText } from '../ui/dom.js';
import { fileMenu } from '../ui/file-menu.js';
import type { Viewer } from '../viewer.js';

function describePaste({ pasted, choices }: SourceModel): string {
  const { settings, problem = '' } = pasted.value;
  if (!settings) return problem;
  const { typed } = choices.value;
  const overridden = Object.keys(settings).filter((name) => name in typed && typed[name] !== settings[name]);
  const overrideNote =
    overridden.length > 0 ? `, but your own settings override its ${overridden.map(labelOf).join(', ')}` : '';
  const format = `${settings['pixel-format']} ${settings['frame-width']}×${settings['frame-height']}`;
  return `${format}${overrideNote}. Clear the text to stop using it.`;
}

export function showSourceControls({ sources, comparison, actions }: Viewer): void {
  const select = byId('source', HTMLSelectElement);
  const siting = byId('true-siting', HTMLSelectElement);
  const textArea = byId('format-text', HTMLTextAreaElement);
  const menu = fileMenu(select);
  siting.append(...SETTINGS.chromaSiting.choices.map((name) => new Option(name)));
  select.addEventListener('change', () => actions.selectSource(select.value as SourceKind, menu.chosen() || undefined));
  siting.addEventListener('change', () => sources.setTrueSiting(siting.value as ChromaSiting));
  textArea.addEventListener('input', () => actions.paste(textArea.value));

  effect(() => {
    const { kind, name } = sources.left.value;
    menu.show(sources.files.value, kind === 'file' ? (name ?? '') : undefined);
    if (kind !== 'file') select.value = kind;
    siting.value = sources.trueSiting.value;
    byId('scene-controls').hidden = kind !== 'scene';
    byId('dial-note').hidden = !comparison.overrides.value['chroma-siting'];
  });
  effect(() => {
    const model = comparison.source.value;
    const { pastedText } = model.choices.value;
    const statesItsFormat = model.kind !== 'file' || model.source.value?.live || model.source.value?.file?.hasHeader;
    byId('paste').hidden = Boolean(statesItsFormat) && !pastedText;
    if (textArea.value !== pastedText) textArea.value = pastedText;
    setText(byId('paste-result'), describePaste(model));
    byId('paste-result').classList.toggle('bad', Boolean(model.pasted.value.problem));
  });
}
