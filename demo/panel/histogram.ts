import { histograms, judgeRange } from '../../src/inspect/index.js';
import { isPlaying, type Viewer } from '../session/session.js';
import { byId, onClick, setText } from '../ui/dom.js';
import { drawHistograms } from './histogram-chart.js';
import { setSetting, sideInUse } from './settings.js';

/** While playing, a sample of the rows a few times a second is plenty. */
const PLAYING = { pixels: 100_000, intervalMs: 250 };

const HEADLINES = {
  limited: 'Looks like limited range',
  full: 'Looks like full range',
  unclear: 'Could be either range',
};

/** The histogram, and what it says of the range. */
export function showHistogram(viewer: Viewer): void {
  const section = byId('histogram-section', HTMLDetailsElement);
  const canvas = byId('histogram', HTMLCanvasElement);
  const [verdict, button] = [byId('verdict'), byId('use-range', HTMLButtonElement)];
  let timer = 0;

  function update(): void {
    timer = 0;
    if (!section.open || canvas.clientWidth === 0) return;
    const reading = viewer.now.readings?.[sideInUse(viewer.now)];
    const all = reading ? histograms(reading, isPlaying(viewer.now) ? PLAYING.pixels : undefined) : [];
    const model = reading?.plan.format.model;
    const judged = model === 'rgb' || model === 'hsv' ? all : all.slice(0, 1);
    // A sensor's codes, distances and hues have no limited range to look for.
    const ranged =
      model !== 'bayer' &&
      model !== 'hsv' &&
      reading?.plan.format.info.family !== 'depth' &&
      all.length > 0 &&
      all.every(({ bits }) => bits >= 8);
    drawHistograms(canvas, all, ranged);

    const spans = all.map(({ name, min, max }) => `${name} ${min}–${max}`).join(' · ');
    const range = judgeRange(judged);
    const differs = ranged && range !== 'unclear' && range !== reading?.plan.settings.quantization;
    setText(byId('spans'), spans);
    setText(verdict, ranged ? HEADLINES[range] : '');
    verdict.classList.toggle('warn', differs);
    button.hidden = !differs;
    button.value = range;
    setText(button, `Read as ${range}`);
  }

  const schedule = () => {
    if (timer === 0) timer = window.setTimeout(update, isPlaying(viewer.now) ? PLAYING.intervalMs : 0);
  };
  onClick('use-range', () => setSetting(viewer, 'quantization', button.value));
  viewer.watch(['readings', 'side', 'frame'], schedule);
  section.addEventListener('toggle', schedule);
  new ResizeObserver(schedule).observe(canvas);
}
