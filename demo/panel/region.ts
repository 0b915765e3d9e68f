// The panel's section for the marked region: its coordinates, and each channel's statistics on each side.

import { effect } from '@preact/signals-core';
import { clipToPicture, type Statistics, statistics } from '../../src/analysis/inspect/index.js';
import type { Rect } from '../../src/geometry.js';
import type { Picture } from '../session/picture.js';
import { parseRegion, printRegion } from '../state/url-codec.js';
import { byId, onClick, onEntry, setText, tableRow } from '../ui/dom.js';
import { throttledEffect } from '../ui/throttle.js';
import type { Viewer } from '../viewer.js';

function cellsOf({ min, max, mean, deviation, count }: Statistics, isFloat: boolean): string[] {
  const [limitDigits, meanDigits] = isFloat ? [3, 4] : [0, 2];
  const cells = [
    min.toFixed(limitDigits),
    max.toFixed(limitDigits),
    mean.toFixed(meanDigits),
    deviation.toFixed(meanDigits),
  ];
  return cells.map((text) => (count ? text : '–'));
}

/** Returns one side's table rows and its note. `label` names the side in a comparison, and is otherwise empty. */
function describe({ prepared, reduction }: Picture, marked: Rect, label: string) {
  if (reduction) return { rows: [], note: 'The stream is sending reduced frames. Pause it to get statistics.' };
  const prefix = label && `${label}: `;
  const region = clipToPicture(prepared.plan, marked);
  if (!region) return { rows: [], note: `${prefix}The region is outside the picture.` };
  const channels = statistics(prepared, region);
  const isFloat = Boolean(prepared.plan.format.components[0].plane.packing.float);
  const invalidCount = channels[0]?.noReading;
  const missingCount = channels.reduce((total, { missing = 0 }) => total + missing, 0);
  const notes = [
    `${region.width}×${region.height} pixels, in ${isFloat ? 'metres' : 'code values'}`,
    invalidCount !== undefined && `${invalidCount} with no reading`,
    missingCount > 0 && `${missingCount} samples are not in the file, and are left out`,
  ];
  return {
    rows: channels.map((channel) => tableRow(`${label} ${channel.name}`.trim(), cellsOf(channel, isFloat))),
    note: prefix + notes.filter(Boolean).join(' · '),
  };
}

export function showRegion({ view, pictures, frames, stage }: Viewer): void {
  const input = byId('region-box', HTMLInputElement);
  function finish(region: Rect | undefined): void {
    view.markRegion(region);
    view.selectTool(undefined);
  }
  onEntry(input, byId('region-problem'), (text) => finish(text.trim() ? parseRegion(text) : undefined));
  input.addEventListener('keydown', ({ key }) => key === 'Escape' && view.selectTool(undefined));
  onClick('clear-region', () => {
    finish(undefined);
    stage.element.focus();
  });

  effect(() => {
    const region = view.region.value;
    byId('region').hidden = !region && view.tool.value !== 'region';
    input.value = region ? printRegion(region) : '';
    setText(byId('region-problem'), '');
  });

  throttledEffect(
    frames.isPlaying,
    () => ({ region: view.region.value, left: pictures.left.value, right: pictures.right.value }),
    ({ region, left, right }) => {
      const sides = Object.entries(right ? { Left: left, Right: right } : { '': left });
      const results = sides.flatMap(([label, picture]) => (picture && region ? describe(picture, region, label) : []));
      const rows = results.flatMap((result) => result.rows);
      byId('region-table').hidden = rows.length === 0;
      byId('region-rows').replaceChildren(...rows);
      setText(byId('region-note'), results.map(({ note }) => note).join('\n'));
    },
  );
}
