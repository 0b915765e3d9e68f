import type { Rect, Size } from '../geometry.js';

/** Places rectangles side by side in rows, tallest first, on as many sheets of at most `limit` a side as they take. */
export function packShelves<T extends { size: Size }>(items: readonly T[], leastWidth: number, limit: number) {
  const area = items.reduce((sum, { size }) => sum + size.width * size.height, 0);
  const shelfWidth = Math.min(Math.max(leastWidth, Math.ceil(Math.sqrt(area))), limit);
  const sheets: (T & { part: Rect })[][] = [];
  let x = 0;
  let y = 0;
  let bottom = 0;
  for (const item of [...items].sort((a, b) => b.size.height - a.size.height)) {
    const { width, height } = item.size;
    if (x + width > shelfWidth) {
      x = 0;
      y = bottom;
    }
    if (y + height > limit || sheets.length === 0) {
      sheets.push([]);
      x = 0;
      y = 0;
      bottom = 0;
    }
    sheets.at(-1)?.push({ ...item, part: { x, y, width, height } });
    x = x + width;
    bottom = Math.max(bottom, y + height);
  }
  return sheets;
}
