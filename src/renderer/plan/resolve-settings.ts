import { type Range, wholeRange } from '../../color/codes.js';
import { type Colorimetry, resolveColorimetry } from '../../color/colorimetry.js';
import type { Format } from '../../formats/format.js';
import { impliedBy } from '../../formats/lookup.js';
import { withOverrides } from '../../settings/merge.js';
import { type CheckedBy, checkAll } from '../../settings/rows.js';
import { checkOrder, type Gains } from '../../settings/sensor.js';
import { checkOptions, MEANING, type OPTIONS } from '../../settings/table.js';
import type { Field, FrameFormat, PictureOptions } from '../../types.js';

type Checked = CheckedBy<typeof MEANING & typeof OPTIONS>;

/** Every setting that says how to read the codes, with the defaults that depend on the format or on one another. */
export interface Resolved
  extends Omit<Checked, keyof Colorimetry | 'crop' | 'field' | 'levels' | 'whiteBalance'>,
    Colorimetry {
  field: Field;
  levels: Range;
  whiteBalance: Gains;
  /** Which of those two stand in for what `measure` has yet to find, or has found. */
  auto: { levels: boolean; whiteBalance: boolean };
}

export function resolveSettings(format: Format, frame: FrameFormat, options: PictureOptions): Resolved {
  const { crop, ...given } = { ...checkOptions(options), ...checkAll(MEANING, frame, format.model) };
  const checked = withOverrides({ ...given, ...impliedBy(frame.pixelFormat) } as typeof given, given);
  const color = resolveColorimetry(format, checked);
  const { zero, span } = wholeRange(format, color.quantization);
  const levels = format.components.length === 1 ? checked.levels : undefined;
  const { black = zero, white = zero + span } = (levels !== 'auto' && levels) || {};
  checkOrder(black, white);
  const { whiteBalance } = checked;
  return {
    ...checked,
    ...color,
    field: checked.field ?? 'none',
    levels: { zero: black, span: white - black },
    whiteBalance: whiteBalance === 'auto' ? [1, 1, 1] : whiteBalance,
    auto: { levels: levels === 'auto', whiteBalance: whiteBalance === 'auto' && format.model === 'bayer' },
  };
}
