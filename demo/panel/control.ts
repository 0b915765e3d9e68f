// Builds the form control for one setting in the side panel.

import { attributeName, keysOf, SETTING_HELP, SETTINGS, type SettingHelp } from '../../src/settings/index.js';
import { valueLabelOf } from '../state/labels.js';
import { create, setText } from '../ui/dom.js';
import { attachFormatList } from './format-list.js';

export interface ControlState {
  /** The value that the user set, if any. */
  userValue: string | undefined;
  /** The effective value, which the picture is drawn with. */
  value: string | undefined;
  /** A label for where the effective value comes from, such as `'file name'`. */
  origin: string;
  /** A warning about the value, which is empty if there is none. */
  note: string;
}

export interface Control {
  row: HTMLElement;
  show(state: ControlState): void;
}

export interface ControlSpec extends SettingHelp {
  name: string;
  /** The options of a menu. When undefined, the control is a text box. */
  choices: readonly string[] | undefined;
}

/** The description of every setting's control, in the panel's order. */
export const CONTROLS = keysOf(SETTING_HELP).map((key): ControlSpec => {
  const { shape, choices } = SETTINGS[key];
  return { ...SETTING_HELP[key], name: attributeName(key), choices: shape === 'flag' ? ['false', 'true'] : choices };
});

/**
 * Lets the up and down arrows step from the effective value, which is a quick way to find a sheared picture's stride.
 */
function stepWithArrows(input: HTMLInputElement, commit: (text: string) => void): void {
  input.addEventListener('keydown', (event) => {
    const direction = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (!direction) return;
    event.preventDefault();
    const from = Number.parseInt(input.value || input.placeholder, 10) || 0;
    input.value = String(Math.max(from + direction * (event.shiftKey ? 16 : 1), 0));
    commit(input.value);
  });
}

/** Creates a labelled control. While it is empty it shows the effective value, and `commit('')` clears the setting. */
export function createControl(
  { name, label, choices, tooltip, hasArrowKeys }: ControlSpec,
  commit: (text: string) => void,
): Control {
  const id = `set-${name}`;
  const defaultOption = new Option('', '');
  const unlistedOption = create('option', { hidden: true });
  const input = choices
    ? create(
        'select',
        { id, name },
        defaultOption,
        ...choices.map((choice) => new Option(valueLabelOf(name, choice), choice)),
        unlistedOption,
      )
    : create('input', { id, name, type: 'text', autocomplete: 'off', autocapitalize: 'off', spellcheck: false });
  input.title = tooltip ?? '';
  const noteElement = create('small', { id: `${id}-note`, className: 'warn' });
  input.setAttribute('aria-describedby', noteElement.id);
  const row = create('div', { className: 'field' }, create('label', { htmlFor: id }, label), input, noteElement);
  if (input instanceof HTMLInputElement && name === 'pixel-format') attachFormatList(input, commit);
  else input.addEventListener('change', () => commit(input.value));
  if (input instanceof HTMLInputElement && hasArrowKeys) stepWithArrows(input, commit);

  let lastUserValue: string | undefined;
  return {
    row,
    show({ userValue, value, origin, note }) {
      const inherited = value === undefined ? '' : `${valueLabelOf(name, value)} (${origin})`;
      if (input instanceof HTMLInputElement) input.placeholder = userValue ? '' : inherited;
      setText(defaultOption, (!userValue && inherited) || 'Default');
      // A link may give a numeric V4L2 enum value, which is not among the menu's options.
      setText(unlistedOption, userValue && !choices?.includes(userValue) ? userValue : '');
      // Do not overwrite text that the user is typing.
      if (userValue !== lastUserValue || input !== document.activeElement) input.value = userValue ?? '';
      lastUserValue = userValue;
      setText(noteElement, note);
      row.classList.toggle('set', Boolean(userValue));
      row.classList.toggle('unset', !userValue);
    },
  };
}
