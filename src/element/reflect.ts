import {
  FIELD_KEYS,
  type FieldKey,
  type Fields,
  type FileFields,
  fieldName,
  parseField,
  printField,
  type TextKey,
} from '../sources/fields.js';
import { FILE_KEYS } from './feed.js';

/** Each field's attribute as a property: `undefined` when it is not there. The frame's size has its own names, as in HTML. */
export type FieldProperties = { [Key in Exclude<FieldKey, 'width' | 'height'>]: Fields[Key] | undefined } & {
  [Key in (typeof FILE_KEYS)[number]]: FileFields[Key] | undefined;
} & {
  frameWidth: number | undefined;
  frameHeight: number | undefined;
};

const propertyName = (key: TextKey) => ({ width: 'frameWidth', height: 'frameHeight' })[key as string] ?? key;

function reflected(key: TextKey): PropertyDescriptor {
  const name = fieldName(key);
  return {
    configurable: true,
    enumerable: true,
    get(this: Element) {
      const text = this.getAttribute(name);
      try {
        const value = text === null ? undefined : parseField(key, text);
        const perPlane = key === 'bytesPerLine' || key === 'sizeImage';
        return perPlane && Array.isArray(value) && value.length === 1 ? value[0] : value;
      } catch {
        // The element reports text that it cannot read; a getter should not throw.
        return undefined;
      }
    },
    set(this: Element, value: unknown) {
      if (value === undefined || value === null || value === false) this.removeAttribute(name);
      else this.setAttribute(name, value === true ? '' : printField(key, value));
    },
  };
}

/** The base of the element: an `HTMLElement` with a property for each field's attribute. It is inert where there is no DOM. */
export const FieldElement = class extends (globalThis.HTMLElement ?? Object) {} as new () => HTMLElement &
  FieldProperties;

for (const key of [...FIELD_KEYS, ...FILE_KEYS]) {
  Object.defineProperty(FieldElement.prototype, propertyName(key), reflected(key));
}

/** Properties that were set before the element was defined hide its accessors, so they are set again. */
export function upgradeProperties(element: HTMLElement): void {
  for (const [name, value] of Object.entries(element)) {
    if (!(name in Object.getPrototypeOf(element))) continue;
    Reflect.deleteProperty(element, name);
    Reflect.set(element, name, value);
  }
}
