// The static test patterns of the test scene. Each one makes a particular mistake in reading a frame visible.

import { BLACK, type Color, gray, INK, mix, PANEL, RULE, TAU, tinted, WHITE } from './color.js';
import { label } from './lettering.js';
import type { Box, Surface } from './surface.js';

/** Draws a background grid, which appears sheared if the stride is wrong. */
export function drawGrid(surface: Surface): void {
  const onLine = (units: number) => ((units % 20) + 20) % 20 < surface.pixel;
  surface.flood((x, y) => (onLine(x) || onLine(y) ? [0.11, 0.125, 0.165] : [0.065, 0.075, 0.105]));
}

export function drawPanel(surface: Surface, [x, y, width, height]: Box, title: string): void {
  surface.box([x, y, width, height], RULE);
  surface.box([x + 1, y + 1, width - 2, height - 2], PANEL);
  label(surface, title, [x + width / 2, y + 8], INK);
}

/** Draws thin, saturated, symmetric rectangles. With the wrong chroma siting, their colour shifts to one side. */
export function drawEdges(surface: Surface, x: number, y: number): void {
  const pairs: (readonly [Color, Color])[] = [
    [[1, 0.1, 0.15], BLACK],
    [[0.1, 0.3, 1], WHITE],
    [[1, 0.1, 0.8], WHITE],
    [[0.1, 0.9, 0.4], BLACK],
  ];
  pairs.forEach(([foreground, background], index) => {
    surface.box([x + 36 * index, y, 32, 40], (dx, dy) => {
      const inset = Math.floor(Math.min(16 - Math.abs(dx), 20 - Math.abs(dy)) / surface.pixel);
      return inset % 9 >= 5 && inset % 9 < 8 ? foreground : background;
    });
  });
}

export const TEXT_BOX: Box = [30, 122, 140, 48];

/**
 * Draws coloured text on dark and light backgrounds. The strokes are thinner than a chroma sample, so only the guided
 * chroma filter keeps the colour inside them.
 */
export function drawText(surface: Surface): void {
  const [x, y, width, height] = TEXT_BOX;
  surface.box([x, y, width, height / 2], gray(0.1));
  surface.box([x, y + height / 2, width, height / 2], WHITE);
  // biome-ignore format: two words a line
  const words: (readonly [string, Color])[] = [
    ['RED', [1, 0.25, 0.25]], ['GREEN', [0.2, 0.9, 0.3]],
    ['ORANGE', [1, 0.6, 0.1]], ['CYAN', [0.1, 0.8, 1]],
    ['BLUE', [0, 0.15, 1]], ['MAGENTA', [0.85, 0, 0.75]],
    ['CRIMSON', [0.85, 0, 0.1]], ['TEAL', [0, 0.55, 0.5]],
  ];
  words.forEach(([word, foreground], index) => {
    const top = y + 3 + 11 * (index >> 1) + 2 * (index >> 2);
    label(surface, word, [x + (width * (1 + 2 * (index % 2))) / 4, top], foreground, 1.4);
  });
}

/** Draws a frequency sweep up to one cycle per two pixels. It fades where the format's resolution runs out. */
export function drawSweep(surface: Surface, box: Box, signal: 'luma' | 'chroma'): void {
  const length = box[2] / surface.pixel;
  surface.box(box, (x) => {
    const frequency = 0.5 * 12 ** (x / box[2] - 0.5);
    const wave = Math.cos((TAU * length * frequency) / Math.log(12));
    return signal === 'luma' ? gray(0.5 + 0.45 * wave) : tinted(0.5, 0.48 * wave);
  });
}

// biome-ignore format: in order of falling luma
const BARS: Record<string, Color> = {
  W: [1, 1, 1], Y: [1, 1, 0], C: [0, 1, 1], G: [0, 1, 0], M: [1, 0, 1], R: [1, 0, 0], B: [0, 0, 1], K: [0, 0, 0],
};

/**
 * Draws labelled 100% colour bars, each with a patch at 92%. With the wrong matrix, clipping merges a patch into its
 * bar: the red one when BT.601 is read as BT.709, and the green one in the opposite case.
 */
export function drawBars(surface: Surface, [x, y, width, height]: Box): void {
  const step = width / 8;
  Object.entries(BARS).forEach(([name, color], index) => {
    const left = x + index * step;
    surface.box([left, y, step, height], color);
    surface.box([left + 28, y + 8, step - 38, height - 16], mix(BLACK, color, 0.92));
    label(surface, name, [left + 14, y + height / 2 - 4], index < 4 ? BLACK : WHITE);
  });
}

/**
 * Draws a grey ramp, flanked by patches that are 4 to 16 code values away from black and from white. All the patches
 * disappear if full range is read as limited range.
 */
export function drawLevels(surface: Surface, [x, y, width, height]: Box): void {
  const end = width / 4;
  surface.box([x, y, width, height], (dx) => gray(Math.min(Math.max(0.5 + dx / (2 * end), 0), 1)));
  for (let step = 1; step <= 4; step++) {
    const inset = (step * end) / 5 - 11;
    surface.box([x + inset, y + 6, 22, height - 12], gray((4 * step) / 255));
    surface.box([x + width - inset - 22, y + 6, 22, height - 12], gray(1 - (4 * step) / 255));
  }
}
