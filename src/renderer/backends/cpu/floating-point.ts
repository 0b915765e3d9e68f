// The CPU path that can carry out any list of operations. It works on floats, a row at a time.

import type { Operation } from '../../plan/operations.js';
import { newRow } from './kernels.js';
import { applyOperations, foldScaleIntoGains } from './operations.js';
import { floatReader, type RowContext, type Stage } from './rows.js';
import type { FloatRows } from './target.js';

/** The first stage, which gives each pixel's own codes, and alpha from 0 to 1. Subsampled chroma is left to its operation. */
export const readCodes =
  (work: RowContext): Stage =>
  (columns) => {
    const { format, hasAlpha } = work.plan;
    const isSubsampled = format.divisors[0] > 1;
    const readers = format.components
      .filter(({ channel }) => channel === 0 || (channel === 3 ? hasAlpha : !isSubsampled))
      .map(({ channel, bits }) => {
        const gain = channel === 3 ? 1 / (2 ** bits - 1) : 1;
        return { channel, read: floatReader(work, channel, columns, 0, gain) };
      });
    // A matrix would make NaN of an infinity that the row before had left in an unused channel.
    const unused = format.model === 'luma' ? [1, 2] : [];
    return (y, out) => {
      for (const { channel, read } of readers) read(y, out[channel]);
      work.codes?.set(out[0]);
      for (const channel of unused) out[channel]!.fill(0);
    };
  };

export function generalRows(work: RowContext, operations: readonly Operation[]): FloatRows {
  const { picture } = work.plan;
  const stage = applyOperations(work, foldScaleIntoGains(operations), readCodes(work));
  const read = stage({ left: picture.x, count: picture.width }, 0);
  const row = newRow(work.kernels, picture.width);
  return (y) => {
    read(picture.y + y, row);
    return row;
  };
}
