// Gives the element an attribute (`pixel-format`) and a property that reflects it (`pixelFormat`) for each setting.

import { type AllSettings, FRAME_SPACING, keysOf, PICTURE_KEYS, SETTINGS } from '../settings/table.js';
import { attributeName, parseSetting, parseSettings, printSetting } from '../settings/text.js';

/** The settings that the element has an attribute for. */
export const ELEMENT_KEYS = [...PICTURE_KEYS, 'frameIndex' as const, ...keysOf(FRAME_SPACING)];

type ElementKey = (typeof ELEMENT_KEYS)[number];

/**
 * The properties that reflect the element's setting attributes. A property is `undefined` if its attribute is absent or
 * cannot be parsed. The frame's size is `frameWidth` and `frameHeight`, because in HTML `width` and `height` mean the
 * size on the page.
 */
export type SettingProperties = { [Key in Exclude<ElementKey, 'width' | 'height'>]: AllSettings[Key] | undefined } & {
  /** The width of the frame in pixels, from 1 to 16384. This reflects the `frame-width` attribute. */
  frameWidth: number | undefined;
  /** The height of the frame in rows of the buffer, from 1 to 16384. This reflects the `frame-height` attribute. */
  frameHeight: number | undefined;
};

const propertyName = (key: ElementKey) => ({ width: 'frameWidth', height: 'frameHeight' })[key as string] ?? key;

/**
 * Returns the attribute name that server-side rendering produces. A framework writes the property `pixelFormat` into
 * the HTML as it is, and the browser lowercases that to `pixelformat`.
 */
const serverSpelling = (name: string) => name.replaceAll('-', '');

/** Returns the attribute names of these settings, in both the kebab-case and the server-rendered spelling. */
export const attributesOf = (keys: readonly ElementKey[]) => [
  ...new Set(keys.map(attributeName).flatMap((name) => [name, serverSpelling(name)])),
];

const attributeText = (element: Element, name: string) =>
  element.getAttribute(name) ?? element.getAttribute(serverSpelling(name));

/** Parses these settings from the element's attributes. Throws if an attribute cannot be parsed. */
export const readSettings = <Key extends ElementKey>(element: Element, keys: readonly Key[]) =>
  parseSettings(keys, (name) => attributeText(element, name));

function reflectedProperty(key: ElementKey): PropertyDescriptor {
  const name = attributeName(key);
  return {
    configurable: true,
    enumerable: true,
    get(this: Element) {
      const text = attributeText(this, name);
      try {
        const value = text === null ? undefined : parseSetting(key, text);
        const perPlane = SETTINGS[key].shape === 'perPlane';
        return perPlane && Array.isArray(value) && value.length === 1 ? value[0] : value;
      } catch {
        // A getter should not throw. The element reports an invalid attribute through its `error` event.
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

/**
 * The element's base class, which is an `HTMLElement` with a property for each setting. Where there is no DOM, as on a
 * server, it extends `Object` so that the module can still be imported.
 */
export const SettingsElement = class extends (globalThis.HTMLElement ?? Object) {} as new () => HTMLElement &
  SettingProperties;

for (const key of ELEMENT_KEYS) {
  Object.defineProperty(SettingsElement.prototype, propertyName(key), reflectedProperty(key));
}

/**
 * Reassigns any properties that the page set before the custom element was defined. Those are own properties of the
 * instance, which would otherwise hide the accessors on its prototype.
 */
export function upgradeProperties(element: HTMLElement): void {
  for (const [name, value] of Object.entries(element)) {
    if (!(name in Object.getPrototypeOf(element))) continue;
    Reflect.deleteProperty(element, name);
    Reflect.set(element, name, value);
  }
}
