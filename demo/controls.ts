import { formats } from '../src/index.js';
import { CHOICES } from '../src/plan/settings.js';

export function find<T extends Element>(selector: string, type: new () => T): T {
  const element = document.querySelector(selector);
  if (element instanceof type) return element;
  throw new Error(`The page has no ${selector}.`);
}

export const input = (name: string) => find(`[name=${name}]`, HTMLInputElement);
export const select = (name: string) => find(`[name=${name}]`, HTMLSelectElement);

/** Fills a list, and gives a function that reads it. */
function choice<T extends string>(name: string, values: readonly [T, ...T[]]): () => T {
  const list = select(name);
  list.append(...values.map((value) => new Option(value)));
  return () => values[list.selectedIndex] ?? values[0];
}

for (const family of new Set(formats.map((format) => format.family))) {
  const group = Object.assign(document.createElement('optgroup'), { label: family });
  const members = formats.filter((format) => format.family === family);
  group.append(...members.map(({ name }) => new Option(name, name, false, name === 'NV12')));
  select('format').append(group);
}

export const trueSiting = choice('trueSiting', CHOICES.chromaSiting);
export const assumedSiting = choice('siting', CHOICES.chromaSiting);
export const chromaFilter = choice('filter', CHOICES.chromaFilter);
export const backend = choice('backend', CHOICES.backend);

/** Hides the controls that mean nothing for the chosen source. */
export function showControls(): void {
  for (const element of document.querySelectorAll<HTMLElement>('[data-for]')) {
    element.hidden = !element.dataset.for?.split(' ').includes(select('source').value);
  }
}
