import { clipToPicture, type Statistics, statistics } from '../../src/analysis/inspect/index.js';
import { messageOf, type Session, sideInUse, type Viewer } from '../session/session.js';
import { parseRegion, printRegion } from '../state/url-codec.js';
import { byId, create, onClick, setText } from '../ui/dom.js';
import { paced } from '../ui/paced.js';

function rowOf({ name, min, max, mean, deviation, count }: Statistics, isFloat: boolean): HTMLElement {
  const [ends, means] = isFloat ? [3, 4] : [0, 2];
  const cells = [min.toFixed(ends), max.toFixed(ends), mean.toFixed(means), deviation.toFixed(means)];
  return create(
    'tr',
    {},
    create('th', { scope: 'row' }, name),
    ...cells.map((text) => create('td', {}, count ? text : '–')),
  );
}

function describe(now: Session): { rows?: HTMLElement[]; note: string } {
  const side = sideInUse(now);
  const reading = now.readings?.[side];
  if (!now.region || !reading) return { note: '' };
  if (now.excerpt) return { note: 'The link brings less than the whole frame. Freeze it for statistics.' };
  const part = clipToPicture(reading.plan, now.region);
  if (!part) return { note: 'The region is outside the picture.' };
  const all = statistics(reading, part);
  const isFloat = Boolean(reading.plan.format.components[0].plane.packing.float);
  const missing = all[0]?.noReading;
  const notes = [
    `${part.width}×${part.height} pixels, in ${isFloat ? 'metres' : 'codes'}`,
    missing !== undefined && `${missing} with no reading`,
    now.compare && `${side} side`,
  ];
  return { rows: all.map((each) => rowOf(each, isFloat)), note: notes.filter(Boolean).join(' · ') };
}

/** Shows each channel's statistics in the region, and takes a region that is typed. */
export function showRegion(viewer: Viewer): void {
  const input = byId('region-box', HTMLInputElement);
  const refuse = (reason: string) => setText(byId('region-problem'), reason);

  input.addEventListener('change', () => {
    try {
      viewer.set({ region: input.value.trim() ? parseRegion(input.value) : undefined, tool: undefined });
    } catch (error) {
      refuse(messageOf(error));
    }
  });
  onClick('clear-region', () => {
    viewer.set({ region: undefined, tool: undefined });
    byId('stage').focus();
  });

  const update = paced(viewer, () => {
    const { rows = [], note } = describe(viewer.now);
    byId('region-table').hidden = rows.length === 0;
    byId('region-rows').replaceChildren(...rows);
    setText(byId('region-note'), note);
  });
  viewer.watch(['region', 'readings', 'side'], update);
  viewer.watch(['region', 'tool'], ({ region, tool }) => {
    byId('region').hidden = !region && tool !== 'region';
    input.value = region ? printRegion(region) : '';
    refuse('');
  });
}
