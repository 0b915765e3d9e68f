import { createRenderer, type Renderer } from '../src/index.js';
import { assumedSiting, backend, chromaFilter, find, input, select, showControls } from './controls.js';
import { DIAL_DETAIL } from './scene/dial.js';
import { openSource, type Source } from './sources.js';

const FRAME_RATE = 30;

const form = find('form', HTMLFormElement);
const status = find('#status', HTMLElement);
const error = find('#error', HTMLElement);
const loupe = find('#loupe', HTMLCanvasElement);
[, , loupe.width, loupe.height] = DIAL_DETAIL;

let output: { wanted: string; renderer: Renderer } | undefined;
let source: Source | undefined;
let frameNumber = 0;
let updates = Promise.resolve();

function fail(cause: unknown): void {
  source = undefined;
  find('canvas', HTMLCanvasElement).hidden = true;
  loupe.hidden = true;
  status.textContent = '';
  error.textContent = cause instanceof Error ? cause.message : String(cause);
}

function draw(): void {
  if (!source || !output) return;
  try {
    const frame = source.frameAt(frameNumber / FRAME_RATE);
    output.renderer.draw({ ...frame, chromaSiting: assumedSiting() }, { chromaFilter: chromaFilter() });
    loupe.getContext('2d')?.drawImage(find('canvas', HTMLCanvasElement), -DIAL_DETAIL[0], -DIAL_DETAIL[1]);
    const text = `${source.name} · ${frame.pixelFormat} ${frame.width}×${frame.height} · ${output.renderer.backend}`;
    if (status.textContent !== text) status.textContent = text;
  } catch (cause) {
    fail(cause);
  }
}

async function openBackend(): Promise<void> {
  const wanted = backend();
  if (output?.wanted === wanted) return;
  output?.renderer.destroy();
  output = undefined;
  // A canvas keeps its first kind of context for good.
  const canvas = document.createElement('canvas');
  find('canvas', HTMLCanvasElement).replaceWith(canvas);
  output = { wanted, renderer: await createRenderer(canvas, { backend: wanted, onRestored: draw }) };
}

/** Updates queue, so that a slow one cannot overwrite a later one. */
function update(): void {
  showControls();
  updates = updates
    .then(async () => {
      await openBackend();
      source = await openSource();
      error.textContent = '';
      find('canvas', HTMLCanvasElement).hidden = false;
      draw();
    })
    .catch(fail);
}

function tick(milliseconds: number): void {
  requestAnimationFrame(tick);
  const due = Math.floor((milliseconds * FRAME_RATE) / 1000);
  if (due === frameNumber || select('source').value !== 'scene' || !input('play').checked) return;
  frameNumber = due;
  draw();
}

form.addEventListener('change', update);
form.addEventListener('submit', (event) => event.preventDefault());
document.addEventListener('dragover', (event) => event.preventDefault());
document.addEventListener('drop', (event) => {
  event.preventDefault();
  if (!event.dataTransfer?.files.length) return;
  input('file').files = event.dataTransfer.files;
  select('source').value = 'file';
  update();
});

input('play').checked = !matchMedia('(prefers-reduced-motion: reduce)').matches;
update();
requestAnimationFrame(tick);
