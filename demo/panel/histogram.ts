import { detectRange } from '../../src/analysis/findings/index.js';
import { entriesInUse, histograms } from '../../src/analysis/inspect/index.js';
import { isPlaying, sideInUse, type Viewer } from '../session/session.js';
import { byId, onClick, setPressed, setText } from '../ui/dom.js';
import { paced } from '../ui/paced.js';
import { drawHistograms } from './histogram-chart.js';

/** While playing, a sample of the rows is plenty. */
const PLAYING_PIXELS = 100_000;

const HEADLINES = {
  limited: 'Looks like limited range',
  full: 'Looks like full range',
  unclear: 'Could be either range',
};

const OF_EXCERPT = {
  reduced: 'Of the reduced picture, not the sensor’s samples. Freeze for those.',
  part: 'Of the part on view. Freeze for the whole frame.',
};

/** The histogram, and what it says of the range. */
export function showHistogram(viewer: Viewer): void {
  const section = byId('histogram-section', HTMLDetailsElement);
  const canvas = byId('histogram', HTMLCanvasElement);
  const verdict = byId('verdict');
  let zooms = true;

  function update(): void {
    if (!section.open || canvas.clientWidth === 0) return;
    const reading = viewer.now.readings?.[sideInUse(viewer.now)];
    const all = reading ? histograms(reading, isPlaying(viewer.now) ? PLAYING_PIXELS : undefined) : [];
    const { excerpt } = viewer.now;
    const range = reading && !excerpt ? detectRange(reading)?.range : undefined;
    const whole = { start: 0, end: Math.max(0, ...all.map(({ counts }) => counts.length)) };
    const inUse = entriesInUse(all, reading?.plan.format.info.family === 'depth');
    drawHistograms(canvas, all, zooms ? inUse : whole, range !== undefined);
    byId('zoom-codes').hidden = inUse.end - inUse.start === whole.end;

    const spans = excerpt?.isReduced ? [] : all.map(({ name, min, max }) => `${name} ${min}–${max}`);
    setText(byId('spans'), spans.join(' · '));
    setText(verdict, excerpt ? OF_EXCERPT[excerpt.isReduced ? 'reduced' : 'part'] : range ? HEADLINES[range] : '');
    verdict.classList.toggle('warn', range !== 'unclear' && range !== reading?.plan.settings.quantization);
  }

  const schedule = paced(viewer, update);
  onClick('zoom-codes', () => {
    zooms = !zooms;
    setPressed(byId('zoom-codes'), zooms);
    schedule();
  });
  viewer.watch(['readings', 'side', 'frame'], schedule);
  section.addEventListener('toggle', schedule);
  new ResizeObserver(schedule).observe(canvas);
}
