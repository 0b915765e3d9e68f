import { clipToPicture, type Statistics, statistics } from '../../src/analysis/inspect/index.js';
import { messageOf, type Session, selectedSide, type Viewer } from '../session/session.js';
import { parseRegion, printRegion } from '../state/url-codec.js';
import { byId, create, onClick, setText } from '../ui/dom.js';
import { throttle } from '../ui/throttle.js';

function rowOf({ name, min, max, mean, deviation, count }: Statistics, isFloat: boolean): HTMLElement {
  const [minMaxDigits, meanDigits] = isFloat ? [3, 4] : [0, 2];
  const cells = [
    min.toFixed(minMaxDigits),
    max.toFixed(minMaxDigits),
    mean.toFixed(meanDigits),
    deviation.toFixed(meanDigits),
  ];
  return create(
    'tr',
    {},
    create('th', { scope: 'row' }, name),
    ...cells.map((text) => create('td', {}, count ? text : '–')),
  );
}

function describe(session: Session): { rows?: HTMLElement[]; note: string } {
  const side = selectedSide(session);
  const prepared = session.preparedFrames?.[side];
  if (!session.region || !prepared) return { note: '' };
  if (session.reduction) return { note: 'The stream is sending reduced frames. Freeze it to get statistics.' };
  const region = clipToPicture(prepared.plan, session.region);
  if (!region) return { note: 'The region is outside the picture.' };
  const channels = statistics(prepared, region);
  const isFloat = Boolean(prepared.plan.format.components[0].plane.packing.float);
  const invalidCount = channels[0]?.noReading;
  const notes = [
    `${region.width}×${region.height} pixels, in ${isFloat ? 'metres' : 'codes'}`,
    invalidCount !== undefined && `${invalidCount} with no reading`,
    session.rightSettings && `${side} side`,
  ];
  return { rows: channels.map((channel) => rowOf(channel, isFloat)), note: notes.filter(Boolean).join(' · ') };
}

/** Shows each channel's statistics for the marked region, and lets the user type a region's coordinates. */
export function showRegion(viewer: Viewer): void {
  const input = byId('region-box', HTMLInputElement);
  const showProblem = (reason: string) => setText(byId('region-problem'), reason);

  input.addEventListener('change', () => {
    try {
      viewer.set({ region: input.value.trim() ? parseRegion(input.value) : undefined, tool: undefined });
    } catch (error) {
      showProblem(messageOf(error));
    }
  });
  onClick('clear-region', () => {
    viewer.set({ region: undefined, tool: undefined });
    byId('stage').focus();
  });

  const update = throttle(viewer, () => {
    const { rows = [], note } = describe(viewer.state);
    byId('region-table').hidden = rows.length === 0;
    byId('region-rows').replaceChildren(...rows);
    setText(byId('region-note'), note);
  });
  viewer.watch(['region', 'preparedFrames', 'side'], update);
  viewer.watch(['region', 'tool'], ({ region, tool }) => {
    byId('region').hidden = !region && tool !== 'region';
    input.value = region ? printRegion(region) : '';
    showProblem('');
  });
}
