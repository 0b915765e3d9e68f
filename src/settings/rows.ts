// The type of a row in the settings table (`table.ts`), and the functions that build the common kinds of row.

import { type FrameErrorCode, mustBe, oneOf } from '../errors.js';
import type { Format } from '../formats/format.js';

/**
 * The structure of a setting's value. The shape decides how the value is parsed from text (`text.ts`) and how it is
 * compared with an earlier value (`remember.ts`).
 */
export type ValueShape =
  'format' | 'name' | 'v4l2' | 'flag' | 'number' | 'ratio' | 'list' | 'perPlane' | 'tuple' | 'record';

/**
 * The definition of one setting. `Input` is the type that users pass, and `Validated` is the type after validation,
 * with the default filled in.
 */
export interface SettingRow<Input = unknown, Validated = unknown> {
  shape: ValueShape;
  /** The allowed values as text, if the setting has a fixed list of them. */
  choices?: readonly string[];
  /** The names of the parts of a tuple or a record, in the order in which its text form lists them. */
  parts?: readonly string[];
  /** A description of the text form, for error messages. The default depends on the shape. */
  syntax?: string;
  /** Whether the setting also accepts `'auto'`. */
  auto?: boolean;
  /** The error code for text that cannot be parsed. The default is `'bad-option'`. */
  code?: FrameErrorCode;
  /**
   * The colour models that the setting applies to. The default is all of them. For any other model, even an invalid
   * value is ignored, because drivers fill in every field whatever the format is.
   */
  models?: readonly Format['model'][];
  /** Returns the validated value or the default, or throws a `FrameError` whose message names `key`. */
  check(value: unknown, key: string): Validated;
  /** This property is never set. It exists so that `InputOf` can extract the `Input` type. */
  inputType?: Input;
}

export type SettingsTable = Readonly<Record<string, SettingRow>>;

/** The settings of a table as users pass them. Each property is optional, and shows the TSDoc of its row. */
export type InputOf<T extends SettingsTable> = { -readonly [Key in keyof T]?: NonNullable<T[Key]['inputType']> };

/** The settings of a table after validation, with their defaults filled in. */
export type ValidatedOf<T extends SettingsTable> = { -readonly [Key in keyof T]: ReturnType<T[Key]['check']> };

/** A V4L2 enum value, given by name or by number. Both 0 and `'default'` are the same as leaving the value out. */
export type V4l2Enum<Name> = Name | 'default' | number;

/** The names in one of the enums of `enums.ts`, as strings. */
export type NameIn<Enum> = `${keyof Enum & (string | number)}`;

/** Defines a setting that takes one of the listed names or numbers. The first one is the default. */
export const choice = <const Value extends string | number>(
  ...values: [Value, ...Value[]]
): SettingRow<Value, Value> & { choices: readonly `${Value}`[] } => ({
  shape: typeof values[0] === 'number' ? 'number' : 'name',
  choices: values.map((value) => `${value}` as const),
  check: (value, key) => oneOf(key, value, values),
});

/** Defines a setting that takes one of the listed names, and is `undefined` by default. */
export const optionalChoice = <const Name extends string>(
  ...choices: [Name, ...Name[]]
): SettingRow<Name, Name | undefined> => ({
  shape: 'name',
  choices,
  check: (value, key) => (value === undefined || value === null ? undefined : oneOf(key, value, choices)),
});

/** A boolean setting that is `false` by default. */
export const flag: SettingRow<boolean, boolean> = {
  shape: 'flag',
  check: (value, key) => oneOf(key, value, [false, true]),
};

/**
 * Defines a setting that takes a V4L2 enum. The default is `undefined`, because V4L2's defaults depend on one another
 * and are resolved later. `unset` is an extra name for the default, such as `'any'` for `V4L2_FIELD_ANY`.
 */
export const v4l2Enum = <Enum extends Readonly<Record<string, number>>, const Unset extends string = never>(
  numbers: Enum,
  unset?: Unset,
): SettingRow<V4l2Enum<NameIn<Enum> | NoInfer<Unset>>, NameIn<Enum> | undefined> => ({
  shape: 'v4l2',
  choices: Object.keys(numbers),
  check(value, key) {
    if (value === undefined || value === null || value === 0 || value === 'default' || value === unset) {
      return undefined;
    }
    const entries = Object.entries(numbers);
    const found = entries.find(([name, number]) => value === name || value === number);
    if (found) return found[0] as NameIn<Enum>;
    const choices = entries.map(([name, number]) => `'${name}' (${number})`);
    throw mustBe('bad-option', key, `one of 'default' (0), ${choices.join(', ')}`, value);
  },
});

/** Defines a setting whose value must pass `isValid`. `rule` completes the error message "… must be". */
export const constrained = <Input, Fallback extends Input | undefined>(
  shape: ValueShape,
  fallback: Fallback,
  rule: string,
  isValid: (value: Input) => boolean,
): SettingRow<Input, Input | Fallback> => ({
  shape,
  check(value, key) {
    if (value === undefined || value === null) return fallback;
    if (isValid(value as Input)) return value as Input;
    throw mustBe('bad-option', key, rule, value);
  },
});

/**
 * Defines a setting that cannot be validated alone, so its `check` accepts anything. For example, `formats/layout.ts`
 * validates a stride once the format and the width are known.
 */
export const checkedWithLayout = <Input>(
  shape: ValueShape,
  code: FrameErrorCode,
  parts?: string[],
): SettingRow<Input, Input | undefined> => ({
  shape,
  code,
  parts,
  check: (value) => value as Input | undefined,
});

/** Extends a setting to accept `'auto'`, which means that the value is measured from each frame's samples. */
export const orAuto = <Input, Validated>(
  row: SettingRow<Input, Validated>,
): SettingRow<Input | 'auto', Validated | 'auto'> => ({
  ...row,
  auto: true,
  syntax: `${row.parts}, or auto`,
  check: (value, key) => (value === 'auto' ? value : row.check(value, key)),
});

/** Restricts a setting to formats of the listed colour models. */
export const onlyFor = <R extends SettingRow>(models: SettingRow['models'], row: R): R => ({ ...row, models });

/**
 * Validates the settings that `table` lists, and fills in their defaults. If `model` is given, settings that do not
 * apply to that colour model take their defaults.
 */
export function checkSettings<T extends SettingsTable>(
  table: T,
  settings: InputOf<T>,
  model?: Format['model'],
): ValidatedOf<T> {
  const entries = Object.entries(table).map(([key, { check, models }]) => {
    const applies = !model || !models || models.includes(model);
    return [key, check(applies ? settings[key] : undefined, key)];
  });
  return Object.fromEntries(entries);
}
