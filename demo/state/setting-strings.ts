import { checkHints, type Hints } from '../../src/readers/index.js';
import {
  attributeName,
  FILE,
  keysOf,
  parseSettings,
  printSettings,
  type Settings,
  SIZING_KEYS,
  type Texts,
  WORDED_KEYS,
} from '../../src/settings/index.js';

export type { Texts };
export type Said = Settings & Hints;

export const NAMES = WORDED_KEYS.map(attributeName);
export const FILE_NAMES = keysOf(FILE).map(attributeName);

/** The settings that decide which bytes make a frame, and when. A source is opened again when one changes. */
export const SOURCE_NAMES = [...SIZING_KEYS.map(attributeName), ...FILE_NAMES];

/** What a raw file cannot be read without. */
export const SHAPE_NAMES = (['pixelFormat', 'width', 'height'] as const).map(attributeName);

const keep = (texts: Texts, wanted: (name: string, text: string) => boolean): Texts =>
  Object.fromEntries(Object.entries(texts).filter(([name, text]) => wanted(name, text)));

export const pick = (texts: Texts, names: readonly string[]) => keep(texts, (name) => names.includes(name));
export const omit = (texts: Texts, names: readonly string[]) => keep(texts, (name) => !names.includes(name));

export const sameTexts = (a: Texts, b: Texts) => Object.keys({ ...a, ...b }).every((name) => a[name] === b[name]);

/** One text for equal settings, whatever their order. */
export const printTexts = (texts: Texts) => JSON.stringify(Object.entries(texts).sort());

/** Those of `texts` that `base` does not have already. */
export const changesFrom = (base: Texts, texts: Texts) => keep(texts, (name, text) => base[name] !== text);

/** Empty text takes a setting out. */
export const withText = (texts: Texts, name: string, text: string) =>
  keep({ ...texts, [name]: text.trim() }, (_, value) => value !== '');

/** @throws {FrameError} if a text has the wrong shape. */
export function parseTexts(texts: Texts): Said {
  const said = parseSettings(WORDED_KEYS, (name) => texts[name]);
  checkHints(said);
  return said;
}

export const printHints = (hints: Said) => printSettings(WORDED_KEYS, hints);
