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

/** The bar of the split view: what is on the right, and how far it is from the left. */
export function showComparison(viewer: Viewer): void {
  const select = byId('compare-file', HTMLSelectElement);
  const gains = byId('gain', HTMLSelectElement);
  const menu = fileMenu(select);
  select.addEventListener('change', () => compareWith(viewer, menu.chosen()));
  gains.append(...GAINS.map((gain) => new Option(`×${gain}`, gain)));
  gains.addEventListener('change', () => viewer.set({ gain: Number(gains.value) }));

  viewer.watch(['files', 'compareFile', 'source'], ({ files = [], compareFile, source }) => {
    select.value = '';
    menu.show(files, compareFile);
    byId('compare-choice').hidden = compareFile === undefined && (source !== 'file' || files.length < 2);
  });
  viewer.watch(['compare', 'gain', 'comparison'], (now) => {
    byId('comparison').hidden = !now.compare;
    setPressed(byId('difference'), now.gain !== undefined);
    gains.hidden = now.gain === undefined;
    gains.value = String(now.gain);
    setText(byId('comparison-result'), describe(now));
    byId('comparison-result').classList.toggle('warn', Boolean(now.comparison && 'problem' in now.comparison));
  });
}
