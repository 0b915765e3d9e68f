import type { FileInfo } from '../sources/source.js';
import { FORMAT_AND_SIZE_NAMES, omit, type SettingStrings, SOURCE_SETTING_NAMES } from './setting-strings.js';

/** These are right only for the format and size that they were set with. */
const SIZE_DEPENDENT_NAMES = ['bytes-per-line', 'offsets', 'packing', 'size-image', 'crop'];

/**
 * Those of one file's settings that suit another. What the other states stands, unless the first stated the same: then
 * a correction is needed by both.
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
  const fixedByHeader = to.hasHeader
    ? SOURCE_SETTING_NAMES.filter((name) => name !== 'frame-rate' && name !== 'packing')
    : [];
  return omit(settingStrings, [
    ...newlyDeclared,
    ...fixedByHeader,
    ...(changesFormatOrSize ? SIZE_DEPENDENT_NAMES : []),
  ]);
}
