import { effect, signal } from '@preact/signals-core';
import { detectRange } from '../../src/analysis/findings/index.js';
import { binsInUse, histograms } from '../../src/analysis/inspect/index.js';
import type { Picture } from '../session/picture.js';
import { byId, onClick, setPressed, setText } from '../ui/dom.js';
import { throttledEffect } from '../ui/throttle.js';
import type { Viewer } from '../viewer.js';
import { drawHistograms } from './histogram-chart.js';

/** During playback, the histogram skips rows so that it reads only about this many pixels. */
const PLAYING_SAMPLE_PIXELS = 100_000;

const RANGE_MESSAGES = {
  limited: 'Looks like limited range',
  full: 'Looks like full range',
  unclear: 'Could be either range',
};

/** Explains why the histogram does not cover the full frame, if it does not. */
function coverageNote({ reduction, prepared }: Picture): string | undefined {
  if (prepared.presentBytes !== undefined) return 'The frame is cut short. Only the samples in the file are counted.';
  if (!reduction) return undefined;
  return reduction.isDownscaled
    ? 'This histogram is of the reduced picture, not the sensor’s samples. Pause the stream to see those.'
    : 'This histogram covers only the visible part. Pause the stream to cover the full frame.';
}

function update(canvas: HTMLCanvasElement, picture: Picture | undefined, isPlaying: boolean, isZoomed: boolean): void {
  const prepared = picture?.prepared;
  const channels = prepared ? histograms(prepared, isPlaying ? PLAYING_SAMPLE_PIXELS : undefined) : [];
  const note = picture && coverageNote(picture);
  const range = prepared && !note ? detectRange(prepared)?.range : undefined;
  const allBins = { start: 0, end: Math.max(0, ...channels.map(({ counts }) => counts.length)) };
  const inUse = binsInUse(channels, prepared?.plan.format.info.family === 'depth');
  drawHistograms(canvas, channels, isZoomed ? inUse : allBins, range !== undefined);
  byId('zoom-codes').hidden = inUse.end - inUse.start === allBins.end;
  setPressed(byId('zoom-codes'), isZoomed);

  const spans = channels.map(({ name, min, max }) => (max < 0 ? `${name} not in the file` : `${name} ${min}–${max}`));
  setText(byId('spans'), picture?.reduction?.isDownscaled ? '' : spans.join(' · '));
  setText(byId('verdict'), note ?? (range ? RANGE_MESSAGES[range] : ''));
  byId('verdict').classList.toggle('warn', range !== 'unclear' && range !== prepared?.plan.settings.quantization);
}

/** Shows the histogram, and whether the code values suggest limited or full range. */
export function showHistogram({ sources, pictures, frames, comparison }: Viewer): void {
  const section = byId('histogram-section', HTMLDetailsElement);
  const canvas = byId('histogram', HTMLCanvasElement);
  const isZoomed = signal(true);
  onClick('zoom-codes', () => {
    isZoomed.value = !isZoomed.value;
  });
  const visibleWidth = signal(0);
  function measure(): void {
    visibleWidth.value = section.open ? canvas.clientWidth : 0;
  }
  section.addEventListener('toggle', measure);
  new ResizeObserver(measure).observe(canvas);

  effect(() => {
    section.hidden = sources.isWaitingForFile.value;
    setText(
      byId('histogram-title'),
      comparison.isOn.value ? `Histogram of the ${comparison.side.value} side` : 'Histogram',
    );
  });
  throttledEffect(
    frames.isPlaying,
    () => ({
      picture: pictures.selected.value,
      isPlaying: frames.isPlaying.value,
      zoomed: isZoomed.value,
      width: visibleWidth.value,
    }),
    ({ picture, isPlaying, zoomed, width }) => width > 0 && update(canvas, picture, isPlaying, zoomed),
  );
}
