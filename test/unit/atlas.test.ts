import fc from 'fast-check';
import { expect, test } from 'vitest';
import { packShelves } from '../../src/element/atlas';

test('every picture gets a place of its own size, apart from the others and on the sheet', () => {
  const side = fc.integer({ min: 1, max: 100 });
  const sizes = fc.array(fc.record({ width: side, height: side }), { maxLength: 30 });
  const apart = (a, b) =>
    a.x + a.width <= b.x || b.x + b.width <= a.x || a.y + a.height <= b.y || b.y + b.height <= a.y;
  const property = fc.property(sizes, fc.nat(200), (sizes, leastWidth) => {
    const sheets = packShelves(
      sizes.map((size, id) => ({ size, id })),
      leastWidth,
      128,
    );
    expect(sheets.flatMap((sheet) => sheet.map(({ id }) => id)).sort((a, b) => a - b)).toEqual([...sizes.keys()]);
    for (const sheet of sheets) {
      for (const { id, part } of sheet) {
        expect(part).toMatchObject(sizes[id]);
        expect(Math.max(part.x + part.width, part.y + part.height)).toBeLessThanOrEqual(128);
        expect(sheet.every((other) => other.id === id || apart(part, other.part))).toBe(true);
      }
    }
  });
  fc.assert(property, { seed: 10, numRuns: 200 });
});
