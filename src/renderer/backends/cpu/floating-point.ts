// The general CPU path, which can carry out any list of operations. It works on floats, one row at a time.

import type { Operation } from '../../plan/operations.js';
import { allocatePixelRow } from './kernels.js';
import { applyOperations, foldScaleIntoGains } from './operations.js';
import { floatReader, type RowContext, type Stage } from './rows.js';
import type { FloatRowSource } from './target.js';

/**
 * The first stage of the pipeline. It reads each pixel's code values, and alpha scaled to 0..1. It skips subsampled
 * chroma, which the `upsampleChroma` operation reads.
 */
export const readCodes =
  (context: RowContext): Stage =>
  (columns) => {
    const { format, hasAlpha } = context.plan;
    const isSubsampled = format.divisors[0] > 1;
    const readers = format.components
      .filter(({ channel }) => channel === 0 || (channel === 3 ? hasAlpha : !isSubsampled))
      .map(({ channel, bits }) => {
        const gain = channel === 3 ? 1 / (2 ** bits - 1) : 1;
        return { channel, read: floatReader(context, channel, columns, 0, gain) };
      });
    // Unused channels are cleared, because the previous row may have left an infinity there, which a matrix would turn
    // into NaN.
    const unused = format.model === 'luma' ? [1, 2] : [];
    return (y, out) => {
      for (const { channel, read } of readers) read(y, out[channel]);
      context.codes?.set(out[0]);
      for (const channel of unused) out[channel]!.fill(0);
    };
  };

export function floatingPointRows(context: RowContext, operations: readonly Operation[]): FloatRowSource {
  const { picture } = context.plan;
  const stage = applyOperations(context, foldScaleIntoGains(operations), readCodes(context));
  const read = stage({ left: picture.x, count: picture.width }, 0);
  const row = allocatePixelRow(context.kernels, picture.width);
  return (y) => {
    read(picture.y + y, row);
    return row;
  };
}
