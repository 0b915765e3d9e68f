// The kinds of row in the table of settings.

import { type FrameErrorCode, mustBe, oneOf } from '../errors.js';
import type { Format } from '../formats/format.js';

/** How a value is built, from which its text and its part of a plan's cache key follow. */
export type ValueShape =
  'format' | 'name' | 'v4l2' | 'flag' | 'number' | 'ratio' | 'list' | 'perPlane' | 'tuple' | 'record';

/** A setting that users give as a `Given`, and that is a `Checked` once its default has been filled in. */
export interface SettingRow<Given = unknown, Checked = unknown> {
  shape: ValueShape;
  /** The names that it takes. */
  choices?: readonly string[];
  /** Of a tuple or a record, in the order of its text. */
  parts?: readonly string[];
  /** What its text looks like, for messages. Default: by its shape. */
  syntax?: string;
  /** Whether it also takes `'auto'`. */
  auto?: boolean;
  /** The code of an error in it. Default: `'bad-option'`. */
  code?: FrameErrorCode;
  /** What it is read for. Drivers report everything, so for other formats even a bad value is ignored. Default: all. */
  models?: readonly Format['model'][];
  check(value: unknown, key: string): Checked;
  /** Never set: it only carries the type. */
  given?: Given;
}

export type SettingsTable = Readonly<Record<string, SettingRow>>;

/** A table's settings as users give them. Each keeps its row's TSDoc. */
export type InputOf<T extends SettingsTable> = { -readonly [Key in keyof T]?: NonNullable<T[Key]['given']> };

export type ValidatedOf<T extends SettingsTable> = { -readonly [Key in keyof T]: ReturnType<T[Key]['check']> };

/** A V4L2 enum by name or by number. 0 and `'default'` are the same as leaving it out. */
export type V4l2Enum<Name> = Name | 'default' | number;

export type NameIn<Enum> = `${keyof Enum & (string | number)}`;

/** One of some names or numbers, the default first. */
export const choice = <const Value extends string | number>(
  ...values: [Value, ...Value[]]
): SettingRow<Value, Value> & { choices: readonly `${Value}`[] } => ({
  shape: typeof values[0] === 'number' ? 'number' : 'name',
  choices: values.map((value) => `${value}` as const),
  check: (value, key) => oneOf(key, value, values),
});

/** One of some names, or none. */
export const optional = <const Name extends string>(
  ...choices: [Name, ...Name[]]
): SettingRow<Name, Name | undefined> => ({
  shape: 'name',
  choices,
  check: (value, key) => (value === undefined || value === null ? undefined : oneOf(key, value, choices)),
});

/** Off by default. */
export const flag: SettingRow<boolean, boolean> = {
  shape: 'flag',
  check: (value, key) => oneOf(key, value, [false, true]),
};

/** Its default is `undefined`, since V4L2's depend on one another. `unset` is a name of its own for that. */
export const v4l2 = <Enum extends Readonly<Record<string, number>>, const Unset extends string = never>(
  numbers: Enum,
  unset?: Unset,
): SettingRow<V4l2Enum<NameIn<Enum> | NoInfer<Unset>>, NameIn<Enum> | undefined> => ({
  shape: 'v4l2',
  choices: Object.keys(numbers),
  check(value, key) {
    if (value === undefined || value === null || value === 0 || value === 'default' || value === unset)
      return undefined;
    const entries = Object.entries(numbers);
    const found = entries.find(([name, number]) => value === name || value === number);
    if (found) return found[0] as NameIn<Enum>;
    const choices = entries.map(([name, number]) => `'${name}' (${number})`);
    throw mustBe('bad-option', key, `one of 'default' (0), ${choices.join(', ')}`, value);
  },
});

/** A value that must keep to a `rule`. */
export const constrained = <Given, Fallback extends Given | undefined>(
  shape: ValueShape,
  fallback: Fallback,
  rule: string,
  keeps: (value: Given) => boolean,
): SettingRow<Given, Given | Fallback> => ({
  shape,
  check(value, key) {
    if (value === undefined || value === null) return fallback;
    if (keeps(value as Given)) return value as Given;
    throw mustBe('bad-option', key, rule, value);
  },
});

/** What can only be judged together with the format, which `formats/layout.ts` does. */
export const checkedWithLayout = <Given>(
  shape: ValueShape,
  code: FrameErrorCode,
  parts?: string[],
): SettingRow<Given, Given | undefined> => ({
  shape,
  code,
  parts,
  check: (value) => value as Given | undefined,
});

/** The same, or `'auto'` for a value that is found from each frame's bytes. */
export const orAuto = <Given, Checked>(
  row: SettingRow<Given, Checked>,
): SettingRow<Given | 'auto', Checked | 'auto'> => ({
  ...row,
  auto: true,
  syntax: `${row.parts}, or auto`,
  check: (value, key) => (value === 'auto' ? value : row.check(value, key)),
});

export const onlyFor = <R extends SettingRow>(models: SettingRow['models'], row: R): R => ({ ...row, models });

/** Checks a table's settings, for a frame of this `model` if one is given, and fills in their defaults. */
export function checkSettings<T extends SettingsTable>(
  table: T,
  given: InputOf<T>,
  model?: Format['model'],
): ValidatedOf<T> {
  const entries = Object.entries(table).map(([key, { check, models }]) => {
    const isRead = !model || !models || models.includes(model);
    return [key, check(isRead ? given[key] : undefined, key)];
  });
  return Object.fromEntries(entries);
}
