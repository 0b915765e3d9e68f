import type { Command } from './commands.js';
import { byId, create, onClick } from './dom.js';

/** Whether the focused control handles this key itself, in which case the key is not a shortcut. */
function isUsedByFocusedControl({ target, key }: KeyboardEvent): boolean {
  if (!(target instanceof Element)) return false;
  if (target.closest('dialog, textarea, input[type=text]')) return true;
  // A menu searches its options for the letters and digits that are typed, but has no use for punctuation.
  if (target.closest('select')) return !/^[\p{P}\p{S}]$/u.test(key);
  if (target.matches('input')) return /^(Arrow|Home|End)/.test(key);
  return (key === ' ' || key === 'Enter') && target.matches('button, summary');
}

/**
 * Moves the focus to the picture once a button, menu or slider has been used with a pointer. The control would
 * otherwise take the next key, such as Space, for itself. A control that is used with the keyboard keeps the focus.
 */
function releaseFocusAfterPointer(): void {
  let isPointerInUse = false;
  const track = ({ type }: Event) => {
    isPointerInUse = type === 'pointerdown';
  };
  const release =
    (selector: string) =>
    ({ target }: Event) => {
      const isControl = target instanceof Element && target.closest(selector) && !target.closest('dialog');
      if (isPointerInUse && isControl) byId('stage').focus({ preventScroll: true });
    };
  // These listeners run before the control's own, which may then move the focus elsewhere.
  document.addEventListener('pointerdown', track, true);
  document.addEventListener('keydown', track, true);
  document.addEventListener('click', release('button, summary'), true);
  document.addEventListener('change', release('select, input[type=range]'), true);
}

/** Binds each command to its keys and buttons, and lists the keys in the help and in the buttons' tooltips. */
export function bindCommands(commands: readonly Command[]): void {
  for (const { label, keys, caption = keys[0], buttons = [], run } of commands) {
    const name = caption?.length === 1 ? caption.toUpperCase() : caption;
    for (const id of buttons) {
      onClick(id, () => run(''));
      if (!name) continue;
      byId(id).title = `${label} (${name})`;
      byId(id).setAttribute('aria-keyshortcuts', name);
    }
    if (name)
      byId('shortcuts').append(create('div', {}, create('dt', {}, create('kbd', {}, name)), create('dd', {}, label)));
  }

  releaseFocusAfterPointer();
  document.addEventListener('keydown', (event) => {
    if (event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
    if (isUsedByFocusedControl(event)) {
      // Escape moves the focus out of a control, so that the shortcuts work again.
      if (event.key === 'Escape' && !document.activeElement?.closest('dialog')) byId('stage').focus();
      return;
    }
    const key = event.key.length === 1 ? event.key.toLowerCase() : `${event.shiftKey ? 'Shift+' : ''}${event.key}`;
    const command = commands.find(({ keys }) => keys.includes(key));
    if (!command) return;
    event.preventDefault();
    command.run(key);
  });
}
