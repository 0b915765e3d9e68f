// Settings as text: in an attribute, a flag or a link. Text is only read into the right shape here; whether the value is
// allowed is for the row's check to say.

import { mustBe } from '../errors.js';
import type { SettingRow, ValueShape } from './rows.js';
import { type AllSettings, SETTINGS, type SettingKey } from './table.js';

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$|^0x[\da-f]+$/i;
const toNumber = (text: string) => (NUMBER.test(text.trim()) ? Number(text) : undefined);

function toNumbers(text: string, count?: number): number[] | undefined {
  const numbers = text.split(',').map(toNumber);
  return numbers.every((each) => each !== undefined) && numbers.length === (count ?? numbers.length)
    ? numbers
    : undefined;
}

interface Codec {
  /** What the text looks like, for messages. Default: the row's parts. */
  syntax?: string;
  /** Gives `undefined` if the text has another shape. */
  parse(text: string, row: SettingRow, name: string): unknown;
}

const list: Codec = { syntax: 'numbers with commas between', parse: (text) => toNumbers(text) };

const CODECS: Record<ValueShape, Codec> = {
  // No name is all digits, so those are a fourcc's number.
  format: { parse: (text) => (/^(\d+|0x[\da-f]+)$/i.test(text) ? Number(text) : text) },
  name: { parse: (text) => text.toLowerCase() },
  // A few names are themselves numbers.
  v4l2: {
    parse: (text, { choices }) => (/^\d+$/.test(text) && !choices?.includes(text) ? Number(text) : text.toLowerCase()),
  },
  // As in HTML, an empty attribute or its own name turns it on.
  flag: {
    syntax: 'true or false',
    parse: (text, _, name) =>
      ['', 'true', name].includes(text.toLowerCase()) ? true : /^false$/i.test(text) ? false : undefined,
  },
  number: { syntax: 'a number', parse: toNumber },
  ratio: {
    syntax: 'a number, or width:height',
    parse(text) {
      const [above, below] = toNumbers(text.replace(/[:/]/, ','), 2) ?? [toNumber(text), 1];
      return above === undefined || below === undefined ? undefined : above / below;
    },
  },
  list,
  perPlane: list,
  tuple: { parse: (text, { parts }) => toNumbers(text, parts?.length) },
  record: {
    parse(text, { parts = [] }) {
      const numbers = toNumbers(text, parts.length);
      return numbers && Object.fromEntries(parts.map((part, i) => [part, numbers[i]]));
    },
  },
};

/** Settings as text, by attribute name: the form that controls, links and the command's flags share. */
export type SettingStrings = Readonly<Record<string, string>>;

/** A setting's name as an attribute: kebab case, with `frame-` before the size. */
export function attributeName(key: SettingKey): string {
  return key === 'width' || key === 'height'
    ? `frame-${key}`
    : key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

/** Empty text leaves a setting out, unless it is a flag. `label` names the setting in an error. */
export function parseSetting<Key extends SettingKey>(
  key: Key,
  text: string,
  label = attributeName(key),
): AllSettings[Key] {
  const row: SettingRow = SETTINGS[key];
  const { parse, syntax = String(row.parts) } = CODECS[row.shape];
  if (text.trim() === '' && row.shape !== 'flag') return undefined;
  const value = row.auto && /^auto$/i.test(text.trim()) ? 'auto' : parse(text.trim(), row, attributeName(key));
  if (value === undefined) throw mustBe(row.code ?? 'bad-option', label, row.syntax ?? syntax, text);
  return value as AllSettings[Key];
}

export function printSetting(key: SettingKey, value: unknown): string {
  const { shape, parts = [] } = SETTINGS[key];
  if (shape !== 'record' || typeof value !== 'object' || value === null) return String(value);
  return parts.map((part) => (value as Record<string, unknown>)[part]).join();
}

/** Reads those of `keys` that `textOf` has text for. */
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

/** The text of those of `keys` that are set. */
export function printSettings(keys: readonly SettingKey[], settings: AllSettings): SettingStrings {
  const given = keys.filter((key) => settings[key] !== undefined);
  return Object.fromEntries(given.map((key) => [attributeName(key), printSetting(key, settings[key])]));
}
