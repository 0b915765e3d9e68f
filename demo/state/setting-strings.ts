import { checkHints, type Hints } from '../../src/readers/index.js';
import {
  attributeName,
  FILE,
  HELP_KEYS,
  keysOf,
  parseSettings,
  printSettings,
  type SettingStrings,
  type Settings,
  SIZING_KEYS,
} from '../../src/settings/index.js';

export type { SettingStrings };
export type Said = Settings & Hints;

export const NAMES = HELP_KEYS.map(attributeName);
export const FILE_NAMES = keysOf(FILE).map(attributeName);

/** The settings that decide which bytes make a frame, and when. A source is opened again when one changes. */
export const SOURCE_NAMES = [...SIZING_KEYS.map(attributeName), ...FILE_NAMES];

/** What a raw file cannot be read without. */
export const SHAPE_NAMES = (['pixelFormat', 'width', 'height'] as const).map(attributeName);

const keep = (texts: SettingStrings, wanted: (name: string, text: string) => boolean): SettingStrings =>
  Object.fromEntries(Object.entries(texts).filter(([name, text]) => wanted(name, text)));

export const pick = (texts: SettingStrings, names: readonly string[]) => keep(texts, (name) => names.includes(name));
export const omit = (texts: SettingStrings, names: readonly string[]) => keep(texts, (name) => !names.includes(name));

export const sameTexts = (a: SettingStrings, b: SettingStrings) =>
  Object.keys({ ...a, ...b }).every((name) => a[name] === b[name]);

/** One text for equal settings, whatever their order. */
export const printTexts = (texts: SettingStrings) => JSON.stringify(Object.entries(texts).sort());

/** Those of `texts` that `base` does not have already. */
export const changesFrom = (base: SettingStrings, texts: SettingStrings) =>
  keep(texts, (name, text) => base[name] !== text);

/** Empty text takes a setting out. */
export const withText = (texts: SettingStrings, name: string, text: string) =>
  keep({ ...texts, [name]: text.trim() }, (_, value) => value !== '');

/** @throws {FrameError} if a text has the wrong shape. */
export function parseTexts(texts: SettingStrings): Said {
  const said = parseSettings(HELP_KEYS, (name) => texts[name]);
  checkHints(said);
  return said;
}

export const printHints = (hints: Said) => printSettings(HELP_KEYS, hints);
