// The viewer's door to settings.

export { mustBe, oneOf, show } from '../errors.js';
export { WORDED_KEYS, WORDS, type Words } from './help.js';
export { applySettings, layoutOf, only } from './merge.js';
export {
  checkBackend,
  DRAW,
  FILE,
  keysOf,
  LAYOUT_KEYS,
  OPTIONS,
  SETTINGS,
  type Settings,
  SIZING_KEYS,
} from './table.js';
export { attributeName, parseSettings, printSettings, type Texts } from './text.js';
