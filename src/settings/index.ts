// The entry point through which the viewer uses the settings table and its helpers.

export { describeValue, mustBe, oneOf } from '../errors.js';
export { HELP_KEYS, SETTING_HELP, type SettingHelp } from './help.js';
export { applySettings, layoutSettingsOf, pickDefined } from './merge.js';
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
export { attributeName, parseSettings, printSettings, type SettingStrings } from './text.js';
