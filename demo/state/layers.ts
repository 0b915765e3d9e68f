import { mergeHints } from '../../src/readers/index.js';
import type { Fix } from './fixes.js';
import { parseSettingStrings, pick, type SettingStrings, toSettingStrings } from './setting-strings.js';

/** Who said a setting, strongest first. */
export const ORIGINS = ['user', 'pasted', 'flag', 'name', 'guess'] as const;
export type Layers = Partial<Record<(typeof ORIGINS)[number], SettingStrings>>;
export type Origin = keyof Layers | 'finding';

export interface LayeredSettings {
  settingStrings: SettingStrings;
  origins: Readonly<Record<string, Origin>>;
}

/** `over` on top of `under`, by the command's rule for which strides outlast a new format or size. */
export function mergeSettings(base: SettingStrings, overrides: SettingStrings): SettingStrings {
  const merged = { ...base, ...overrides };
  try {
    return pick(
      merged,
      Object.keys(toSettingStrings(mergeHints(parseSettingStrings(base), parseSettingStrings(overrides)))),
    );
  } catch {
    // Whatever reads the bad text will report it.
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

/** Mends go over all that was said, since bytes can disprove even the user's layout. */
export const withFixes = (declared: LayeredSettings, fixes: readonly Fix[] = []) =>
  fixes.reduce((base, { settingStrings }) => addLayer(base, 'finding', settingStrings), declared);
