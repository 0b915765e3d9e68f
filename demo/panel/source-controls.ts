import { SETTINGS } from '../../src/settings/index.js';
import type { ChromaSiting } from '../../src/types.js';
import { switchSource } from '../session/memory.js';
import type { Session, Viewer } from '../session/session.js';
import type { SourceKind } from '../state/state.js';
import { byId, setText } from '../ui/dom.js';
import { fileMenu } from '../ui/file-menu.js';

function describePaste({ pasted, settings }: Session): string {
  if (!pasted) return '';
  const beaten = Object.keys(pasted).filter((name) => name in settings && settings[name] !== pasted[name]);
  const but = beaten.length > 0 ? `, but your own settings override its ${beaten.join(', ')}` : '';
  return `${pasted['pixel-format']} ${pasted['frame-width']}×${pasted['frame-height']}${but}. Clear the text to stop using it.`;
}

/** The choice of source, the scene's true siting, and what became of pasted text. */
export function showSourceControls(viewer: Viewer): void {
  const source = byId('source', HTMLSelectElement);
  const siting = byId('true-siting', HTMLSelectElement);
  siting.append(...SETTINGS.chromaSiting.choices.map((name) => new Option(name)));
  const menu = fileMenu(source);
  source.addEventListener('change', () => switchSource(viewer, source.value as SourceKind, menu.chosen() || undefined));
  siting.addEventListener('change', () => viewer.set({ trueSiting: siting.value as ChromaSiting }));

  viewer.watch(['source', 'file', 'files', 'trueSiting', 'compare'], (now) => {
    menu.show(now.files, now.source === 'file' || !now.files?.length ? (now.file ?? '') : undefined);
    if (now.source !== 'file') source.value = now.source ?? 'scene';
    siting.value = now.trueSiting;
    byId('scene-controls').hidden = now.source !== 'scene';
    byId('dial-note').hidden = !now.compare?.['chroma-siting'];
  });
  viewer.watch(['pasted', 'pasteProblem', 'settings'], (now) => {
    setText(byId('paste-result'), now.pasteProblem ?? describePaste(now));
    byId('paste-result').classList.toggle('bad', Boolean(now.pasteProblem));
  });
}
