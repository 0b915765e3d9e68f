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
 * Returns the factor from the left picture's code values to the right's. Returns `undefined` if the two measure different
 * things, such as brightness and distance.
 */
function codeScale({ format: left }: Plan, { format: right }: Plan): number | undefined {
  if (left.info.family !== right.info.family) return undefined;
  // A depth format's values are distances in a unit of its own, so more bits do not mean finer steps.
  if (left.info.family === 'depth') return left.info.depth === right.info.depth ? 1 : undefined;
  return 2 ** (right.info.depth - left.info.depth);
}

/**
 * Replaces the right side's automatic levels and gains with those of the left frame. Measuring each side by itself would
 * hide a difference in exposure or colour.
 */
export function withLeftExposure(right: Picture, left: Picture): Picture {
  const { auto } = right.plan.settings;
  const scale = codeScale(left.plan, right.plan);
  if ((!auto.levels && !auto.whiteBalance) || scale === undefined) return right;
  const leftFrame = left.prepared.frame;
  const measuredOnLeft = (key: keyof typeof auto) =>
    sensorSettings(left.plan.settings.auto[key] ? left.plan : prepareFrame({ ...leftFrame, [key]: 'auto' }).plan);
  const frame = { ...right.prepared.frame };
  if (auto.whiteBalance) frame.whiteBalance = measuredOnLeft('whiteBalance').whiteBalance;
  if (auto.levels) {
    const { black, white } = measuredOnLeft('levels').levels;
    frame.levels = { black: black * scale, white: white * scale };
  }
  return { ...readAs(right.sourceFrame, frame), format: right.format, sharesExposure: true };
}
