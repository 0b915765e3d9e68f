// Checks what the guided chroma filter must do however it is tuned. The reference restates the filter's constants, so
// comparing the back ends with it shows only that they agree. Here the expected picture is the original, before its
// chroma was subsampled, or follows from a symmetry.

import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { convert } from '../../src/index';
import { noiseFrame } from '../reference/noise';
import { referencePicture } from '../reference/picture';
import { psnrAgainst, subsampled } from '../support/screens';

const SIZE = 24;
const range = (length) => [...Array(length).keys()];

const colour = fc.tuple(...range(3).map(() => fc.integer({ min: 20, max: 235 })));
const luma = ([r, g, b]) => 0.299 * r + 0.587 * g + 0.114 * b;

/** Two colours that differ clearly both in brightness and in hue, as ink and paper do. */
const inkAndPaper = fc.tuple(colour, colour).filter(([ink, paper]) => {
  const brightness = luma(ink) - luma(paper);
  return Math.abs(brightness) > 50 && ink.some((code, c) => Math.abs(code - paper[c] - brightness) > 50);
});

/** A sharp, antialiased edge between two colours, through the centre of the picture. */
function edge([ink, paper], degrees) {
  const angle = (degrees * Math.PI) / 180;
  return range(SIZE).map((y) =>
    range(SIZE).map((x) => {
      const distance = (x - SIZE / 2) * Math.cos(angle) + (y - SIZE / 2) * Math.sin(angle);
      const coverage = Math.min(Math.max(distance + 0.5, 0), 1);
      return paper.map((code, c) => Math.round(code + coverage * (ink[c] - code)));
    }),
  );
}

describe.each([
  ['the library', (frame, options) => convert(frame, { ...options, type: 'float32' })],
  ['the reference', referencePicture],
])('%s', (_, draw) => {
  const codes = (frame, chromaFilter) => ({
    data: Array.from(draw(frame, { chromaFilter }).data, (value) => 255 * value),
  });

  test('restores an edge between two colours with under a quarter of the squared error of Lanczos', () => {
    const property = fc.property(inkAndPaper, fc.integer({ min: 0, max: 179 }), (colours, degrees) => {
      const original = edge(colours, degrees);
      const frame = subsampled(original);
      const gain = psnrAgainst(original, codes(frame, 'guided')) - psnrAgainst(original, codes(frame, 'lanczos'));
      expect(gain).toBeGreaterThan(6);
    });
    fc.assert(property, { seed: 1, numRuns: 25 });
  });

  test('favours no direction: a mirrored frame gives the mirrored picture', () => {
    const frame = noiseFrame({ pixelFormat: 'YUV420', width: SIZE, height: SIZE });
    // Reversing a plane's bytes mirrors it both ways.
    const planeEnds = [0, SIZE ** 2, 1.25 * SIZE ** 2, 1.5 * SIZE ** 2];
    const data = range(3).map((plane) => frame.data.slice(planeEnds[plane], planeEnds[plane + 1]).reverse());
    const picture = codes(frame, 'guided').data;
    const mirrored = codes({ ...frame, data }, 'guided').data;
    const errors = picture.map((code, i) => Math.abs(code - mirrored[picture.length - 4 - (i & ~3) + (i & 3)]));
    expect(Math.max(...errors)).toBeLessThan(0.05);
  });
});
