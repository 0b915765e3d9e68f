// Weaving and bobbing.

/** Fills each missing row from the rows beside it. */
const fillGaps = (rows) =>
  rows.map((row, y) => {
    if (row) return row;
    const [above, below] = [rows[y - 1] ?? rows[y + 1], rows[y + 1] ?? rows[y - 1]];
    return above.map((pixel, x) => pixel.map((v, c) => (v + below[x][c]) / 2));
  });

/** Two fields, each decoded alone. `placeOf(parity, rows)` says where one is stored. */
function wovenFromFields(placeOf, height, top, bottom, rowsOf) {
  const fieldHeight = [Math.ceil(height / 2), Math.floor(height / 2)];
  const rows = [];
  for (const parity of [0, 1]) {
    const [first, last] = [Math.ceil((top - parity) / 2), Math.floor((bottom - parity) / 2)];
    if (last < first) continue;
    rowsOf({ ...placeOf(parity, fieldHeight), height: fieldHeight[parity], top: first, bottom: last }).forEach(
      (row, i) => {
        rows[2 * (first + i) + parity - top] = row;
      },
    );
  }
  return rows;
}

/** The picture's rows for a crop of `top`..`bottom`. `rowsOf` decodes a part of the buffer as a picture of its own. */
export function deinterlacedRows(field, deinterlace, height, top, bottom, rowsOf, chromaByField) {
  const asStored = () => rowsOf({ start: 0, height, top, bottom });
  if (field === 'none') return asStored();
  if (field === 'top' || field === 'alternate') return fillGaps(asStored().flatMap((row) => [row, null]));
  if (field === 'bottom') return fillGaps(asStored().flatMap((row) => [null, row]));

  const older = field.endsWith('_bt') ? 1 : 0;
  const inSequence = (parity, rows) => ({ start: parity === older ? 0 : rows[older] });
  const placeOf = field.startsWith('seq') ? inSequence : chromaByField && ((parity) => ({ start: parity, pitch: 2 }));
  const woven = placeOf ? wovenFromFields(placeOf, height, top, bottom, rowsOf) : asStored();
  if (deinterlace === 'weave' || woven.length === 1) return woven;
  return fillGaps(woven.map((row, i) => ((top + i) % 2 === older ? row : null)));
}
