import type { SourceEntry } from '../sources/source.js';
import { arrangeChildren, create } from './dom.js';

const FILE_OPTION_VALUE = 'file';

/** Keeps a menu's own options, and lists files after them. Their names are text, so they cannot clash with those values. */
export function fileMenu(select: HTMLSelectElement) {
  const staticOptions = [...select.options];
  let options = new Map<string, HTMLOptionElement>();
  let listed: readonly SourceEntry[] | undefined;

  return {
    /** The file that is chosen, if it is a file. */
    chosen: () => (select.value === FILE_OPTION_VALUE ? select.selectedOptions[0]?.dataset.name : undefined),

    /** A `name` that is not in the list, as one that a link waits for, is shown all the same. `''` is any file. */
    show(files: readonly SourceEntry[] | undefined, name: string | undefined): void {
      if (files !== listed || (name !== undefined && !options.has(name))) {
        listed = files;
        const names = new Set([...(files ?? []).map((entry) => entry.name), ...(name === undefined ? [] : [name])]);
        const previous = options;
        options = new Map([...names].map((fileName) => [fileName, previous.get(fileName) ?? optionFor(fileName)]));
        arrangeChildren(select, [...staticOptions, ...options.values()]);
      }
      const option = name !== undefined && options.get(name);
      if (option) option.selected = true;
    },
  };
}

function optionFor(name: string): HTMLOptionElement {
  const option = create('option', { value: FILE_OPTION_VALUE }, name || 'File');
  option.dataset.name = name;
  return option;
}
