import type { RowSource } from '../../formats/codes.js';

/** Keeps the last few rows that `source` gave, for filters that slide down the picture. */
export function cachedRows(length: number, source: RowSource): (y: number) => Float64Array {
  const rows = Array.from({ length: 8 }, () => ({ y: -1, values: new Float64Array(length) }));
  return (y) => {
    const row = rows[y & 7]!;
    if (row.y !== y) source(y, row.values);
    row.y = y;
    return row.values;
  };
}
