import { type AllSettings, FRAME_SPACING, keysOf, PICTURE_KEYS, SETTINGS } from '../settings/table.js';
import { attributeName, parseSetting, parseSettings, printSetting } from '../settings/text.js';

/** The settings that the element has an attribute for. */
export const ELEMENT_KEYS = [...PICTURE_KEYS, 'frameIndex' as const, ...keysOf(FRAME_SPACING)];

type ElementKey = (typeof ELEMENT_KEYS)[number];

/** Each such attribute as a property: `undefined` when it is not there. The frame's size has its own names, as in HTML. */
export type SettingProperties = { [Key in Exclude<ElementKey, 'width' | 'height'>]: AllSettings[Key] | undefined } & {
  frameWidth: number | undefined;
  frameHeight: number | undefined;
};

const propertyName = (key: ElementKey) => ({ width: 'frameWidth', height: 'frameHeight' })[key as string] ?? key;

/** A server that renders a framework's properties as HTML writes `pixelFormat`, which a browser reads as `pixelformat`. */
const serverSpelling = (name: string) => name.replaceAll('-', '');

/** Each spelling of these settings' attributes. */
export const attributesOf = (keys: readonly ElementKey[]) => [
  ...new Set(keys.map(attributeName).flatMap((name) => [name, serverSpelling(name)])),
];

const textOf = (element: Element, name: string) =>
  element.getAttribute(name) ?? element.getAttribute(serverSpelling(name));

export const readSettings = <Key extends ElementKey>(element: Element, keys: readonly Key[]) =>
  parseSettings(keys, (name) => textOf(element, name));

function reflected(key: ElementKey): PropertyDescriptor {
  const name = attributeName(key);
  return {
    configurable: true,
    enumerable: true,
    get(this: Element) {
      const text = textOf(this, name);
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
      if (name.includes('-')) this.removeAttribute(serverSpelling(name));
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
