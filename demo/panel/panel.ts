// Shows and hides the side panel.

import { byId, setPressed } from '../ui/dom.js';

export function showPanel(isShown: boolean): void {
  byId('panel').hidden = !isShown;
  setPressed(byId('toggle-panel'), isShown);
}

/** Brings an element of the panel into view, even if the panel is hidden or the element's section is folded. */
export function reveal(element: HTMLElement): HTMLElement {
  showPanel(true);
  element.closest('details')?.setAttribute('open', '');
  element.scrollIntoView({ block: 'nearest' });
  return element;
}
