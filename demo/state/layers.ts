import { mergeHints } from '../../src/readers/index.js';
import type { Fix } from './fixes.js';
import { parseTexts, pick, printHints, type SettingStrings } from './setting-strings.js';

/** Who said a setting, strongest first. */
export const ORIGINS = ['user', 'pasted', 'flag', 'name', 'guess'] as const;
export type Layers = Partial<Record<(typeof ORIGINS)[number], SettingStrings>>;
export type Origin = keyof Layers | 'finding';

export interface LayeredSettings {
  texts: SettingStrings;
  origins: Readonly<Record<string, Origin>>;
}

/** `over` on top of `under`, by the command's rule for which strides outlast a new format or size. */
export function overlay(under: SettingStrings, over: SettingStrings): SettingStrings {
  const merged = { ...under, ...over };
  try {
    return pick(merged, Object.keys(printHints(mergeHints(parseTexts(under), parseTexts(over)))));
  } catch {
    // Whatever reads the bad text will report it.
    return merged;
  }
}

function laid(under: LayeredSettings, origin: Origin, layer: SettingStrings = {}): LayeredSettings {
  const texts = overlay(under.texts, layer);
  const origins = Object.keys(texts).map((name) => [name, name in layer ? origin : under.origins[name]]);
  return { texts, origins: Object.fromEntries(origins) };
}

export const resolve = (layers: Layers) =>
  ORIGINS.reduceRight<LayeredSettings>((under, origin) => laid(under, origin, layers[origin]), {
    texts: {},
    origins: {},
  });

/** Mends go over all that was said, since bytes can disprove even the user's layout. */
export const withMends = (said: LayeredSettings, mends: readonly Fix[] = []) =>
  mends.reduce((under, { texts }) => laid(under, 'finding', texts), said);
