import { FIELDS } from './enums.js';
import { LAYOUT_KEYS, type Settings } from './table.js';

/** `overrides` laid over `defaults`, where `undefined` overrides nothing. */
export function withOverrides<T extends object>(defaults: T, overrides: Partial<T> | undefined): T {
  if (!overrides) return defaults;
  return { ...defaults, ...Object.fromEntries(Object.entries(overrides).filter(([, value]) => value !== undefined)) };
}

/** Those of some settings that are set. */
export const only = (keys: readonly (keyof Settings)[], settings: Settings): Settings =>
  withOverrides({}, Object.fromEntries(keys.map((key) => [key, settings[key]])));

/** Only the settings that say where the bytes are. */
export const layoutOf = <T extends Settings>(settings: T) =>
  Object.fromEntries(LAYOUT_KEYS.map((key) => [key, settings[key]])) as Pick<T, (typeof LAYOUT_KEYS)[number]>;

/** A frame as the user wants it read: `settings` override what it says of itself, except where its bytes are. */
export function applySettings<T extends Settings>(frame: T, settings: Settings): T & Settings {
  // 'alternate' only says that each buffer is one field or the other.
  const alternates = settings.field === 'alternate' || settings.field === FIELDS.alternate;
  const known = alternates && (frame.field === 'top' || frame.field === 'bottom');
  return { ...frame, ...settings, ...layoutOf(frame), ...(known && { field: frame.field }) };
}
