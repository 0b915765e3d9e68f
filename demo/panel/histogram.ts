import { detectRange } from '../../src/analysis/findings/index.js';
import { binsInUse, histograms } from '../../src/analysis/inspect/index.js';
import { isPlaying, selectedSide, type Viewer } from '../session/session.js';
import { byId, onClick, setPressed, setText } from '../ui/dom.js';
import { throttle } from '../ui/throttle.js';
import { drawHistograms } from './histogram-chart.js';

/** During playback, the histogram skips rows so that it reads only about this many pixels. */
const PLAYING_SAMPLE_PIXELS = 100_000;

const RANGE_MESSAGES = {
  limited: 'Looks like limited range',
  full: 'Looks like full range',
  unclear: 'Could be either range',
};

const REDUCTION_NOTES = {
  downscaled: 'This histogram is of the reduced picture, not the sensor’s samples. Freeze the stream to see those.',
  cropped: 'This histogram covers only the visible part. Freeze the stream to cover the full frame.',
};

/** Shows the histogram, and whether the code values suggest limited or full range. */
export function showHistogram(viewer: Viewer): void {
  const section = byId('histogram-section', HTMLDetailsElement);
  const canvas = byId('histogram', HTMLCanvasElement);
  const rangeMessage = byId('verdict');
  let isZoomed = true;

  function update(): void {
    if (!section.open || canvas.clientWidth === 0) return;
    const prepared = viewer.state.preparedFrames?.[selectedSide(viewer.state)];
    const channels = prepared ? histograms(prepared, isPlaying(viewer.state) ? PLAYING_SAMPLE_PIXELS : undefined) : [];
    const { reduction } = viewer.state;
    const range = prepared && !reduction ? detectRange(prepared)?.range : undefined;
    const allBins = { start: 0, end: Math.max(0, ...channels.map(({ counts }) => counts.length)) };
    const inUse = binsInUse(channels, prepared?.plan.format.info.family === 'depth');
    drawHistograms(canvas, channels, isZoomed ? inUse : allBins, range !== undefined);
    byId('zoom-codes').hidden = inUse.end - inUse.start === allBins.end;

    const spans = reduction?.isDownscaled ? [] : channels.map(({ name, min, max }) => `${name} ${min}–${max}`);
    setText(byId('spans'), spans.join(' · '));
    if (reduction) setText(rangeMessage, REDUCTION_NOTES[reduction.isDownscaled ? 'downscaled' : 'cropped']);
    else setText(rangeMessage, range ? RANGE_MESSAGES[range] : '');
    rangeMessage.classList.toggle('warn', range !== 'unclear' && range !== prepared?.plan.settings.quantization);
  }

  const schedule = throttle(viewer, update);
  onClick('zoom-codes', () => {
    isZoomed = !isZoomed;
    setPressed(byId('zoom-codes'), isZoomed);
    schedule();
  });
  viewer.watch(['preparedFrames', 'side', 'pausedFrame'], schedule);
  section.addEventListener('toggle', schedule);
  new ResizeObserver(schedule).observe(canvas);
}
