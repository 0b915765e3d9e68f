// Interlacing: which buffer rows belong to each field, and how they become the rows of the picture. "Fields" in
// docs/picture.md defines the result.

import type { Rect } from '../../geometry.js';
import type { Field } from '../../types.js';
import type { ResolvedSettings } from './resolve-settings.js';

/**
 * A region of the buffer that is a picture of its own: a frame, or one field. The region begins at buffer row `start`
 * and has `rows` rows. The buffer rows from `first` to `last` are inside the crop. The same type also describes a range
 * of columns.
 */
export interface RowRange {
  start: number;
  rows: number;
  first: number;
  last: number;
}

/** Describes how buffer rows become picture rows. */
export interface FieldLayout {
  /**
   * - `frame`: picture row `y` is buffer row `y`.
   * - `weave`: picture row `y` is row `y >> 1` of region `y & 1`.
   * - `bob`: the picture rows `bob.first`, `bob.first + 2` … `bob.last` are row `y >> bob.shift` of region 0, and the
   *   other rows are interpolated.
   */
  mode: 'frame' | 'weave' | 'bob';
  /**
   * The number of buffer rows from one row of a region to its next, in both luma and chroma. It is 2 for interleaved
   * fields that each have their own chroma rows.
   */
  rowStep: 1 | 2;
  regions: readonly [RowRange, RowRange];
  bob: { first: number; last: number; shift: number };
  /** The picture's first row and its number of rows, counted in the full deinterlaced frame. */
  top: number;
  height: number;
}

export const isSingleField = (field: Field) => field === 'top' || field === 'bottom' || field === 'alternate';

/** Plans the field layout of a cropped frame. `chromaDivisorY` is the number of luma rows per chroma row. */
export function planFieldLayout(
  settings: ResolvedSettings,
  bufferRows: number,
  crop: Rect,
  chromaDivisorY: number,
): FieldLayout {
  const { field, deinterlace, interlacedChroma } = settings;
  const scale = isSingleField(field) ? 2 : 1;
  const top = crop.y * scale;
  const height = crop.height * scale;
  const bottom = top + height - 1;
  const olderParity = field === 'bottom' || field.endsWith('_bt') ? 1 : 0;
  const sequential = field.startsWith('seq_');
  // If the frame has only one row of chroma, both fields have to share it.
  const hasFieldChroma =
    interlacedChroma === 'field' && field.startsWith('interlaced') && chromaDivisorY > 1 && bufferRows > chromaDivisorY;

  /** Returns the first and last picture rows of the top field (parity 0) or the bottom field (parity 1). */
  const rowsOf = (parity: number) => ({ first: top + ((top ^ parity) & 1), last: bottom - ((bottom ^ parity) & 1) });
  const region = (parity: number): RowRange => {
    const rows = (bufferRows + 1 - parity) >> 1;
    if (hasFieldChroma) return { start: parity, rows, ...rowsOf(parity) };
    if (!sequential) return { start: 0, rows: bufferRows, first: crop.y, last: crop.y + crop.height - 1 };
    const start = parity === olderParity ? 0 : bufferRows - rows;
    const { first, last } = rowsOf(parity);
    return { start, rows, first: start + (first >> 1), last: start + (last >> 1) };
  };

  // Bob shows the older field, except that a crop of one row shows whichever field that row belongs to.
  const shownParity = height === 1 ? top & 1 : olderParity;
  const usesBob = scale === 2 || (deinterlace === 'bob' && field !== 'none');
  const modeWithoutBob = sequential || hasFieldChroma ? 'weave' : 'frame';
  return {
    mode: usesBob ? 'bob' : modeWithoutBob,
    rowStep: hasFieldChroma ? 2 : 1,
    regions: usesBob ? [region(shownParity), region(shownParity)] : [region(0), region(1)],
    bob: { ...rowsOf(shownParity), shift: sequential || hasFieldChroma || scale === 2 ? 1 : 0 },
    top,
    height,
  };
}

/**
 * Returns the first and last pixels that demosaicing may read along one axis. These are the crop's, except that a crop
 * of one pixel is widened to two, if the region has two, so that both colours of the pattern can be read.
 */
export function mosaicSpan({ start, rows, first, last }: RowRange): readonly [number, number] {
  if (last > first || rows < 2) return [first, last];
  return last + 1 < start + rows ? [first, last + 1] : [first - 1, last];
}
