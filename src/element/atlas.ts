import type { Rect, Size } from '../geometry.js';

/**
 * Packs rectangles into atlases by shelf packing: side by side in rows, tallest first. Returns one list for each atlas,
 * in which every item has gained its `region`. A new atlas starts when the current one would be taller than `maxSide`.
 * Rows are `minWidth` wide, or wider if that makes the atlas closer to a square. All lengths are in pixels.
 */
export function packAtlases<T extends { size: Size }>(items: readonly T[], minWidth: number, maxSide: number) {
  const area = items.reduce((sum, { size }) => sum + size.width * size.height, 0);
  const rowWidth = Math.min(Math.max(minWidth, Math.ceil(Math.sqrt(area))), maxSide);
  const atlases: (T & { region: Rect })[][] = [];
  let x = 0;
  let y = 0;
  let bottom = 0;
  for (const item of [...items].sort((a, b) => b.size.height - a.size.height)) {
    const { width, height } = item.size;
    if (x + width > rowWidth) {
      x = 0;
      y = bottom;
    }
    if (y + height > maxSide || atlases.length === 0) {
      atlases.push([]);
      x = 0;
      y = 0;
      bottom = 0;
    }
    atlases.at(-1)?.push({ ...item, region: { x, y, width, height } });
    x += width;
    bottom = Math.max(bottom, y + height);
  }
  return atlases;
}
