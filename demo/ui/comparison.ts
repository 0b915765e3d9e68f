// The bar under a comparison: the choice of the right side's file, the PSNR, and the settings in which the sides
// differ.

import { effect } from '@preact/signals-core';
import type { Difference } from '../stage/difference.js';
import { labelOf, valueLabelOf } from '../state/labels.js';
import { GAINS } from '../state/link.js';
import type { Viewer } from '../viewer.js';
import { byId, setPressed, setText } from './dom.js';
import { fileMenu } from './file-menu.js';

function describeResult(difference: Difference | undefined): string {
  if (!difference || 'problem' in difference) return difference?.problem ?? '';
  const { psnr, maxDifference } = difference;
  if (maxDifference === 0) return 'The pictures are identical.';
  return `PSNR ${psnr.toFixed(2)} dB · largest difference ${maxDifference}`;
}

function describeSettingDifferences({ pictures }: Viewer): string {
  if (!pictures.right.value) return '';
  const { left, right } = pictures.differences.value;
  const differences = Object.entries(left).map(
    ([name, text]) =>
      `${labelOf(name)} (left ${valueLabelOf(name, text)}; right ${valueLabelOf(name, right[name] ?? '')})`,
  );
  const sentences = [
    differences.length > 0 ? `The sides differ in ${differences.join(', ')}.` : 'Both sides have the same settings.',
    pictures.right.value.sharesExposure && 'The right side uses the left side’s automatic levels and gains.',
    [pictures.left, pictures.right].some((picture) => picture.value?.prepared.presentBytes !== undefined) &&
      'A frame is cut short, so the figures include the stripes that stand for its missing part.',
  ];
  return sentences.filter(Boolean).join(' ');
}

export function showComparison(viewer: Viewer): void {
  const { sources, comparison, difference, pictures } = viewer;
  const select = byId('compare-file', HTMLSelectElement);
  const gains = byId('gain', HTMLSelectElement);
  const menu = fileMenu(select);
  select.addEventListener('change', () => comparison.open({ file: menu.chosen() }));
  gains.append(...GAINS.map((gain) => new Option(`×${gain}`, gain)));
  gains.addEventListener('change', () => comparison.setGain(Number(gains.value)));

  effect(() => {
    const { kind, source } = sources.left.value;
    select.value = '';
    menu.show(sources.files.value, sources.right.value?.name);
    byId('compare-choice').hidden = !sources.right.value && (kind !== 'file' || Boolean(source.value?.live));
  });
  effect(() => {
    const gain = comparison.gain.value;
    byId('comparison').hidden = !comparison.isOn.value;
    setPressed(byId('split'), comparison.isOn.value);
    setPressed(byId('difference'), gain !== undefined);
    gains.hidden = gain === undefined;
    gains.value = String(gain);
  });
  effect(() => {
    const result = difference.result.value;
    setText(byId('comparison-result'), describeResult(result));
    byId('comparison-result').classList.toggle('warn', result !== undefined && 'problem' in result);
  });
  effect(() => {
    setText(byId('comparison-settings'), describeSettingDifferences(viewer));
    // Two views of one source are meant to differ in a setting, whereas between two files that may mislead.
    const mayMislead = comparison.otherSource.value && Object.keys(pictures.differences.value.left).length > 0;
    byId('comparison-settings').className = mayMislead ? 'warn' : 'quiet';
  });
}
