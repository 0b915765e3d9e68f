// Merges settings from several origins by precedence, and records where each value came from.

import { mergeHints } from '../../src/readers/index.js';
import type { Fix } from './fixes.js';
import { parseSettingStrings, pick, type SettingStrings, toSettingStrings } from './setting-strings.js';

/** The origins of a setting, highest precedence first. */
const ORIGINS = [
  // The controls, or a link.
  'user',
  // Text from v4l2-ctl that the user pasted.
  'pasted',
  // The settings that the user made for an earlier file.
  'carried',
  // The flags, file name and format text of a link's sender. They replace the receiver's.
  'link',
  'flag',
  'name',
  // Text from v4l2-ctl in a file beside the dump.
  'description',
  // A guess that the user chose, and one that the viewer chose.
  'picked',
  'guess',
] as const;
export type Layers = Partial<Record<(typeof ORIGINS)[number], SettingStrings>>;
export type Origin = keyof Layers | 'finding';

export interface LayeredSettings {
  settingStrings: SettingStrings;
  /** The origin of each value, by setting name. */
  origins: Readonly<Record<string, Origin>>;
}

/**
 * Applies `overrides` on top of `base`. Like the command, it uses `mergeHints` to drop a stride or packing that does
 * not suit a new format or size.
 */
export function mergeSettings(base: SettingStrings, overrides: SettingStrings): SettingStrings {
  const merged = { ...base, ...overrides };
  try {
    return pick(
      merged,
      Object.keys(toSettingStrings(mergeHints(parseSettingStrings(base), parseSettingStrings(overrides)))),
    );
  } catch {
    // An invalid value is reported later, by the code that uses the settings.
    return merged;
  }
}

function addLayer(base: LayeredSettings, origin: Origin, layer: SettingStrings = {}): LayeredSettings {
  const settingStrings = mergeSettings(base.settingStrings, layer);
  const origins = Object.keys(settingStrings).map((name) => [name, name in layer ? origin : base.origins[name]]);
  return { settingStrings, origins: Object.fromEntries(origins) };
}

export const resolveLayers = (layers: Layers) =>
  ORIGINS.reduceRight<LayeredSettings>((base, origin) => addLayer(base, origin, layers[origin]), {
    settingStrings: {},
    origins: {},
  });

/** Applies fixes on top of all other settings, because the frame's bytes can disprove even the user's layout. */
export const withFixes = (declared: LayeredSettings, fixes: readonly Fix[] = []) =>
  fixes.reduce((base, { settingStrings }) => addLayer(base, 'finding', settingStrings), declared);

/** Returns the names of the settings that have one of these origins. */
export const namesFrom = ({ origins }: LayeredSettings, ...wanted: Origin[]) =>
  Object.keys(origins).filter((name) => wanted.some((origin) => origins[name] === origin));
