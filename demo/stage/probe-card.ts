// The probe's card, which shows the code values, byte offsets and colour of one pixel.

import {
  contains,
  type FramePoint,
  type PreparedFrame,
  type ProbedSample,
  probe,
} from '../../src/analysis/inspect/index.js';
import type { Session, Viewer } from '../session/session.js';
import { byId, create, onClick, setText } from '../ui/dom.js';
import { probeTarget } from './hit-test.js';

/** The card's usual corner of the stage, in CSS pixels. The card moves aside while the probe is in this area. */
const CARD_CORNER = { width: 320, height: 190 };

const hex = (value: number, bits: number) => value.toString(16).padStart(Math.ceil(bits / 4), '0');

function rowOf({ name, code, bits, offsets }: ProbedSample, start: number, planePrefix: string): HTMLElement {
  const digits = bits === 32 ? [String(Number(code.toPrecision(7))), ''] : [String(code), hex(code, bits)];
  const cells = [...digits, planePrefix + offsets.map((offset) => start + offset).join(', ')];
  return create('tr', {}, create('th', { scope: 'row' }, name), ...cells.map((text) => create('td', {}, text)));
}

/** Describes the stored words that have bits set outside their code values. Several samples may share a word. */
function describeStrayBits(samples: readonly ProbedSample[]): string {
  const words = [...new Set(samples.flatMap(({ word }) => (word ? `0x${hex(word.value, word.bits)}` : [])))];
  if (words.length === 0) return '';
  return `Stored as ${words.join(', ')}: bits outside the ${samples.length > 1 ? 'codes' : 'code'} are set.`;
}

/** Probes a pixel of the full picture. A downscaled frame gives no result, because it lacks the original samples. */
function probePixel(prepared: PreparedFrame, reduction: Session['reduction'], { x, y }: FramePoint) {
  if (reduction?.isDownscaled) return undefined;
  const { picture } = prepared.plan;
  const area = reduction?.area ?? picture;
  return probe(prepared, { x: x - area.x + picture.x, y: y - area.y + picture.y });
}

export function showProbe(viewer: Viewer): void {
  const card = byId('probe');
  onClick('unpin', () => {
    viewer.set({ probe: undefined });
    byId('stage').focus();
  });

  viewer.watch(['preparedFrames', 'viewport', 'probe', 'pointer', 'split', 'comparison'], (session) => {
    const target = probeTarget(session);
    const plan = target && session.plans?.[target.side];
    const prepared = target && session.preparedFrames?.[target.side];
    card.hidden = !plan || !prepared || !contains(plan, target.pixel);
    if (card.hidden || !prepared) return;
    const result = probePixel(prepared, session.reduction, target.pixel);

    const { pixel, stagePoint, side } = target;
    card.classList.toggle('pinned', Boolean(session.probe));
    card.classList.toggle(
      'aside',
      stagePoint.x < CARD_CORNER.width && stagePoint.y > (session.viewport?.stage.height ?? 0) - CARD_CORNER.height,
    );
    byId('unpin').hidden = !session.probe;
    setText(byId('probe-place'), `${pixel.x}, ${pixel.y}`);
    for (const id of ['probe-table', 'probe-colour']) byId(id).hidden = !result;
    if (!result) {
      setText(byId('probe-note'), 'The picture is reduced. Zoom in or freeze it to see the original samples.');
      setText(byId('probe-word'), '');
      byId('probe-samples').replaceChildren();
      return;
    }
    const notes = [session.rightSettings && `${side} side`, result.interpolated && 'codes of the nearest stored row'];
    setText(byId('probe-note'), notes.filter(Boolean).join(' · '));

    const bufferStarts = session.shownFrames?.[side]?.bufferStarts;
    const { data } = prepared.frame;
    const hasSeparatePlanes = Array.isArray(data) && data.length > 1;
    let offsetHeading = hasSeparatePlanes ? 'Plane: byte' : 'Byte in frame';
    if (bufferStarts) offsetHeading = 'Byte in file';
    setText(byId('probe-origin'), session.reduction ? '' : offsetHeading);
    const rows = result.samples.map((sample) =>
      rowOf(
        session.reduction ? { ...sample, offsets: [] } : sample,
        bufferStarts?.[hasSeparatePlanes ? sample.plane : 0] ?? 0,
        hasSeparatePlanes && !bufferStarts && !session.reduction ? `${sample.plane}: ` : '',
      ),
    );
    byId('probe-samples').replaceChildren(...rows);
    setText(byId('probe-word'), describeStrayBits(result.samples));

    const rgb = result.rgba.slice(0, 3);
    const alpha = prepared.plan.hasAlpha ? ` · alpha ${result.rgba[3]}` : '';
    setText(byId('probe-rgb'), `RGB ${rgb.join(', ')} · #${rgb.map((code) => hex(code, 8)).join('')}${alpha}`);
    byId('swatch').style.background = `rgb(${rgb.join(' ')})`;
  });
}
