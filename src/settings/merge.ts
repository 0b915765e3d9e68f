// Helpers that copy, filter and combine settings objects.

import type { Frame } from '../types.js';
import { FIELDS } from './enums.js';
import type { InputOf, SettingRow, SettingsTable } from './rows.js';
import { FRAME, LAYOUT_KEYS, type Settings } from './table.js';

/** Merges `overrides` into a copy of `defaults`. Unlike a spread, an `undefined` override leaves the default alone. */
export function withOverrides<T extends object>(defaults: T, overrides: Partial<T> | undefined): T {
  if (!overrides) return defaults;
  return { ...defaults, ...Object.fromEntries(Object.entries(overrides).filter(([, value]) => value !== undefined)) };
}

function copyValue(value: unknown, { shape, parts = [] }: SettingRow): unknown {
  if (Array.isArray(value)) return [...value];
  if (shape !== 'record' || typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(parts.map((part) => [part, Reflect.get(value, part)]));
}

/**
 * Copies the settings that `table` lists into a plain object, along with their arrays and records. Properties are read
 * by name because a spread would miss getters, such as those of a `DOMRect` that is used as a crop.
 */
export function copySettings<T extends SettingsTable>(table: T, settings: InputOf<T>): InputOf<T> {
  const copy: Record<string, unknown> = {};
  for (const key in table) {
    const value = settings[key];
    if (value !== undefined) copy[key] = copyValue(value, table[key] as SettingRow);
  }
  return copy as InputOf<T>;
}

/**
 * Copies a frame's fields into a plain object that shares the frame's `data`. A value that is not an object is returned
 * unchanged, so that validation can report it later.
 */
export const plainFrame = <T extends Partial<Frame>>(frame: T): T =>
  typeof frame === 'object' && frame !== null ? ({ ...copySettings(FRAME, frame), data: frame.data } as T) : frame;

/** Returns the settings named in `keys`, leaving out any that are `undefined`. */
export const pickDefined = (keys: readonly (keyof Settings)[], settings: Settings): Settings =>
  withOverrides({}, Object.fromEntries(keys.map((key) => [key, settings[key]])));

/** Returns only the layout settings: the format, size, strides and offsets. */
export const layoutSettingsOf = <T extends Settings>(settings: T) =>
  Object.fromEntries(LAYOUT_KEYS.map((key) => [key, settings[key]])) as Pick<T, (typeof LAYOUT_KEYS)[number]>;

/** Overrides a frame's fields with the user's `settings`. The frame keeps its format, size, strides and offsets. */
export function applySettings<T extends Settings>(frame: T, settings: Settings): T & Settings {
  // 'alternate' says only that each buffer holds one field. A frame that knows which field it holds is more precise.
  const isAlternate = settings.field === 'alternate' || settings.field === FIELDS.alternate;
  const keepsField = isAlternate && (frame.field === 'top' || frame.field === 'bottom');
  return { ...frame, ...settings, ...layoutSettingsOf(frame), ...(keepsField && { field: frame.field }) };
}
