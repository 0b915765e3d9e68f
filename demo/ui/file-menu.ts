import type { Entry } from '../sources/source.js';
import { arrange, create } from './dom.js';

const VALUE = 'file';

/** Keeps a menu's own options, and lists files after them. Their names are text, so they cannot clash with those values. */
export function fileMenu(select: HTMLSelectElement) {
  const own = [...select.options];
  let options = new Map<string, HTMLOptionElement>();
  let listed: readonly Entry[] | undefined;

  return {
    /** The file that is chosen, if it is a file. */
    chosen: () => (select.value === VALUE ? select.selectedOptions[0]?.dataset.name : undefined),

    /** A `name` that is not in the list, as one that a link waits for, is shown all the same. `''` is any file. */
    show(files: readonly Entry[] | undefined, name: string | undefined): void {
      if (files !== listed || (name !== undefined && !options.has(name))) {
        listed = files;
        const names = new Set([...(files ?? []).map((entry) => entry.name), ...(name === undefined ? [] : [name])]);
        const before = options;
        options = new Map([...names].map((each) => [each, before.get(each) ?? optionFor(each)]));
        arrange(select, [...own, ...options.values()]);
      }
      const option = name !== undefined && options.get(name);
      if (option) option.selected = true;
    },
  };
}

function optionFor(name: string): HTMLOptionElement {
  const option = create('option', { value: VALUE }, name || 'File');
  option.dataset.name = name;
  return option;
}
