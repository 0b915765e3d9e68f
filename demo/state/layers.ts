import { mergeHints } from '../../src/sources/index.js';
import { parseTexts, pick, printHints, type Texts } from './texts.js';

/** Who said a setting, strongest first. */
export const ORIGINS = ['user', 'pasted', 'flag', 'name', 'guess'] as const;
export type Origin = (typeof ORIGINS)[number];
export type Layers = Partial<Record<Origin, Texts>>;

export interface Resolved {
  texts: Texts;
  origins: Readonly<Record<string, Origin>>;
}

/** `over` on top of `under`, by the command's rule for which strides outlast a new format or size. */
export function overlay(under: Texts, over: Texts): Texts {
  const merged = { ...under, ...over };
  try {
    return pick(merged, Object.keys(printHints(mergeHints(parseTexts(under), parseTexts(over)))));
  } catch {
    // Whatever reads the bad text will report it.
    return merged;
  }
}

export function resolve(layers: Layers): Resolved {
  let texts: Texts = {};
  const origins: Record<string, Origin> = {};
  for (const origin of ORIGINS.toReversed()) {
    const layer = layers[origin] ?? {};
    texts = overlay(texts, layer);
    for (const name of Object.keys(layer)) origins[name] = origin;
  }
  return { texts, origins: Object.fromEntries(Object.entries(origins).filter(([name]) => name in texts)) };
}
