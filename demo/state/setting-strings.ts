// Helpers for setting strings: settings in text form, keyed by attribute name, such as `{ 'frame-width': '640' }`. The
// viewer keeps settings in this form because its controls and links hold text.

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
/** The settings that describe a file rather than one frame: `skip`, `size-image` and `frame-rate`. */
export const FILE_SETTING_NAMES = keysOf(FILE).map(attributeName);
/** All other settings, which describe one frame and how it is drawn. */
export const FRAME_SETTING_NAMES = SETTING_NAMES.filter((name) => !FILE_SETTING_NAMES.includes(name));

/** The settings that decide which bytes make up a frame and how fast frames play. Changing one restarts the source. */
export const SOURCE_SETTING_NAMES = [...SIZING_KEYS.map(attributeName), ...FILE_SETTING_NAMES];

/** A raw file cannot be read without these settings. */
export const FORMAT_AND_SIZE_NAMES = (['pixelFormat', 'width', 'height'] as const).map(attributeName);

export const hasFormatAndSize = (strings: SettingStrings) => FORMAT_AND_SIZE_NAMES.every((name) => name in strings);

const filterSettings = (strings: SettingStrings, predicate: (name: string, text: string) => boolean): SettingStrings =>
  Object.fromEntries(Object.entries(strings).filter(([name, text]) => predicate(name, text)));

export const pick = (strings: SettingStrings, names: readonly string[]) =>
  filterSettings(strings, (name) => names.includes(name));
export const omit = (strings: SettingStrings, names: readonly string[]) =>
  filterSettings(strings, (name) => !names.includes(name));

/** Returns the named settings, with the word `default` for any that has no value. */
export const valuesOrDefault = (strings: SettingStrings, names: readonly string[]): SettingStrings =>
  Object.fromEntries(names.map((name) => [name, strings[name] ?? 'default']));

export const sameSettings = (a: SettingStrings, b: SettingStrings) =>
  Object.keys({ ...a, ...b }).every((name) => a[name] === b[name]);

/**
 * Serialises settings so that equal settings give the same string in any order. Links store a fingerprint of the
 * result, so the output must not change.
 */
export const serializeSettings = (strings: SettingStrings) => JSON.stringify(Object.entries(strings).sort());

/** Returns a copy with one setting changed. Empty text removes the setting. */
export const withSetting = (strings: SettingStrings, name: string, text: string) =>
  filterSettings({ ...strings, [name]: text.trim() }, (_, value) => value !== '');

/** @throws {FrameError} if a value is malformed. */
export function parseSettingStrings(strings: SettingStrings): DeclaredSettings {
  const settings = parseSettings(HELP_KEYS, (name) => strings[name]);
  checkHints(settings);
  return settings;
}

/** Returns why a setting's text is malformed, or `undefined` if it is not. */
export function problemWith(name: string, text: string | undefined): string | undefined {
  try {
    if (text !== undefined) parseSettingStrings({ [name]: text });
    return undefined;
  } catch (error) {
    return (error as Error).message;
  }
}

export const withoutMalformed = (strings: SettingStrings) =>
  filterSettings(strings, (name, text) => !problemWith(name, text));

export const toSettingStrings = (settings: DeclaredSettings) => printSettings(HELP_KEYS, settings);
