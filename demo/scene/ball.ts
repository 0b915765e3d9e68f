import { BLACK, type Color, clamp01, mix, TAU, WHITE } from './color.js';
import type { CardPoint, Surface } from './surface.js';

const RED: Color = [1, 0.13, 0.16];
/** The tilt of the ball's axis, in radians. */
const TILT = 0.35;

/**
 * Draws the test scene's spinning chequered ball. Its smooth shading reveals banding, and it turns blue if Cb and Cr
 * are swapped. `turns` is its rotation, in revolutions.
 */
export function drawBall(surface: Surface, center: CardPoint, radius: number, turns: number): void {
  const sin = Math.sin(TILT);
  const cos = Math.cos(TILT);
  surface.disc(center, radius, (dx, dy) => {
    const x = dx / radius;
    const y = dy / radius;
    const z = Math.sqrt(Math.max(0, 1 - x * x - y * y));
    const east = x * cos + y * sin;
    const leaning = y * cos - x * sin;
    const south = leaning * cos - z * sin;
    const front = z * cos + leaning * sin;
    const meridians = Math.sin(6 * (Math.atan2(east, front) - TAU * turns));
    const parallels = Math.sin(6 * Math.asin(Math.max(-1, Math.min(1, south))));
    // Each wave is scaled so that it changes sign over about one pixel, which anti-aliases the edges of the squares.
    const sharpness = (radius * (0.3 + 0.7 * z)) / (3 * surface.pixel);
    const edge = (wave: number) => Math.max(-1, Math.min(1, wave * sharpness));
    const square = 0.5 + 0.5 * edge(meridians * Math.sqrt(east * east + front * front)) * edge(parallels);
    const diffuse = 0.16 + 0.84 * clamp01(-0.45 * x - 0.5 * y + 0.74 * z);
    const gloss = clamp01(-0.3 * x - 0.36 * y + 0.883 * z) ** 60;
    return mix(mix(BLACK, mix(RED, WHITE, square), diffuse), WHITE, 0.6 * gloss);
  });
}
