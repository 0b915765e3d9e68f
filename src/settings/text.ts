// Converts settings to and from text, as used in element attributes, command-line flags and viewer links. Parsing only
// gives the value the right shape. The `check` function of the setting's row decides whether the value is allowed.

import { mustBe } from '../errors.js';
import type { SettingRow, ValueShape } from './rows.js';
import { type AllSettings, SETTINGS, type SettingKey } from './table.js';

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$|^0x[\da-f]+$/i;
const toNumber = (text: string) => (NUMBER.test(text.trim()) ? Number(text) : undefined);

/** Parses comma-separated numbers. Returns `undefined` if any is invalid, or if `count` is given and does not match. */
function toNumbers(text: string, count?: number): number[] | undefined {
  const numbers = text.split(',').map(toNumber);
  if (count !== undefined && numbers.length !== count) return undefined;
  return numbers.every((number) => number !== undefined) ? numbers : undefined;
}

interface Parser {
  /** A description of the expected text, for error messages. The default lists the row's `parts`. */
  syntax?: string;
  /** Returns the value, or `undefined` if the text does not have the expected form. `name` is the attribute name. */
  parse(text: string, row: SettingRow, name: string): unknown;
}

const numberList: Parser = { syntax: 'numbers separated by commas', parse: (text) => toNumbers(text) };

const PARSERS: Record<ValueShape, Parser> = {
  // No format name consists only of digits, so a number must be a fourcc.
  format: { parse: (text) => (/^(\d+|0x[\da-f]+)$/i.test(text) ? Number(text) : text) },
  name: { parse: (text) => text.toLowerCase() },
  // Digits are V4L2's number for the value, unless they are one of the enum's names, as "709" is.
  v4l2: {
    parse: (text, { choices }) => (/^\d+$/.test(text) && !choices?.includes(text) ? Number(text) : text.toLowerCase()),
  },
  // As with HTML's boolean attributes, an empty value or the attribute's own name means true.
  flag: {
    syntax: 'true or false',
    parse(text, _, name) {
      if (['', 'true', name].includes(text.toLowerCase())) return true;
      return /^false$/i.test(text) ? false : undefined;
    },
  },
  number: { syntax: 'a number', parse: toNumber },
  ratio: {
    syntax: 'a number, or width:height',
    parse(text) {
      const [numerator, denominator] = toNumbers(text.replace(/[:/]/, ','), 2) ?? [toNumber(text), 1];
      return numerator === undefined || denominator === undefined ? undefined : numerator / denominator;
    },
  },
  list: numberList,
  perPlane: numberList,
  tuple: { parse: (text, { parts }) => toNumbers(text, parts?.length) },
  record: {
    parse(text, { parts = [] }) {
      const numbers = toNumbers(text, parts.length);
      return numbers && Object.fromEntries(parts.map((part, i) => [part, numbers[i]]));
    },
  },
};

/** Settings as text, keyed by attribute name. The viewer's controls, its links and the command all use this form. */
export type SettingStrings = Readonly<Record<string, string>>;

/**
 * Returns the attribute name of a setting, which is its key in kebab case. The size is `frame-width` and
 * `frame-height`, because `width` and `height` set the element's size on the page.
 */
export function attributeName(key: SettingKey): string {
  return key === 'width' || key === 'height'
    ? `frame-${key}`
    : key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

/**
 * Parses the text of one setting. Empty text gives `undefined`, except for a boolean setting, where it means true.
 * `label` is the name that an error message uses for the setting.
 */
export function parseSetting<Key extends SettingKey>(
  key: Key,
  text: string,
  label = attributeName(key),
): AllSettings[Key] {
  const row: SettingRow = SETTINGS[key];
  const { parse, syntax = String(row.parts) } = PARSERS[row.shape];
  if (text.trim() === '' && row.shape !== 'flag') return undefined;
  const value = row.auto && /^auto$/i.test(text.trim()) ? 'auto' : parse(text.trim(), row, attributeName(key));
  if (value === undefined) throw mustBe(row.code ?? 'bad-option', label, row.syntax ?? syntax, text);
  return value as AllSettings[Key];
}

/** Converts a setting's value to the text that `parseSetting` reads. */
export function printSetting(key: SettingKey, value: unknown): string {
  const { shape, parts = [] } = SETTINGS[key];
  if (shape !== 'record' || typeof value !== 'object' || value === null) return String(value);
  return parts.map((part) => (value as Record<string, unknown>)[part]).join();
}

/** Parses the settings in `keys`. `textOf` looks up text by attribute name, and settings without text are left out. */
export function parseSettings<Key extends SettingKey>(
  keys: readonly Key[],
  textOf: (name: string) => string | null | undefined,
): Pick<AllSettings, Key> {
  const entries = keys.map((key) => {
    const text = textOf(attributeName(key));
    return [key, typeof text === 'string' ? parseSetting(key, text) : undefined];
  });
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

/** Converts the settings in `keys` to text, leaving out any that are `undefined`. */
export function printSettings(keys: readonly SettingKey[], settings: AllSettings): SettingStrings {
  const definedKeys = keys.filter((key) => settings[key] !== undefined);
  return Object.fromEntries(definedKeys.map((key) => [attributeName(key), printSetting(key, settings[key])]));
}
