// The dial in the centre of the test scene, which reveals errors in chroma siting.

import { gray, hueWheel, INK, mix, PANEL, RULE, TAU, tinted, WHITE } from './color.js';
import type { Box, CardPoint, Surface } from './surface.js';

const CENTER: CardPoint = [320, 138];

/** The area to magnify when demonstrating siting: the rings on both sides of the dial's hub, in card units. */
export const DIAL_DETAIL: Box = [CENTER[0] - 40, CENTER[1] - 12, 80, 24];

/**
 * The period of the rings. It is in pixels at every scene size, because siting errors are too. It is odd, so that the
 * chroma filter's own error cancels from one ring to the next.
 */
const RING_PERIOD = 7;

/** Returns a point on the dial. The angle is in revolutions, clockwise from the top. */
const onDial = (radius: number, turns: number): CardPoint => [
  CENTER[0] + radius * Math.sin(TAU * turns),
  CENTER[1] - radius * Math.cos(TAU * turns),
];

/**
 * Draws a null test for chroma siting. Across each ring, chroma swings from orange to blue and crosses zero exactly
 * where luma peaks, so the crests of the rings are grey. If chroma shifts by half a pixel, the crests land on the
 * steepest part of the swing. They then turn orange on one side of the dial and blue on the other, along the direction
 * of the error.
 */
export function drawDial(surface: Surface): void {
  surface.disc(CENTER, 122, PANEL);
  surface.ring(CENTER, 121, 122, RULE);
  surface.ring(CENTER, 111, 118, (x, y) => hueWheel(Math.atan2(x, -y) / TAU));
  for (let tick = 0; tick < 72; tick++) {
    const major = tick % 6 === 0;
    surface.line(onDial(major ? 100 : 104, tick / 72), onDial(107, tick / 72), 1, major ? INK : RULE);
  }
  surface.disc(CENTER, 91, (x, y) => {
    const phase = (TAU * Math.hypot(x, y)) / surface.pixel / RING_PERIOD;
    const peak = -Math.cos(phase);
    const swing = Math.sin(phase);
    const luma = Math.min(0.44 + 0.44 * peak, 0.5) + 0.24 * Math.max(peak, 0) ** 4;
    return tinted(luma, Math.max(-1, Math.min(1, 1.6 * swing)) * Math.min(luma, 1 - luma));
  });
  surface.disc(CENTER, 7, PANEL);
  surface.box([316, 137, 8, 2], gray(0.9));
  surface.box([319, 134, 2, 8], gray(0.9));
}

/** Draws a comet that circles the dial. Its motion stutters if frames are dropped or repeated. */
export function drawComet(surface: Surface, turns: number): void {
  const steps = 40;
  for (let step = 1; step <= steps; step++) {
    const tailPoint = (n: number) => onDial(96, turns - (0.2 * (steps - n)) / steps);
    surface.line(tailPoint(step - 1), tailPoint(step), 2, mix(PANEL, WHITE, (step / steps) ** 2));
  }
  surface.disc(onDial(96, turns), 3, WHITE);
}
