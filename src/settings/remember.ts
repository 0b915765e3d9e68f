// Tells whether settings are still what they were. A caller may change a list or a record in place between frames, so
// those are compared by their whole contents and never by identity.

import type { InputOf, SettingRow, SettingsTable, ValueShape } from './rows.js';

type IsSame = (value: unknown) => boolean;

const STRUCTURED: ValueShape[] = ['list', 'perPlane', 'tuple', 'record'];

const isObject = (value: unknown): value is Record<string | number, unknown> =>
  typeof value === 'object' && value !== null;

function rememberIdentity(kept: unknown): IsSame {
  return (value) => value === kept;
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

/** Remembers the named properties of an object. They are read by name, since they may be getters, as a `DOMRect`'s are. */
function rememberProperties(
  object: object,
  keys: readonly string[],
  remember: (value: unknown, key: string) => IsSame,
) {
  const properties = keys.map((key) => ({ key, isSame: remember(Reflect.get(object, key), key) }));
  return (value: unknown) => isObject(value) && properties.every(({ key, isSame }) => isSame(value[key]));
}

function rememberSetting(value: unknown, { shape, parts = [] }: SettingRow): IsSame {
  if (!isObject(value) || !STRUCTURED.includes(shape)) return rememberIdentity(value);
  if (shape !== 'record') return rememberList(value);
  const isSameRecord = rememberProperties(value, parts, rememberList);
  return (other) => !Array.isArray(other) && isSameRecord(other);
}

/** Returns a test for settings that equal these. Check the settings first, because this copies every list in them. */
export const rememberSettings = <T extends SettingsTable>(table: T, settings: InputOf<T>): IsSame =>
  rememberProperties(settings, Object.keys(table), (value, key) => rememberSetting(value, table[key] as SettingRow));
