// Draws the histogram of code values on a 2D canvas.

import type { Histogram } from '../../src/analysis/inspect/index.js';
import { clamp } from '../stage/viewport.js';
import { clearedContext } from '../ui/dom.js';

const COLORS: Record<string, string> = {
  Cb: '#4f8cf0',
  Cr: '#e8584f',
  R: '#e8584f',
  G: '#3fb55c',
  B: '#4f8cf0',
  H: '#c9963c',
  S: '#3fa8b0',
};
const GRAY = '#ccc';
const AXIS_HEIGHT = 16;
const CHROMA_HEIGHT = 22;

/** The histogram bins from `start` up to, but not including, `end`. */
interface BinRange {
  start: number;
  end: number;
}

/** Groups the bins into at most 256 equal bars. Counts outside the range are added to the first or last bar. */
function barsOf({ counts }: Histogram, range: BinRange): number[] {
  // A channel with fewer bits, such as red in RGB565, is stretched to the same width as the others.
  const start = range.start;
  const end = Math.min(range.end, counts.length);
  const binsPerBar = 2 ** Math.max(Math.ceil(Math.log2((end - start) / 256)), 0);
  const bars = new Array<number>(Math.ceil((end - start) / binsPerBar)).fill(0);
  counts.forEach((count, bin) => {
    const bar = clamp(Math.floor((bin - start) / binsPerBar), 0, bars.length - 1);
    bars[bar] = (bars[bar] ?? 0) + count;
  });
  return bars;
}

/** Plots channels on top of each other, in a horizontal band of the canvas that ends at `bottom`. */
function plot(
  context: CanvasRenderingContext2D,
  channels: readonly Histogram[],
  range: BinRange,
  bottom: number,
  height: number,
): void {
  const width = context.canvas.clientWidth;
  context.save();
  context.globalCompositeOperation = 'screen';
  for (const channel of channels) {
    const bars = barsOf(channel, range);
    const tallest = Math.max(...bars);
    context.fillStyle = COLORS[channel.name] ?? GRAY;
    context.beginPath();
    bars.forEach((count, bar) => {
      // The cube-root scale stops the spike from a flat background from dwarfing the other bars.
      const length = count && Math.max(1, (height - 3) * Math.cbrt(count / tallest));
      context.rect((bar * width) / bars.length, bottom - length, width / bars.length, length);
    });
    context.fill();
  }
  context.restore();
}

/**
 * Plots a range of bins. `shadesMargins` shades the code values that limited range does not use, so that any samples
 * there stand out.
 */
export function drawHistograms(
  canvas: HTMLCanvasElement,
  channels: readonly Histogram[],
  range: BinRange,
  shadesMargins: boolean,
): void {
  const context = clearedContext(canvas);
  if (!context) return;
  // Chroma has different limits and says little about the quantization range, so it is plotted in a separate band.
  const chroma = channels.filter(({ name }) => name === 'Cb' || name === 'Cr');
  const main = channels.filter((channel) => !chroma.includes(channel));
  const { clientWidth: width, clientHeight } = canvas;
  const height = clientHeight - AXIS_HEIGHT - (chroma.length ? CHROMA_HEIGHT : 0);
  const { start, end } = range;
  const binsPer8BitCode = Math.max(0, ...main.map(({ counts }) => counts.length)) / 256;
  const xOf = (bin: number) => clamp((bin - start) / (end - start) || 0, 0, 1) * width;
  const [black, white] = shadesMargins ? [xOf(16 * binsPer8BitCode), xOf(236 * binsPer8BitCode)] : [0, width];
  context.fillStyle = '#3a3020';
  context.fillRect(0, 0, width, height);
  context.fillStyle = '#111';
  context.fillRect(black, 0, white - black, height);
  context.fillRect(0, height + AXIS_HEIGHT, width, CHROMA_HEIGHT);
  if (main.length === 0) return;
  plot(context, main, range, height, height);
  plot(context, chroma, range, clientHeight, CHROMA_HEIGHT);

  context.font = `10.5px ${getComputedStyle(canvas).fontFamily}`;
  const label = (text: string | number, x: number, textAlign: CanvasTextAlign, fillStyle = '#a0a0a0') =>
    Object.assign(context, { textAlign, fillStyle }).fillText(String(text), x, height + 12);
  const codeOf = (bin: number) => bin / (main[0]?.binsPerUnit ?? 1);
  const labelsLimits = shadesMargins && end - start === 256 * binsPer8BitCode;
  if (labelsLimits) {
    label(16 * binsPer8BitCode, black, 'center');
    label(235 * binsPer8BitCode, white, 'center');
  } else {
    label(codeOf(start), 0, 'left');
    label(codeOf(end - 1), width, 'right');
  }
  canvas.ariaLabel = `Histogram of codes from ${codeOf(start)} to ${codeOf(end - 1)}`;
  channels.forEach(({ name }, index) => {
    label(name, width / 2 + 24 * (index - (channels.length - 1) / 2), 'center', COLORS[name] ?? GRAY);
  });
}
