// Combines one frame with its settings. The result is the validated picture that is drawn, probed and measured.

import {
  type Plan,
  type PreparedFrame,
  planFrame,
  prepareFrame,
  sensorSettings,
} from '../../src/analysis/inspect/index.js';
import type { Rect } from '../../src/geometry.js';
import { applySettings, keysOf, OPTIONS, pickDefined, type Settings } from '../../src/settings/index.js';
import type { Frame, FrameFormat } from '../../src/types.js';
import type { SourceFrame } from '../sources/source.js';
import { FRAME_SETTING_NAMES, parseSettingStrings, pick, type SettingStrings } from '../state/setting-strings.js';

export interface Picture {
  sourceFrame: SourceFrame;
  prepared: PreparedFrame;
  /** The format, settings and plan of the full frame, even if `prepared` is reduced. */
  format: FrameFormat & Settings;
  plan: Plan;
  /** Set for a reduced (cropped or downscaled) live frame. `area` is the part of the full picture that it covers. */
  reduction?: { area: Rect; isDownscaled: boolean };
  /** Whether this side's automatic levels or gains were measured on the other side. */
  sharesExposure?: boolean;
}

export const parseFrameSettings = (settings: SettingStrings) =>
  parseSettingStrings(pick(settings, FRAME_SETTING_NAMES));

/** Returns the picture of a source frame's bytes when they are read as `frame`. */
export function readAs(sourceFrame: SourceFrame, frame: Frame & Settings): Picture {
  const prepared = prepareFrame(frame, sourceFrame.presentBytes);
  return { sourceFrame, prepared, format: frame, plan: prepared.plan };
}

/** @throws {FrameError} if a setting is invalid, or does not suit the frame. */
export function pictureOf(sourceFrame: SourceFrame, settingStrings: SettingStrings): Picture {
  const settings = parseFrameSettings(settingStrings);
  const { frame, reduction } = sourceFrame;
  if (!reduction) return readAs(sourceFrame, applySettings(frame, settings));
  // A reduced frame keeps its own format settings, because the server has already derived them from the user's.
  const options = { ...pickDefined(keysOf(OPTIONS), settings), backend: settings.backend, ...reduction.measured };
  const format = applySettings(reduction.source, settings);
  return {
    sourceFrame,
    prepared: prepareFrame({ ...frame, ...options }),
    format,
    plan: planFrame(format, options),
    reduction: { area: planFrame({ ...format, crop: reduction.crop }).picture, isDownscaled: reduction.factor > 1 },
  };
}

/**
 * Returns the factor from the left picture's code values to the right's. Returns `undefined` if the two measure
 * different things, such as brightness and distance.
 */
function codeScale({ format: left }: Plan, { format: right }: Plan): number | undefined {
  if (left.info.family !== right.info.family) return undefined;
  // A depth format's values are distances in a unit of its own, so more bits do not mean finer steps.
  if (left.info.family === 'depth') return left.info.depth === right.info.depth ? 1 : undefined;
  return 2 ** (right.info.depth - left.info.depth);
}

export type ExposureKey = 'levels' | 'whiteBalance';

/**
 * Gives the right side the automatic levels and gains of the left frame. Measuring each side by itself would hide a
 * difference in exposure or colour.
 *
 * @param notSetByUser The settings that only a finding can have set, on either side. The right side then takes the left
 * side's values, even if they are the defaults, because otherwise only the darker of two frames would be brightened.
 */
export function withLeftExposure(right: Picture, left: Picture, notSetByUser: readonly ExposureKey[]): Picture {
  const scale = codeScale(left.plan, right.plan);
  const isAutomatic = (key: ExposureKey) =>
    right.format[key] === 'auto' || (notSetByUser.includes(key) && Boolean(left.format[key] ?? right.format[key]));
  const shared = (['levels', 'whiteBalance'] as const).filter(isAutomatic);
  if (shared.length === 0 || scale === undefined) return right;

  function valuesOnLeft(key: ExposureKey) {
    const isInUse = notSetByUser.includes(key) || left.format[key] === 'auto';
    return sensorSettings(isInUse ? left.plan : prepareFrame({ ...left.prepared.frame, [key]: 'auto' }).plan);
  }
  const frame = { ...right.prepared.frame };
  if (shared.includes('whiteBalance')) frame.whiteBalance = valuesOnLeft('whiteBalance').whiteBalance;
  if (shared.includes('levels')) {
    const { black, white } = valuesOnLeft('levels').levels;
    frame.levels = { black: black * scale, white: white * scale };
  }
  const format = { ...right.format, ...Object.fromEntries(shared.map((key) => [key, 'auto'])) };
  return { ...readAs(right.sourceFrame, frame), format, sharesExposure: true };
}
