// The viewer's built-in test scene: an animated test card that can be drawn at any size.

import type { Pixels } from '../../src/types.js';
import { drawBall } from './ball.js';
import { drawBars, drawEdges, drawGrid, drawLevels, drawPanel, drawSweep, drawText } from './charts.js';
import { RULE } from './color.js';
import { drawComet, drawDial } from './dial.js';
import { CARD, Surface } from './surface.js';

/** The duration of the animation's loop. */
export const LOOP_SECONDS = 12;

function drawBackground(surface: Surface): void {
  drawGrid(surface);
  drawPanel(surface, [20, 16, 160, 74], 'EDGES');
  drawEdges(surface, 30, 40);
  drawPanel(surface, [20, 98, 160, 80], 'TEXT');
  drawText(surface);
  drawPanel(surface, [20, 186, 160, 74], 'CHROMA');
  drawSweep(surface, [30, 210, 140, 40], 'chroma');
  drawPanel(surface, [460, 16, 160, 162], 'MOTION');
  drawPanel(surface, [460, 186, 160, 74], 'LUMA');
  drawSweep(surface, [470, 210, 140, 40], 'luma');
  drawDial(surface);
  surface.box([19, 273, 602, 72], RULE);
  drawBars(surface, [20, 274, 600, 40]);
  drawLevels(surface, [20, 314, 600, 30]);
}

/**
 * Returns a function that draws the scene at a given time, as opaque RGBA. The picture depends only on the time. Each
 * call reuses the same buffer, and so overwrites the previous picture.
 */
export function createScene(width: number = CARD.width, height: number = CARD.height): (seconds: number) => Pixels {
  const picture = { width, height, data: new Uint8ClampedArray(4 * width * height).fill(255) };
  const surface = new Surface(picture);
  drawBackground(surface);
  const background = picture.data.slice();

  return (seconds) => {
    const turns = (seconds % LOOP_SECONDS) / LOOP_SECONDS;
    picture.data.set(background);
    drawBall(surface, [540, 104], 62, turns);
    drawComet(surface, 2 * turns);
    return picture;
  };
}
