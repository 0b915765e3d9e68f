import type { Command } from './commands.js';
import { byId, create, onClick } from './dom.js';

/** Whether the focused control handles this key itself, in which case the key is not a shortcut. */
function isUsedByFocusedControl({ target, key }: KeyboardEvent): boolean {
  if (!(target instanceof Element)) return false;
  if (target.closest('dialog, select, textarea, input[type=text]')) return true;
  if (target.matches('input')) return /^(Arrow|Home|End)/.test(key);
  return (key === ' ' || key === 'Enter') && target.matches('button, summary');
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
