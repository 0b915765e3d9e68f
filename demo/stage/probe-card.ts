// The probe's card, which shows the code values, byte offsets and colour of one pixel.

import { effect } from '@preact/signals-core';
import {
  contains,
  type FramePoint,
  type PixelProbe,
  type ProbedSample,
  probe,
} from '../../src/analysis/inspect/index.js';
import type { Size } from '../../src/geometry.js';
import type { Picture } from '../session/picture.js';
import { parseProbe } from '../state/url-codec.js';
import { byId, onClick, onEntry, setText, tableRow } from '../ui/dom.js';
import type { Viewer } from '../viewer.js';
import { pinProbe } from './view-actions.js';

/** The card moves to another corner when the probed pixel comes this close to it, in CSS pixels. */
const CLEARANCE = 16;
const MARGIN = 10;

/** Puts the card in the first corner of the stage that is clear of `point`, or else in the one farthest from it. */
function placeAwayFrom(point: FramePoint, card: HTMLElement, stage: Size): void {
  const { offsetWidth: width, offsetHeight: height } = card;
  const xs = [MARGIN, stage.width - MARGIN - width];
  const corners = [stage.height - MARGIN - height, MARGIN].flatMap((y) => xs.map((x) => ({ x, y })));
  const gapOf = ({ x, y }: FramePoint) =>
    Math.min(Math.max(x - point.x, point.x - x - width, y - point.y, point.y - y - height), CLEARANCE);
  const { x, y } = corners.reduce((best, corner) => (gapOf(corner) > gapOf(best) ? corner : best));
  card.style.left = `${x}px`;
  card.style.top = `${y}px`;
}

const hex = (value: number, bits: number) => value.toString(16).padStart(Math.ceil(bits / 4), '0');

/** Describes the stored words that have bits set outside their code values. Several samples may share a word. */
function describeStrayBits(samples: readonly ProbedSample[]): string {
  const words = [...new Set(samples.flatMap(({ word }) => (word ? `0x${hex(word.value, word.bits)}` : [])))];
  if (words.length === 0) return '';
  return `Stored as ${words.join(', ')}: bits outside the ${samples.length > 1 ? 'codes' : 'code'} are set.`;
}

/** Probes a pixel of the full picture. If there is no result, this returns the reason. */
function probePixel({ prepared, plan, reduction }: Picture, pixel: FramePoint): PixelProbe | string {
  if (!contains(plan, pixel)) return 'This pixel is outside the picture.';
  const { picture } = prepared.plan;
  const area = reduction?.area ?? picture;
  const point = { x: pixel.x - area.x + picture.x, y: pixel.y - area.y + picture.y };
  const result = !reduction?.isDownscaled && probe(prepared, point);
  return result || 'The picture is reduced. Zoom in or pause to see the original samples.';
}

function showSamples({ sourceFrame: { bufferStarts }, prepared, reduction }: Picture, samples: ProbedSample[]): void {
  const { data } = prepared.frame;
  const hasSeparatePlanes = Array.isArray(data) && data.length > 1;
  const headingInMemory = hasSeparatePlanes ? 'Plane: byte' : 'Byte in frame';
  const heading = bufferStarts ? 'Byte in file' : headingInMemory;
  setText(byId('probe-origin'), reduction ? '' : heading);

  const rows = samples.map(({ name, code, bits, plane, offsets }) => {
    if (code === undefined) return tableRow(name, ['–', '–', 'Not in the file']);
    const start = bufferStarts?.[hasSeparatePlanes ? plane : 0] ?? 0;
    const prefix = hasSeparatePlanes && !bufferStarts ? `${plane}: ` : '';
    const position = reduction ? '' : prefix + offsets.map((offset) => start + offset).join(', ');
    const digits = bits === 32 ? [String(Number(code.toPrecision(7))), ''] : [String(code), hex(code, bits)];
    return tableRow(name, [...digits, position]);
  });
  byId('probe-samples').replaceChildren(...rows);
  byId('probe-table').hidden = rows.length === 0;
  setText(byId('probe-word'), describeStrayBits(samples));
}

function showColour({ plan }: Picture, rgba: number[] | undefined): void {
  const rgb = rgba?.slice(0, 3);
  byId('probe-colour').hidden = !rgb;
  const alpha = plan.hasAlpha ? ` · alpha ${rgba?.[3]}` : '';
  setText(byId('probe-rgb'), rgb ? `RGB ${rgb.join(', ')} · #${rgb.map((code) => hex(code, 8)).join('')}${alpha}` : '');
  byId('swatch').style.background = rgb ? `rgb(${rgb.join(' ')})` : '';
}

export function showProbe(viewer: Viewer): void {
  const { view, pictures, comparison, stage } = viewer;
  const card = byId('probe');
  const input = byId('probe-box', HTMLInputElement);
  onEntry(input, byId('probe-problem'), (text) => pinProbe(viewer, parseProbe(text)));
  onClick('unpin', () => {
    view.pinProbe(undefined);
    stage.element.focus();
  });

  effect(() => {
    const pinned = view.probe.value;
    card.classList.toggle('pinned', Boolean(pinned));
    byId('probe-place').hidden = Boolean(pinned);
    byId('pinned-probe').hidden = !pinned;
    input.value = pinned ? `${pinned.x}, ${pinned.y}` : '';
    setText(byId('probe-problem'), '');
  });

  effect(() => {
    const target = stage.probeTarget.value;
    const picture = target && pictures[target.side].value;
    card.hidden = !picture || !(view.probe.value || contains(picture.plan, target.pixel));
    if (card.hidden || !picture) return;
    const { pixel, stagePoint, side } = target;
    const result = probePixel(picture, pixel);
    const { samples = [], rgba, interpolated } = typeof result === 'string' ? ({} as Partial<PixelProbe>) : result;
    const notes = [comparison.isOn.value && `${side} side`, interpolated && 'codes of the nearest stored row'];
    setText(byId('probe-place'), `${pixel.x}, ${pixel.y}`);
    setText(byId('probe-note'), typeof result === 'string' ? result : notes.filter(Boolean).join(' · '));
    showSamples(picture, samples);
    showColour(picture, rgba);
    placeAwayFrom(stagePoint, card, stage.size.value);
  });
}
