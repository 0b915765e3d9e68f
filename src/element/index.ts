// The entry point `v4l2-canvas/element`. Importing it registers the `<v4l2-canvas>` custom element.

import { V4l2CanvasElement } from './element.js';
import './jsx.js';

export { V4l2CanvasElement };

declare global {
  interface HTMLElementTagNameMap {
    'v4l2-canvas': V4l2CanvasElement;
  }
}

// The element may be registered already, because a page can load both the standalone bundle and this entry point.
if (globalThis.customElements && !customElements.get('v4l2-canvas'))
  customElements.define('v4l2-canvas', V4l2CanvasElement);
