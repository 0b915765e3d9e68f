// Decides which of the settings that the user made for one file also suit another. Guesses and fixes never carry over.

import { attributeName, DRAW, keysOf } from '../../src/settings/index.js';
import type { FileInfo } from '../sources/source.js';
import { FORMAT_AND_SIZE_NAMES, omit, type SettingStrings, SOURCE_SETTING_NAMES } from './setting-strings.js';

/** These settings are rendering preferences. They say nothing about a frame, so they suit any source. */
export const PREFERENCE_NAMES = [
  'backend',
  ...keysOf(DRAW)
    .filter((key) => DRAW[key].shape === 'name')
    .map(attributeName),
];

/** These settings are valid only for the format and size that they were chosen for. */
const SIZE_DEPENDENT_NAMES = ['bytes-per-line', 'offsets', 'packing', 'size-image', 'crop'];

/**
 * Returns the settings of the file `from` that also suit the file `to`.
 *
 * A value that `to` declares in its header or name replaces the inherited one. The exception is a value that `from`
 * declared too: if the user had to correct it there, both files need the correction.
 */
export function inheritSettings(
  settingStrings: SettingStrings,
  from: FileInfo | undefined,
  to: FileInfo,
): SettingStrings {
  const previous = { ...from?.declaredFormat, ...settingStrings };
  const newlyDeclared = Object.keys(to.declaredFormat).filter(
    (name) => to.declaredFormat[name] !== from?.declaredFormat[name],
  );
  const changesFormatOrSize = newlyDeclared.some(
    (name) => FORMAT_AND_SIZE_NAMES.includes(name) && to.declaredFormat[name] !== previous[name],
  );
  // A format that explains one array's samples also suits another array, but a raw file's layout does not.
  const keepsLayout = !to.hasHeader || (to.isArray && from?.isArray);
  const fixedByHeader = keepsLayout
    ? []
    : SOURCE_SETTING_NAMES.filter((name) => name !== 'frame-rate' && name !== 'packing');
  return omit(settingStrings, [
    ...newlyDeclared,
    ...fixedByHeader,
    ...(changesFormatOrSize ? SIZE_DEPENDENT_NAMES : []),
  ]);
}
