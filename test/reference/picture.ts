// docs/picture.md in float64, written to be read and not to be fast. Nothing in this folder imports from src/.

import { resolveEnums } from './enums';
import { deinterlacedRows } from './fields';
import { layouts } from './layouts';
import { colourManager } from './management';
import { progressiveRows } from './progressive';

/** Clockwise: the left column, read upwards, becomes the top row. */
const quarterTurn = (rows) => rows[0].map((_, x) => rows.map((row) => row[x]).reverse());

export function turned({ width, height, data }, { rotation = 0, flip = false }) {
  if (!rotation && !flip) return { width, height, data };
  const pixel = (x, y) => [...data.subarray(4 * (y * width + x), 4 * (y * width + x + 1))];
  let rows = Array.from({ length: height }, (_, y) => Array.from({ length: width }, (_, x) => pixel(x, y)));
  for (let degrees = 0; degrees < rotation; degrees += 90) rows = quarterTurn(rows);
  if (flip) rows = rows.map((row) => row.toReversed());
  return { width: rows[0].length, height: rows.length, data: Float64Array.from(rows.flat(2)) };
}

/** The picture as straight RGBA in 0..1, unrounded. `pixelFormat` is a key of `layouts`; buffers are `Uint8Array`s. */
export function referencePicture(frame, options = {}) {
  const { model, sub, eyes = ['Y'] } = layouts[frame.pixelFormat];
  const { colorspace, transfer, field } = resolveEnums(frame, model);
  const { x, y, width, height } = frame.crop ?? { x: 0, y: 0, width: frame.width, height: frame.height };
  const chromaByField = frame.interlacedChroma === 'field' && sub[1] > 1 && frame.height > sub[1];
  const pictures = eyes.map((eye) => {
    const rowsOf = (part) => progressiveRows(frame, options, { ...part, left: x, right: x + width - 1, eye });
    return deinterlacedRows(
      field,
      options.deinterlace ?? 'weave',
      frame.height,
      y,
      y + height - 1,
      rowsOf,
      chromaByField,
    );
  });
  const rows = pictures[0].map((_, row) => pictures.flatMap((picture) => picture[row]));

  const manage = colourManager(options.colorManagement ?? 'auto', colorspace, transfer);
  const data = new Float64Array(4 * rows[0].length * rows.length);
  rows.flat().forEach(([r, g, b, a], i) => {
    const straight = frame.premultipliedAlpha ? [r, g, b].map((v) => (a === 0 ? 0 : v / a)) : [r, g, b];
    const clamped = [...manage(straight), a].map((v) => Math.min(Math.max(v, 0), 1));
    data.set(clamped, 4 * i);
  });
  return turned({ width: rows[0].length, height: rows.length, data }, frame);
}
