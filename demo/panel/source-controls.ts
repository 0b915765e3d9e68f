import { SETTINGS } from '../../src/settings/index.js';
import type { ChromaSiting } from '../../src/types.js';
import { switchSource } from '../session/saved-sources.js';
import type { Session, Viewer } from '../session/session.js';
import type { SourceKind } from '../state/state.js';
import { byId, setText } from '../ui/dom.js';
import { fileMenu } from '../ui/file-menu.js';

function describePaste({ pasted, settings }: Session): string {
  if (!pasted) return '';
  const overridden = Object.keys(pasted).filter((name) => name in settings && settings[name] !== pasted[name]);
  const overrideNote = overridden.length > 0 ? `, but your own settings override its ${overridden.join(', ')}` : '';
  const format = `${pasted['pixel-format']} ${pasted['frame-width']}×${pasted['frame-height']}`;
  return `${format}${overrideNote}. Clear the text to stop using it.`;
}

/** Shows the source menu, the test scene's true siting, and the result of parsing pasted v4l2-ctl output. */
export function showSourceControls(viewer: Viewer): void {
  const source = byId('source', HTMLSelectElement);
  const siting = byId('true-siting', HTMLSelectElement);
  siting.append(...SETTINGS.chromaSiting.choices.map((name) => new Option(name)));
  const menu = fileMenu(source);
  source.addEventListener('change', () => switchSource(viewer, source.value as SourceKind, menu.chosen() || undefined));
  siting.addEventListener('change', () => viewer.set({ trueSiting: siting.value as ChromaSiting }));

  viewer.watch(['source', 'file', 'files', 'trueSiting', 'rightSettings'], (session) => {
    menu.show(session.files, session.source === 'file' || !session.files?.length ? (session.file ?? '') : undefined);
    if (session.source !== 'file') source.value = session.source ?? 'scene';
    siting.value = session.trueSiting;
    byId('scene-controls').hidden = session.source !== 'scene';
    byId('dial-note').hidden = !session.rightSettings?.['chroma-siting'];
  });
  viewer.watch(['pasted', 'pasteProblem', 'settings'], (session) => {
    setText(byId('paste-result'), session.pasteProblem ?? describePaste(session));
    byId('paste-result').classList.toggle('bad', Boolean(session.pasteProblem));
  });
}
