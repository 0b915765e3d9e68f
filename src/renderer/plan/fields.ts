import type { Rect } from '../../geometry.js';
import type { Field } from '../../types.js';
import type { ResolvedSettings } from './resolve-settings.js';

/** Buffer rows that make a picture of their own: a frame, or one field. Rows `first` to `last` are in the crop. */
export interface RowRange {
  start: number;
  rows: number;
  first: number;
  last: number;
}

/** How buffer rows become picture rows. */
export interface FieldLayout {
  /**
   * `frame`: row `y` is buffer row `y`.
   * `weave`: it is row `y >> 1` of region `y & 1`.
   * `bob`: rows `first`, `first + 2` … `last` are row `y >> shift` of region 0, and the rest are interpolated.
   */
  mode: 'frame' | 'weave' | 'bob';
  /** From one of a region's rows to the next, in luma and in chroma: 2 where woven fields each have their own chroma. */
  rowStep: 1 | 2;
  regions: readonly [RowRange, RowRange];
  bob: { first: number; last: number; shift: number };
  /** The picture's rows, counted in the whole frame. */
  top: number;
  height: number;
}

export const isSingleField = (field: Field) => field === 'top' || field === 'bottom' || field === 'alternate';

/** `down` is the rows to a row of chroma. */
export function planFieldLayout(settings: ResolvedSettings, bufferRows: number, crop: Rect, down: number): FieldLayout {
  const { field, deinterlace, interlacedChroma } = settings;
  const scale = isSingleField(field) ? 2 : 1;
  const top = crop.y * scale;
  const height = crop.height * scale;
  const bottom = top + height - 1;
  const older = field === 'bottom' || field.endsWith('_bt') ? 1 : 0;
  const sequential = field.startsWith('seq_');
  // A lone row of chroma has to serve both fields.
  const woven = interlacedChroma === 'field' && field.startsWith('interlaced') && down > 1 && bufferRows > down;

  /** The first and last picture rows of the top field (0) or the bottom one (1). */
  const rowsOf = (parity: number) => ({ first: top + ((top ^ parity) & 1), last: bottom - ((bottom ^ parity) & 1) });
  const region = (parity: number): RowRange => {
    const rows = (bufferRows + 1 - parity) >> 1;
    if (woven) return { start: parity, rows, ...rowsOf(parity) };
    if (!sequential) return { start: 0, rows: bufferRows, first: crop.y, last: crop.y + crop.height - 1 };
    const start = parity === older ? 0 : bufferRows - rows;
    const { first, last } = rowsOf(parity);
    return { start, rows, first: start + (first >> 1), last: start + (last >> 1) };
  };

  // A crop of one row may hold nothing of the older field.
  const shown = height === 1 ? top & 1 : older;
  const bobbed = scale === 2 || (deinterlace === 'bob' && field !== 'none');
  return {
    mode: bobbed ? 'bob' : sequential || woven ? 'weave' : 'frame',
    rowStep: woven ? 2 : 1,
    regions: bobbed ? [region(shown), region(shown)] : [region(0), region(1)],
    bob: { ...rowsOf(shown), shift: sequential || woven || scale === 2 ? 1 : 0 },
    top,
    height,
  };
}

/** The pixels, `[first, last]`, that demosaicing may read along one axis: the crop's, but two if the picture has two. */
export function mosaicSpan({ start, rows, first, last }: RowRange): readonly [number, number] {
  if (last > first || rows < 2) return [first, last];
  return last + 1 < start + rows ? [first, last + 1] : [first - 1, last];
}
