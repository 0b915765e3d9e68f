// The false-colour maps that the `colorMap` setting applies to grey and depth frames.

import type { Vec3 } from './matrix.js';

export type ColorMap = keyof typeof COLOR_MAPS;

/**
 * The coefficients, highest power first, of polynomials in `2·grey − 1` that give 8-bit sRGB. The polynomials are
 * minimax fits, within 3 code values, to Turbo (Anton Mikhailov) and Inferno (Nathaniel Smith and Stéfan van der Walt).
 * Unlike a lookup table, a polynomial needs no texture and causes no banding.
 */
// biome-ignore format: a table
export const COLOR_MAPS = {
  turbo: [
    [2606, 849.3, -3233.9], [3543.9, 748.4, 3309.6], [-9749.6, -2343.7, 11240.9], [-9567.4, -1989.4, -8975.4],
    [14381.1, 2230.1, -15345.3], [8775.2, 1860.1, 8445.6], [-10434, -885.2, 10568.2], [-2571.9, -692.9, -2949.1],
    [3630.1, 342.2, -4119.1], [-551.3, 140.1, 345.5], [-510.9, -433.4, 857.4], [411, -72.5, -201.9],
    [162.7, 251.8, 62.8],
  ],
  inferno: [
    [-298.6, -798.3, -3752.9], [-44.1, -646.9, 1349.8], [851.9, 2944.6, 12062.1], [326.3, 1490.1, -3398.7],
    [-790, -4098.6, -14598.5], [-561.6, -1068.1, 2635.2], [323.3, 2609.5, 8088.2], [397.7, 156.8, -454.5],
    [-81, -758.5, -1841.2], [-183, 90.4, 65.3], [-66.2, 174.6, 43.5], [190.7, 104.2, -114.7], [186.8, 53.9, 82.7],
  ],
} satisfies Record<string, Vec3[]>;
