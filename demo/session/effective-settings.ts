// The values that a picture is really drawn with, including defaults and measured values, and how two pictures differ.

import { sensorSettings } from '../../src/analysis/inspect/index.js';
import { attributeName, HELP_KEYS, SETTING_HELP } from '../../src/settings/index.js';
import { type SettingStrings, toSettingStrings, valuesOrDefault } from '../state/setting-strings.js';
import type { Picture } from './picture.js';

type Described = Pick<Picture, 'format' | 'plan'>;

/** Rounds a measured value to about three significant digits, but never by more than half a unit. */
export const rounded = (value: number) =>
  Number(value.toFixed(Math.abs(value) < 10 ? 2 : Math.abs(value) < 100 ? 1 : 0));

/** Returns the value of every setting of a picture. Automatic levels and gains are given as the measured numbers. */
export function effectiveSettings({ format, plan }: Described): SettingStrings {
  const { width, height } = format;
  const { levels, whiteBalance } = sensorSettings(plan);
  const [red, green, blue] = whiteBalance;
  // A value that the user typed is shown as it is.
  const roundLevel = format.levels === 'auto' ? rounded : (value: number) => Number(value.toPrecision(7));
  const roundGain = format.whiteBalance === 'auto' ? rounded : (value: number) => value;
  return toSettingStrings({
    ...plan.settings,
    pixelFormat: plan.format.info.name,
    width,
    height,
    bytesPerLine: plan.layout.map((plane) => plane.bytesPerLine),
    offsets: plan.layout.map((plane) => plane.offset),
    crop: format.crop ?? { x: 0, y: 0, width, height },
    levels: { black: roundLevel(levels.black), white: roundLevel(levels.white) },
    whiteBalance: [roundGain(red), roundGain(green), roundGain(blue)],
    pixelAspect: Number(plan.settings.pixelAspect.toPrecision(4)),
    backend: format.backend ?? 'auto',
  });
}

/** Unless these settings are stated, they only repeat a difference in the format, size or range. */
const IMPLIED_KEYS: readonly string[] = ['bytesPerLine', 'offsets', 'crop', 'levels'];

/** Returns the settings in which two pictures differ, leaving out any that affect neither picture. */
export function differingSettings(a: Described, b: Described): [SettingStrings, SettingStrings] {
  const valuesA = effectiveSettings(a);
  const valuesB = effectiveSettings(b);
  const names = HELP_KEYS.filter((key) => {
    const { applies = () => true } = SETTING_HELP[key];
    const isImplied =
      IMPLIED_KEYS.includes(key) && [a, b].every(({ format }) => Reflect.get(format, key) === undefined);
    const name = attributeName(key);
    return !isImplied && (applies(a.plan) || applies(b.plan)) && valuesA[name] !== valuesB[name];
  }).map(attributeName);
  return [valuesOrDefault(valuesA, names), valuesOrDefault(valuesB, names)];
}
