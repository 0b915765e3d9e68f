// Validates a frame's settings and the draw options, and fills in their defaults.

import { type CodeRange, nominalRange } from '../../color/codes.js';
import { type Colorimetry, resolveColorimetry } from '../../color/colorimetry.js';
import type { Format } from '../../formats/format.js';
import { settingsImpliedByName } from '../../formats/lookup.js';
import { withOverrides } from '../../settings/merge.js';
import { checkSettings, type ValidatedOf } from '../../settings/rows.js';
import { checkLevelOrder, type Gains } from '../../settings/sensor.js';
import { checkOptions, INTERPRETATION, type OPTIONS } from '../../settings/table.js';
import type { Field, FrameFormat, PictureOptions } from '../../types.js';

type ValidatedSettings = ValidatedOf<typeof INTERPRETATION & typeof OPTIONS>;

/**
 * Every setting that says how to interpret the code values, including the defaults that depend on the format or on
 * other settings.
 */
export interface ResolvedSettings
  extends Omit<ValidatedSettings, keyof Colorimetry | 'crop' | 'field' | 'levels' | 'whiteBalance'>,
    Colorimetry {
  field: Field;
  levels: CodeRange;
  whiteBalance: Gains;
  /**
   * Whether `levels` and `whiteBalance` are automatic. An automatic setting holds its default value until
   * `resolveAutoSettings` has measured the frame.
   */
  auto: { levels: boolean; whiteBalance: boolean };
}

export function resolveSettings(format: Format, frame: FrameFormat, options: PictureOptions): ResolvedSettings {
  const { crop, ...given } = { ...checkOptions(options), ...checkSettings(INTERPRETATION, frame, format.model) };
  const checked = withOverrides({ ...given, ...settingsImpliedByName(frame.pixelFormat) } as typeof given, given);
  const color = resolveColorimetry(format, checked);
  const { zero, span } = nominalRange(format, color.quantization);
  const levels = format.components.length === 1 ? checked.levels : undefined;
  const { black = zero, white = zero + span } = (levels !== 'auto' && levels) || {};
  checkLevelOrder(black, white);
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
