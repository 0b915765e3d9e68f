import { compareWith } from '../session/actions.js';
import type { Session, Viewer } from '../session/session.js';
import { GAINS } from '../state/state.js';
import { byId, setPressed, setText } from './dom.js';
import { fileMenu } from './file-menu.js';

function describe({ comparison }: Session): string {
  if (!comparison || 'problem' in comparison) return comparison?.problem ?? '';
  const { psnr, maxDifference } = comparison;
  if (maxDifference === 0) return 'The pictures are identical.';
  return `PSNR ${psnr.toFixed(2)} dB · largest difference ${maxDifference}`;
}

/** Shows the split view's bar: the menu for the right side's file, and the PSNR between the two sides. */
export function showComparison(viewer: Viewer): void {
  const select = byId('compare-file', HTMLSelectElement);
  const gains = byId('gain', HTMLSelectElement);
  const menu = fileMenu(select);
  select.addEventListener('change', () => compareWith(viewer, menu.chosen()));
  gains.append(...GAINS.map((gain) => new Option(`×${gain}`, gain)));
  gains.addEventListener('change', () => viewer.set({ gain: Number(gains.value) }));

  viewer.watch(['files', 'rightFile', 'source'], ({ files = [], rightFile, source }) => {
    select.value = '';
    menu.show(files, rightFile);
    byId('compare-choice').hidden = rightFile === undefined && (source !== 'file' || files.length < 2);
  });
  viewer.watch(['rightSettings', 'gain', 'comparison'], (session) => {
    byId('comparison').hidden = !session.rightSettings;
    setPressed(byId('difference'), session.gain !== undefined);
    gains.hidden = session.gain === undefined;
    gains.value = String(session.gain);
    setText(byId('comparison-result'), describe(session));
    byId('comparison-result').classList.toggle('warn', Boolean(session.comparison && 'problem' in session.comparison));
  });
}
