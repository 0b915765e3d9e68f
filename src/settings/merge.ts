import type { Frame } from '../types.js';
import { FIELDS } from './enums.js';
import type { InputOf, SettingRow, SettingsTable } from './rows.js';
import { FRAME, LAYOUT_KEYS, type Settings } from './table.js';

/** `overrides` laid over `defaults`, where `undefined` overrides nothing. */
export function withOverrides<T extends object>(defaults: T, overrides: Partial<T> | undefined): T {
  if (!overrides) return defaults;
  return { ...defaults, ...Object.fromEntries(Object.entries(overrides).filter(([, value]) => value !== undefined)) };
}

function copyOf(value: unknown, { shape, parts = [] }: SettingRow): unknown {
  if (Array.isArray(value)) return [...value];
  if (shape !== 'record' || typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(parts.map((part) => [part, Reflect.get(value, part)]));
}

/** A plain copy of a table's settings. They are read by name, since a spread would miss getters, such as a `DOMRect`'s. */
export function copySettings<T extends SettingsTable>(table: T, given: InputOf<T>): InputOf<T> {
  const copy: Record<string, unknown> = {};
  for (const key in table) {
    const value = given[key];
    if (value !== undefined) copy[key] = copyOf(value, table[key] as SettingRow);
  }
  return copy as InputOf<T>;
}

/** A frame as a plain object, with the same bytes. What is no frame at all is left for the checks to name. */
export const plainFrame = <T extends Partial<Frame>>(frame: T): T =>
  typeof frame === 'object' && frame !== null ? ({ ...copySettings(FRAME, frame), data: frame.data } as T) : frame;

/** Those of some settings that are set. */
export const pickDefined = (keys: readonly (keyof Settings)[], settings: Settings): Settings =>
  withOverrides({}, Object.fromEntries(keys.map((key) => [key, settings[key]])));

/** Only the settings that say where the bytes are. */
export const layoutSettingsOf = <T extends Settings>(settings: T) =>
  Object.fromEntries(LAYOUT_KEYS.map((key) => [key, settings[key]])) as Pick<T, (typeof LAYOUT_KEYS)[number]>;

/** A frame as the user wants it read: `settings` override what it says of itself, except where its bytes are. */
export function applySettings<T extends Settings>(frame: T, settings: Settings): T & Settings {
  // 'alternate' only says that each buffer is one field or the other.
  const alternates = settings.field === 'alternate' || settings.field === FIELDS.alternate;
  const known = alternates && (frame.field === 'top' || frame.field === 'bottom');
  return { ...frame, ...settings, ...layoutSettingsOf(frame), ...(known && { field: frame.field }) };
}
