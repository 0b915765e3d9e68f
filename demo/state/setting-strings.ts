import type { DeclaredSettings } from '../../src/analysis/findings/index.js';
import { checkHints } from '../../src/readers/index.js';
import {
  attributeName,
  FILE,
  HELP_KEYS,
  keysOf,
  parseSettings,
  printSettings,
  type SettingStrings,
  SIZING_KEYS,
} from '../../src/settings/index.js';

export type { DeclaredSettings, SettingStrings };

export const SETTING_NAMES = HELP_KEYS.map(attributeName);
export const FILE_SETTING_NAMES = keysOf(FILE).map(attributeName);

/** The settings that decide which bytes make a frame, and when. A source is opened again when one changes. */
export const SOURCE_SETTING_NAMES = [...SIZING_KEYS.map(attributeName), ...FILE_SETTING_NAMES];

/** What a raw file cannot be read without. */
export const FORMAT_AND_SIZE_NAMES = (['pixelFormat', 'width', 'height'] as const).map(attributeName);

const filterSettings = (strings: SettingStrings, predicate: (name: string, text: string) => boolean): SettingStrings =>
  Object.fromEntries(Object.entries(strings).filter(([name, text]) => predicate(name, text)));

export const pick = (strings: SettingStrings, names: readonly string[]) =>
  filterSettings(strings, (name) => names.includes(name));
export const omit = (strings: SettingStrings, names: readonly string[]) =>
  filterSettings(strings, (name) => !names.includes(name));

export const sameSettings = (a: SettingStrings, b: SettingStrings) =>
  Object.keys({ ...a, ...b }).every((name) => a[name] === b[name]);

/** One text for equal settings, whatever their order. */
export const serializeSettings = (strings: SettingStrings) => JSON.stringify(Object.entries(strings).sort());

/** Those of `texts` that `base` does not have already. */
export const changesFrom = (base: SettingStrings, strings: SettingStrings) =>
  filterSettings(strings, (name, text) => base[name] !== text);

/** Empty text takes a setting out. */
export const withSetting = (strings: SettingStrings, name: string, text: string) =>
  filterSettings({ ...strings, [name]: text.trim() }, (_, value) => value !== '');

/** @throws {FrameError} if a text has the wrong shape. */
export function parseSettingStrings(strings: SettingStrings): DeclaredSettings {
  const settings = parseSettings(HELP_KEYS, (name) => strings[name]);
  checkHints(settings);
  return settings;
}

export const toSettingStrings = (settings: DeclaredSettings) => printSettings(HELP_KEYS, settings);
