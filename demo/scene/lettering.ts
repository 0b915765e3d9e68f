// A minimal stroke font for the labels in the test scene.

import type { Color } from './color.js';
import type { CardPoint, Surface } from './surface.js';

/** The letters that the scene uses. Spaces separate the strokes, and each pair of digits is x and y on a 5×7 grid. */
const GLYPHS: Record<string, string> = {
  A: '060220 204246 0444',
  B: '06003041423303 3344453606',
  C: '4130100105163645',
  D: '00304145360600',
  E: '40000646 0333',
  G: '41301001051636454323',
  H: '0006 4046 0343',
  I: '1030 2026 1636',
  K: '0006 40130313 1346',
  L: '000646',
  M: '0600234046',
  N: '06004640',
  O: '103041453616050110',
  R: '06003041423303 2346',
  S: '413010010213334445361605',
  T: '0040 2026',
  U: '000516364540',
  W: '0006234640',
  X: '0046 4006',
  Y: '002340 2326',
};

const ADVANCE = 8;

/** Draws capital letters that are 7 card units high, centred on `x`, with their top at `y`. */
export function label(surface: Surface, text: string, [x, y]: CardPoint, color: Color, thickness = 1): void {
  const left = Math.round(x - (text.length * ADVANCE - 3) / 2);
  [...text].forEach((letter, index) => {
    for (const stroke of GLYPHS[letter]?.split(' ') ?? []) {
      const point = (position: number): CardPoint => [
        left + index * ADVANCE + Number(stroke[position]) + 0.5,
        y + Number(stroke[position + 1]) + 0.5,
      ];
      for (let position = 2; position < stroke.length; position += 2)
        surface.line(point(position - 2), point(position), thickness, color);
    }
  });
}
