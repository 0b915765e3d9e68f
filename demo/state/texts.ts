import { mustBe } from '../../src/errors.js';
import { FIELD_KEYS, type Fields, fieldName, parseFields, printField } from '../../src/sources/fields.js';
import { checkHints, type Hints } from '../../src/sources/hints.js';

/** Settings as text, by attribute name: the form that controls, links and the command's flags share. */
export type Texts = Readonly<Record<string, string>>;

export type Said = Fields & Hints;

const FILE_KEYS = { skip: 'skip', 'size-image': 'sizeImage', 'frame-rate': 'frameRate' } as const;

export const FILE_NAMES = Object.keys(FILE_KEYS);
export const NAMES = [...FIELD_KEYS.map(fieldName), ...FILE_NAMES];

/** The settings that decide which bytes make a frame, and when. A source is opened again when one changes. */
export const SOURCE_NAMES = ['pixel-format', 'frame-width', 'frame-height', 'bytes-per-line', 'offsets', ...FILE_NAMES];

const keep = (texts: Texts, wanted: (name: string, text: string) => boolean): Texts =>
  Object.fromEntries(Object.entries(texts).filter(([name, text]) => wanted(name, text)));

export const pick = (texts: Texts, names: readonly string[]) => keep(texts, (name) => names.includes(name));
export const omit = (texts: Texts, names: readonly string[]) => keep(texts, (name) => !names.includes(name));

/** Empty text takes a setting out. */
export const withText = (texts: Texts, name: string, text: string) =>
  keep({ ...texts, [name]: text.trim() }, (_, value) => value !== '');

function fileNumbers(name: string, text: string): number | number[] {
  const numbers = text.split(',').map((part) => (part.trim() ? Number(part) : Number.NaN));
  if (numbers.some(Number.isNaN)) throw mustBe('bad-option', name, 'a number', text);
  return numbers.length > 1 ? numbers : Number(text);
}

/** @throws {FrameError} if a text has the wrong shape. */
export function parseTexts(texts: Texts): Said {
  const said: Said = parseFields((name) => texts[name]);
  for (const [name, key] of Object.entries(FILE_KEYS)) {
    const text = texts[name];
    if (text) Object.assign(said, { [key]: fileNumbers(name, text) });
  }
  checkHints(said);
  return said;
}

export function printHints(hints: Said): Texts {
  const texts: Record<string, string> = {};
  for (const key of FIELD_KEYS) if (hints[key] !== undefined) texts[fieldName(key)] = printField(key, hints[key]);
  for (const [name, key] of Object.entries(FILE_KEYS)) if (hints[key] !== undefined) texts[name] = String(hints[key]);
  return texts;
}
