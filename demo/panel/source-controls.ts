import { SETTINGS } from '../../src/settings/index.js';
import type { ChromaSiting } from '../../src/types.js';
import { switchSource } from '../session/actions.js';
import type { Session, Viewer } from '../session/session.js';
import type { SourceKind } from '../state/state.js';
import { byId, setText } from '../ui/dom.js';

function describePaste({ pasted, settings }: Session): string {
  if (!pasted) return '';
  const beaten = Object.keys(pasted).filter((name) => name in settings && settings[name] !== pasted[name]);
  const but = beaten.length > 0 ? `, but your own settings override its ${beaten.join(', ')}` : '';
  return `${pasted['pixel-format']} ${pasted['frame-width']}×${pasted['frame-height']}${but}. Clear the text to stop using it.`;
}

/** The choice of source, the scene's true siting, and what became of pasted text. */
export function showSourceControls(viewer: Viewer): void {
  const [source, siting] = [byId('source', HTMLSelectElement), byId('true-siting', HTMLSelectElement)];
  siting.append(...SETTINGS.chromaSiting.choices.map((name) => new Option(name)));
  source.addEventListener('change', () => switchSource(viewer, source.value as SourceKind));
  siting.addEventListener('change', () => viewer.set({ trueSiting: siting.value as ChromaSiting }));

  viewer.watch(['source', 'file', 'trueSiting', 'compare'], (now) => {
    source.value = now.source ?? 'scene';
    siting.value = now.trueSiting;
    const fileOption = source.querySelector('[value=file]');
    if (fileOption) setText(fileOption, now.file?.name ?? 'File');
    byId('scene-controls').hidden = now.source !== 'scene';
    byId('dial-note').hidden = !now.compare?.['chroma-siting'];
  });
  viewer.watch(['pasted', 'pasteProblem', 'settings'], (now) => {
    setText(byId('paste-result'), now.pasteProblem ?? describePaste(now));
    byId('paste-result').classList.toggle('bad', Boolean(now.pasteProblem));
  });
}
