// Detects whether settings have changed since an earlier frame, so that a cached plan can be reused. A caller may
// modify a list or a record in place between frames, so those are compared by their contents and not by identity.

import type { InputOf, SettingRow, SettingsTable, ValueShape } from './rows.js';

/** A function that tests whether a value equals the one that was remembered. */
type IsSame = (value: unknown) => boolean;

const STRUCTURED_SHAPES: ValueShape[] = ['list', 'perPlane', 'tuple', 'record'];

const isObject = (value: unknown): value is Record<string | number, unknown> =>
  typeof value === 'object' && value !== null;

function rememberIdentity(original: unknown): IsSame {
  return (value) => value === original;
}

/** Remembers every item of an array or a typed array. */
function rememberList(list: unknown): IsSame {
  if (!isObject(list)) return rememberIdentity(list);
  const isArray = Array.isArray(list);
  const items = Array.from(list as unknown as ArrayLike<unknown>);
  return (value) =>
    isObject(value) &&
    Array.isArray(value) === isArray &&
    value.length === items.length &&
    items.every((item, i) => item === value[i]);
}

/** Remembers the listed properties of an object. They are read by name because they may be getters, as in `DOMRect`. */
function rememberProperties(
  object: object,
  keys: readonly string[],
  remember: (value: unknown, key: string) => IsSame,
) {
  const properties = keys.map((key) => ({ key, isSame: remember(Reflect.get(object, key), key) }));
  return (value: unknown) => isObject(value) && properties.every(({ key, isSame }) => isSame(value[key]));
}

function rememberSetting(value: unknown, { shape, parts = [] }: SettingRow): IsSame {
  if (!isObject(value) || !STRUCTURED_SHAPES.includes(shape)) return rememberIdentity(value);
  if (shape !== 'record') return rememberList(value);
  const isSameRecord = rememberProperties(value, parts, rememberList);
  return (other) => !Array.isArray(other) && isSameRecord(other);
}

/**
 * Returns a function that tests whether other settings equal `settings` as they are at this moment. Validate the
 * settings first, because this copies every list in them, however long it is.
 */
export const rememberSettings = <T extends SettingsTable>(table: T, settings: InputOf<T>): IsSame =>
  rememberProperties(settings, Object.keys(table), (value, key) => rememberSetting(value, table[key] as SettingRow));
