import type { FileFacts } from '../sources/source.js';
import { omit, type SettingStrings, SHAPE_NAMES, SOURCE_NAMES } from './setting-strings.js';

/** These are right only for the format and size that they were set with. */
const BY_SHAPE = ['bytes-per-line', 'offsets', 'packing', 'size-image', 'crop'];

/**
 * Those of one file's settings that suit another. What the other states stands, unless the first stated the same: then
 * a correction is needed by both.
 */
export function inherit(texts: SettingStrings, from: FileFacts | undefined, to: FileFacts): SettingStrings {
  const before = { ...from?.states, ...texts };
  const news = Object.keys(to.states).filter((name) => to.states[name] !== from?.states[name]);
  const reshaped = news.some((name) => SHAPE_NAMES.includes(name) && to.states[name] !== before[name]);
  const placed = to.hasHeader ? SOURCE_NAMES.filter((name) => name !== 'frame-rate' && name !== 'packing') : [];
  return omit(texts, [...news, ...placed, ...(reshaped ? BY_SHAPE : [])]);
}
