// The words in which the page shows settings and their values. Links, flags and attributes use the settings' own names.

import { attributeName, HELP_KEYS, SETTING_HELP } from '../../src/settings/index.js';
import type { SettingStrings } from './setting-strings.js';

const LABELS = new Map(HELP_KEYS.map((key) => [attributeName(key), SETTING_HELP[key].label]));

const NAMES_BY_KEY = new Map<string, string>(HELP_KEYS.map((key) => [key, attributeName(key)]));

export const labelOf = (name: string) => LABELS.get(name) ?? name;

/** Plain words for the values whose names would mislead, keyed by `setting=value`. */
const VALUE_LABELS = new Map([
  ['transfer-function=none', 'linear light'],
  ['transfer-function=smpte2084', 'PQ (smpte2084)'],
  ['field=none', 'progressive'],
  ['demosaic=none', 'show the mosaic'],
  ['color-map=gray', 'grey'],
  ['partial=default', 'no'],
]);

export function valueLabelOf(name: string, text: string): string {
  if (text === 'true' || text === 'false') return text === 'true' ? 'yes' : 'no';
  if (name === 'rotation') return `${text}°`;
  return VALUE_LABELS.get(`${name}=${text}`) ?? text.replace(/, */g, ', ');
}

/** Returns text such as `Range: full · Rotation: 90°`. */
export const describeSettings = (settings: SettingStrings) =>
  Object.entries(settings)
    .map(([name, text]) => `${labelOf(name)}: ${valueLabelOf(name, text)}`)
    .join(' · ');

/** The library's messages start with a setting's name. This replaces that name with the label of its control. */
export const withLabel = (message: string) =>
  message.replace(/(?<=^|^Right side: )[\w-]+(?= must )/, (name) => labelOf(NAMES_BY_KEY.get(name) ?? name));
