import fc from 'fast-check';
import { expect, test } from 'vitest';
import { packAtlases } from '../../src/element/atlas';

test('every picture gets a region of its own size, inside the atlas and overlapping no other', () => {
  const side = fc.integer({ min: 1, max: 100 });
  const sizes = fc.array(fc.record({ width: side, height: side }), { maxLength: 30 });
  const areDisjoint = (a, b) =>
    a.x + a.width <= b.x || b.x + b.width <= a.x || a.y + a.height <= b.y || b.y + b.height <= a.y;
  const property = fc.property(sizes, fc.nat(200), (sizes, minWidth) => {
    const atlases = packAtlases(
      sizes.map((size, id) => ({ size, id })),
      minWidth,
      128,
    );
    expect(atlases.flatMap((atlas) => atlas.map(({ id }) => id)).sort((a, b) => a - b)).toEqual([...sizes.keys()]);
    for (const atlas of atlases) {
      for (const { id, region } of atlas) {
        expect(region).toMatchObject(sizes[id]);
        expect(Math.max(region.x + region.width, region.y + region.height)).toBeLessThanOrEqual(128);
        expect(atlas.every((other) => other.id === id || areDisjoint(region, other.region))).toBe(true);
      }
    }
  });
  fc.assert(property, { seed: 10, numRuns: 200 });
});
