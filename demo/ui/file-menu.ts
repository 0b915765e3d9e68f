import type { SourceEntry } from '../sources/source.js';
import { arrangeChildren, create } from './dom.js';

const FILE_OPTION_VALUE = 'file';

/**
 * Lists files in a menu, after the menu's existing options. All file options share one value and keep the name in
 * `data-name`, so a file's name cannot clash with another option's value.
 */
export function fileMenu(select: HTMLSelectElement) {
  const staticOptions = [...select.options];
  let options = new Map<string, HTMLOptionElement>();
  let listed: readonly SourceEntry[] | undefined;

  return {
    /** Returns the selected file's name, or undefined if the selected option is not a file. */
    chosen: () => (select.value === FILE_OPTION_VALUE ? select.selectedOptions[0]?.dataset.name : undefined),

    /**
     * Lists `files` and selects `name`. A name that is not among the files, such as one from a link, is listed too. An
     * empty name adds a placeholder for a file that has not been chosen yet.
     */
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
