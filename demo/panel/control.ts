// Builds the form control for one setting in the side panel.

import { attributeName, keysOf, SETTING_HELP, SETTINGS, type SettingHelp } from '../../src/settings/index.js';
import { create, setText } from '../ui/dom.js';
import { attachFormatList } from './format-list.js';

export interface ControlState {
  /** The value that the user set, if any. */
  userValue: string | undefined;
  /** The effective value, which the picture is drawn with. */
  value: string | undefined;
  /** A label for where the effective value comes from, such as `'file name'`. */
  origin: string;
  disabled: boolean;
  /** Whether the user has set this setting although it has no effect on this frame. */
  isIneffective: boolean;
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

export const labelOf = (name: string) => CONTROLS.find((control) => control.name === name)?.label ?? name;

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
    ? create('select', { id, name }, defaultOption, ...choices.map((choice) => new Option(choice)), unlistedOption)
    : create('input', { id, name, type: 'text', autocomplete: 'off', autocapitalize: 'off', spellcheck: false });
  input.title = tooltip ?? '';
  const note = create('small', { id: `${id}-note`, className: 'warn' });
  input.setAttribute('aria-describedby', note.id);
  const row = create('div', { className: 'field' }, create('label', { htmlFor: id }, label), input, note);
  if (input instanceof HTMLInputElement && name === 'pixel-format') attachFormatList(input, commit);
  else input.addEventListener('change', () => commit(input.value));
  if (input instanceof HTMLInputElement && hasArrowKeys) stepWithArrows(input, commit);

  let lastUserValue: string | undefined;
  return {
    row,
    show({ userValue, value, origin, disabled, isIneffective }) {
      const inherited = value === undefined ? '' : `${value.replaceAll(',', ', ')} (${origin})`;
      if (input instanceof HTMLInputElement) input.placeholder = userValue ? '' : inherited;
      defaultOption.text = (!userValue && inherited) || 'Default';
      // A link may give a numeric V4L2 enum value, which is not among the menu's options.
      unlistedOption.text = userValue && !choices?.includes(userValue) ? userValue : '';
      // Do not overwrite text that the user is typing.
      if (userValue !== lastUserValue || input !== document.activeElement) input.value = userValue ?? '';
      lastUserValue = userValue;
      input.disabled = disabled;
      setText(note, isIneffective ? 'No effect on this frame' : '');
      row.classList.toggle('set', Boolean(userValue));
      row.classList.toggle('unset', !userValue);
    },
  };
}
