// The searchable drop-down list of pixel formats.

import { findFormat } from '../../src/index.js';
import { create } from '../ui/dom.js';
import { describeFormat, type FormatMatch, isAmbiguous, searchFormats } from './format-search.js';

function optionFor({ format, foreign }: FormatMatch): HTMLElement {
  const { name, fourcc, aliases } = format;
  const code = create('span', { className: 'quiet' }, fourcc && fourcc !== name ? ` ${fourcc}` : '');
  const detail = create('small', {}, [...foreign, describeFormat(format), ...aliases].join(' · '));
  return create('div', { id: `format-${name}`, role: 'option' }, name, code, detail);
}

/** Turns a text box into a combobox that searches the formats. */
export function attachFormatList(input: HTMLInputElement, commit: (text: string) => void): void {
  const list = create('div', { id: 'format-list', role: 'listbox', ariaLabel: 'Formats', hidden: true, tabIndex: -1 });
  input.after(list);
  Object.assign(input, { role: 'combobox', ariaAutoComplete: 'list', ariaExpanded: 'false' });
  input.setAttribute('aria-controls', list.id);
  let matches: FormatMatch[] = [];
  let activeIndex = -1;
  /** The text that Escape restores. */
  let textBeforeEdit = '';

  function highlight(index: number): void {
    list.children[activeIndex]?.setAttribute('aria-selected', 'false');
    activeIndex = index;
    const option = matches[index] && list.children[index];
    option?.setAttribute('aria-selected', 'true');
    option?.scrollIntoView({ block: 'nearest' });
    input.setAttribute('aria-activedescendant', option?.id ?? '');
  }

  function open(query: string): void {
    matches = searchFormats(query);
    list.replaceChildren(...(matches.length ? matches.map(optionFor) : [create('p', {}, 'No format matches.')]));
    list.hidden = false;
    input.ariaExpanded = 'true';
  }

  /** Opens the unfiltered list, with the current format highlighted. */
  function browse(): void {
    open('');
    const current = findFormat(input.value || input.placeholder.replace(/ \(.*/, ''));
    highlight(matches.findIndex(({ format }) => format === current));
  }

  function close(): void {
    highlight(-1);
    list.hidden = true;
    input.ariaExpanded = 'false';
  }

  function choose(text: string): void {
    input.value = textBeforeEdit = text;
    close();
    commit(text);
  }

  input.addEventListener('click', () => {
    if (!list.hidden) return;
    input.select();
    browse();
  });
  input.addEventListener('input', () => {
    open(input.value);
    highlight(input.value.trim() && !isAmbiguous(input.value.trim()) ? 0 : -1);
  });
  input.addEventListener('change', () => choose(matches[activeIndex]?.text ?? input.value));
  input.addEventListener('focus', () => {
    textBeforeEdit = input.value;
  });
  input.addEventListener('blur', close);
  input.addEventListener('keydown', (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && list.hidden) browse();
    else if (step) highlight(Math.min(Math.max(activeIndex + step, 0), matches.length - 1));
    else if (event.key === 'Enter') choose(matches[activeIndex]?.text ?? input.value);
    else if (event.key === 'Escape' && !list.hidden) choose(textBeforeEdit);
    else return;
    event.preventDefault();
  });
  // Keep the focus in the text box, or `blur` would close the list before the click arrives.
  list.addEventListener('mousedown', (event) => event.preventDefault());
  list.addEventListener('click', ({ target }) => {
    const chosen = matches[[...list.children].findIndex((option) => option.contains(target as Node))];
    if (chosen) choose(chosen.text);
  });
}
