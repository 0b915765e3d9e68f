import { gray, hueWheel, INK, mix, PANEL, RULE, TAU, tinted, WHITE } from './color.js';
import type { Box, Point, Surface } from './surface.js';

const CENTER: Point = [320, 138];

/** The part of the card that is most worth magnifying: the rings on both sides of the dial's hub. */
export const DIAL_DETAIL: Box = [CENTER[0] - 40, CENTER[1] - 12, 80, 24];

/** In pixels at any size, because siting errors are. Odd, so that a filter's own error cancels from ring to ring. */
const RING_PERIOD = 7;

/** Clockwise from the top. */
const onDial = (radius: number, turns: number): Point => [
  CENTER[0] + radius * Math.sin(TAU * turns),
  CENTER[1] - radius * Math.cos(TAU * turns),
];

/**
 * A null test for chroma siting. Across each ring, chroma swings from orange to blue and passes through zero just where
 * luma peaks, so the rings' crests are grey. Shift chroma by half a pixel and the crests land on the steepest part
 * of the swing: they turn orange on one side of the dial and blue on the other, along the direction of the error.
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

/** A comet that circles the dial. Dropped or repeated frames make it stutter. */
export function drawComet(surface: Surface, turns: number): void {
  const steps = 40;
  for (let step = 1; step <= steps; step++) {
    const tailPoint = (n: number) => onDial(96, turns - (0.2 * (steps - n)) / steps);
    surface.line(tailPoint(step - 1), tailPoint(step), 2, mix(PANEL, WHITE, (step / steps) ** 2));
  }
  surface.disc(onDial(96, turns), 3, WHITE);
}
