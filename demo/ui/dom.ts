// Small DOM helpers that the viewer's components share.

import { messageOf } from '../session/signals.js';

export function byId(id: string): HTMLElement;
export function byId<T extends Element>(id: string, type: new () => T): T;
export function byId(id: string, type: new () => Element = HTMLElement): Element {
  const element = document.getElementById(id);
  if (element instanceof type) return element;
  throw new Error(`The page has no ${type.name} #${id}.`);
}

/** Creates an element. String children become text nodes, and are never parsed as HTML. */
export function create<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** Sets an element's text only if it differs, so that a selection survives and screen readers do not repeat it. */
export function setText(element: Element, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

export const setPressed = (button: Element, pressed: boolean) => button.setAttribute('aria-pressed', String(pressed));

export const onClick = (id: string, action: () => void) => byId(id).addEventListener('click', action);

/** Passes the text that the user enters to `accept`. If that throws, `problem` shows the reason. */
export function onEntry(input: HTMLInputElement, problem: HTMLElement, accept: (text: string) => void): void {
  input.addEventListener('change', () => {
    try {
      accept(input.value);
    } catch (error) {
      setText(problem, messageOf(error));
    }
  });
}

export const tableRow = (heading: string, cells: readonly string[]) =>
  create('tr', {}, create('th', { scope: 'row' }, heading), ...cells.map((text) => create('td', {}, text)));

/** Returns text such as `1 frame` or `2 frames`. */
export const counted = (count: number, noun: string) => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** Clears a canvas, matches its resolution to its size on screen, and returns a context that uses CSS pixels. */
export function clearedContext(canvas: HTMLCanvasElement): CanvasRenderingContext2D | null {
  canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
  canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
  const context = canvas.getContext('2d');
  context?.scale(devicePixelRatio, devicePixelRatio);
  return context;
}

/** Sets an element's children. Only those that are out of place are moved, because a moved element loses focus. */
export function arrangeChildren(parent: HTMLElement, children: readonly Element[]): void {
  const desired = new Set(children);
  for (const child of [...parent.children]) if (!desired.has(child)) child.remove();
  let next = parent.firstElementChild;
  for (const child of children) {
    if (child === next) next = child.nextElementSibling;
    else parent.insertBefore(child, next);
  }
}
