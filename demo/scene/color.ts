// The colours and colour arithmetic of the test scene.

/** Gamma-encoded R'G'B', with each component from 0 to 1. */
export type Color = readonly [number, number, number];

export const TAU = 2 * Math.PI;

export const gray = (level: number): Color => [level, level, level];

export const clamp01 = (value: number) => Math.min(Math.max(value, 0), 1);

export const mix = (a: Color, b: Color, fraction: number): Color => [
  a[0] + (b[0] - a[0]) * fraction,
  a[1] + (b[1] - a[1]) * fraction,
  a[2] + (b[2] - a[2]) * fraction,
];

export const BLACK = gray(0);
export const WHITE = gray(1);
export const PANEL: Color = [0.035, 0.04, 0.06];
export const RULE: Color = [0.24, 0.27, 0.34];
export const INK: Color = [0.68, 0.72, 0.8];

/** Returns a grey that is tinted orange (positive `warmth`) or blue (negative) without changing its BT.601 luma. */
export const tinted = (luma: number, warmth: number): Color => [luma + warmth, luma - 0.315 * warmth, luma - warmth];

/** Returns the colour at an angle on a smooth hue wheel. The angle is in revolutions, and 0 is red. */
export function hueWheel(turns: number): Color {
  const channel = (phase: number) => clamp01(0.55 + 0.5 * Math.cos(TAU * (turns - phase)));
  return [channel(0), channel(1 / 3), channel(2 / 3)];
}
