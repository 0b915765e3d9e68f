import { type AllSettings, PICTURE_KEYS, SETTINGS } from '../settings/table.js';
import { attributeName, parseSetting, printSetting } from '../settings/text.js';
import { FILE_KEYS } from './feed.js';

/** The settings that the element has an attribute for. */
export const ELEMENT_KEYS = [...PICTURE_KEYS, ...FILE_KEYS];

type ElementKey = (typeof ELEMENT_KEYS)[number];

/** Each such attribute as a property: `undefined` when it is not there. The frame's size has its own names, as in HTML. */
export type SettingProperties = { [Key in Exclude<ElementKey, 'width' | 'height'>]: AllSettings[Key] | undefined } & {
  frameWidth: number | undefined;
  frameHeight: number | undefined;
};

const propertyName = (key: ElementKey) => ({ width: 'frameWidth', height: 'frameHeight' })[key as string] ?? key;

function reflected(key: ElementKey): PropertyDescriptor {
  const name = attributeName(key);
  return {
    configurable: true,
    enumerable: true,
    get(this: Element) {
      const text = this.getAttribute(name);
      try {
        const value = text === null ? undefined : parseSetting(key, text);
        const perPlane = SETTINGS[key].shape === 'perPlane';
        return perPlane && Array.isArray(value) && value.length === 1 ? value[0] : value;
      } catch {
        // The element reports text that it cannot read; a getter should not throw.
        return undefined;
      }
    },
    set(this: Element, value: unknown) {
      if (value === undefined || value === null || value === false) this.removeAttribute(name);
      else this.setAttribute(name, value === true ? '' : printSetting(key, value));
    },
  };
}

/** The base of the element: an `HTMLElement` with a property for each setting's attribute. It is inert where there is no DOM. */
export const SettingsElement = class extends (globalThis.HTMLElement ?? Object) {} as new () => HTMLElement &
  SettingProperties;

for (const key of ELEMENT_KEYS) {
  Object.defineProperty(SettingsElement.prototype, propertyName(key), reflected(key));
}

/** Properties that were set before the element was defined hide its accessors, so they are set again. */
export function upgradeProperties(element: HTMLElement): void {
  for (const [name, value] of Object.entries(element)) {
    if (!(name in Object.getPrototypeOf(element))) continue;
    Reflect.deleteProperty(element, name);
    Reflect.set(element, name, value);
  }
}
