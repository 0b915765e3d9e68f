import {
  contains,
  type Point,
  type PreparedFrame,
  type ProbedSample,
  probe,
} from '../../src/analysis/inspect/index.js';
import type { Session, Viewer } from '../session/session.js';
import { byId, create, onClick, setText } from '../ui/dom.js';
import { probeTarget } from './target.js';

/** The corner that the card keeps out of while the probe is in it. */
const CORNER = { width: 320, height: 190 };

const hex = (value: number, bits: number) => value.toString(16).padStart(Math.ceil(bits / 4), '0');

function rowOf({ name, code, bits, offsets }: ProbedSample, start: number, where: string): HTMLElement {
  const digits = bits === 32 ? [String(Number(code.toPrecision(7))), ''] : [String(code), hex(code, bits)];
  const cells = [...digits, where + offsets.map((offset) => start + offset).join(', ')];
  return create('tr', {}, create('th', { scope: 'row' }, name), ...cells.map((text) => create('td', {}, text)));
}

/** The words that hold more than their codes. Samples may share one. */
function strayWords(samples: readonly ProbedSample[]): string {
  const words = [...new Set(samples.flatMap(({ word }) => (word ? `0x${hex(word.value, word.bits)}` : [])))];
  if (words.length === 0) return '';
  return `Stored as ${words.join(', ')}: bits outside the ${samples.length > 1 ? 'codes' : 'code'} are set.`;
}

/** Of an excerpt, only a part that has the source's own samples is probed. */
function probeIn(reading: PreparedFrame, excerpt: Session['excerpt'], { x, y }: Point) {
  if (excerpt?.isReduced) return undefined;
  const { picture } = reading.plan;
  const area = excerpt?.area ?? picture;
  return probe(reading, { x: x - area.x + picture.x, y: y - area.y + picture.y });
}

/** Shows the codes, byte offsets and colour of the probe's pixel. */
export function showProbe(viewer: Viewer): void {
  const card = byId('probe');
  onClick('unpin', () => {
    viewer.set({ probe: undefined });
    byId('stage').focus();
  });

  viewer.watch(['readings', 'viewport', 'probe', 'pointer', 'split', 'comparison'], (now) => {
    const target = probeTarget(now);
    const plan = target && now.plans?.[target.side];
    const reading = target && now.readings?.[target.side];
    card.hidden = !plan || !reading || !contains(plan, target.pixel);
    if (card.hidden || !reading) return;
    const found = probeIn(reading, now.excerpt, target.pixel);

    const { pixel, at, side } = target;
    card.classList.toggle('pinned', Boolean(now.probe));
    card.classList.toggle('aside', at.x < CORNER.width && at.y > (now.viewport?.stage.height ?? 0) - CORNER.height);
    byId('unpin').hidden = !now.probe;
    setText(byId('probe-place'), `${pixel.x}, ${pixel.y}`);
    for (const id of ['probe-table', 'probe-colour']) byId(id).hidden = !found;
    if (!found) {
      setText(byId('probe-note'), 'The picture is reduced. Zoom in or freeze it for the samples.');
      setText(byId('probe-word'), '');
      byId('probe-samples').replaceChildren();
      return;
    }
    const notes = [now.compare && `${side} side`, found.interpolated && 'codes of the nearest stored row'];
    setText(byId('probe-note'), notes.filter(Boolean).join(' · '));

    const starts = now.shots?.[side]?.bufferStarts;
    const { data } = reading.frame;
    const apart = Array.isArray(data) && data.length > 1;
    setText(byId('probe-origin'), now.excerpt ? '' : starts ? 'Byte in file' : apart ? 'Plane: byte' : 'Byte in frame');
    const rows = found.samples.map((sample) =>
      rowOf(
        now.excerpt ? { ...sample, offsets: [] } : sample,
        starts?.[apart ? sample.plane : 0] ?? 0,
        apart && !starts && !now.excerpt ? `${sample.plane}: ` : '',
      ),
    );
    byId('probe-samples').replaceChildren(...rows);
    setText(byId('probe-word'), strayWords(found.samples));

    const rgb = found.rgba.slice(0, 3);
    const alpha = reading.plan.hasAlpha ? ` · alpha ${found.rgba[3]}` : '';
    setText(byId('probe-rgb'), `RGB ${rgb.join(', ')} · #${rgb.map((code) => hex(code, 8)).join('')}${alpha}`);
    byId('swatch').style.background = `rgb(${rgb.join(' ')})`;
  });
}
