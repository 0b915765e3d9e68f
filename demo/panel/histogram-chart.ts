import type { Histogram } from '../../src/inspect/index.js';
import { freshContext } from '../ui/dom.js';

// biome-ignore format: one line
const COLOURS: Record<string, string> = { Cb: '#4f8cf0', Cr: '#e8584f', R: '#e8584f', G: '#3fb55c', B: '#4f8cf0', H: '#c9963c', S: '#3fa8b0' };
const GREY = '#ccc';
const AXIS_HEIGHT = 16;
const CHROMA_HEIGHT = 22;

/** At most 256 bars. */
function barsOf({ counts }: Histogram): number[] {
  const bars = new Array<number>(Math.min(counts.length, 256)).fill(0);
  counts.forEach((count, code) => {
    const bar = Math.floor((code * bars.length) / counts.length);
    bars[bar] = (bars[bar] ?? 0) + count;
  });
  return bars;
}

/** Plots channels over one another, in a band of the canvas that ends at `bottom`. */
function plot(context: CanvasRenderingContext2D, channels: readonly Histogram[], bottom: number, height: number): void {
  const width = context.canvas.clientWidth;
  context.save();
  context.globalCompositeOperation = 'screen';
  for (const channel of channels) {
    const bars = barsOf(channel);
    const tallest = Math.max(...bars);
    context.fillStyle = COLOURS[channel.name] ?? GREY;
    context.beginPath();
    bars.forEach((count, bar) => {
      // A root keeps a flat background's spike from flattening the rest.
      const length = count && Math.max(1, (height - 3) * Math.cbrt(count / tallest));
      context.rect((bar * width) / bars.length, bottom - length, width / bars.length, length);
    });
    context.fill();
  }
  context.restore();
}

/** Plots codes from 0 to the top one. `margins` shades those that limited range leaves unused, so any there stand out. */
export function drawHistograms(canvas: HTMLCanvasElement, channels: readonly Histogram[], margins: boolean): void {
  const context = freshContext(canvas);
  if (!context) return;
  // Chroma has other limits and says little of the range, so it gets a band of its own.
  const chroma = channels.filter(({ name }) => name === 'Cb' || name === 'Cr');
  const main = channels.filter((channel) => !chroma.includes(channel));
  const { clientWidth: width, clientHeight } = canvas;
  const height = clientHeight - AXIS_HEIGHT - (chroma.length ? CHROMA_HEIGHT : 0);
  const [black, white] = margins ? [(16 / 256) * width, (236 / 256) * width] : [0, width];
  context.fillStyle = '#3a3020';
  context.fillRect(0, 0, width, height);
  context.fillStyle = '#111';
  context.fillRect(black, 0, white - black, height);
  context.fillRect(0, height + AXIS_HEIGHT, width, CHROMA_HEIGHT);
  if (main.length === 0) return;
  plot(context, main, height, height);
  plot(context, chroma, clientHeight, CHROMA_HEIGHT);

  const codes = Math.max(...main.map(({ counts }) => counts.length));
  context.font = `10.5px ${getComputedStyle(canvas).fontFamily}`;
  const label = (text: string | number, x: number, textAlign: CanvasTextAlign, fillStyle = '#a0a0a0') =>
    Object.assign(context, { textAlign, fillStyle }).fillText(String(text), x, height + 12);
  label(margins ? (16 * codes) / 256 : 0, black, margins ? 'center' : 'left');
  label(margins ? (235 * codes) / 256 : (codes - 1) / (main[0]?.perCode ?? 1), white, margins ? 'center' : 'right');
  channels.forEach(({ name }, index) => {
    label(name, width / 2 + 24 * (index - (channels.length - 1) / 2), 'center', COLOURS[name] ?? GREY);
  });
}
