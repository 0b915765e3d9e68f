import { V4l2CanvasElement } from './element.js';
import './jsx.js';

export { V4l2CanvasElement };

declare global {
  interface HTMLElementTagNameMap {
    'v4l2-canvas': V4l2CanvasElement;
  }
}

// A page may load the single file and the package side by side.
if (globalThis.customElements && !customElements.get('v4l2-canvas'))
  customElements.define('v4l2-canvas', V4l2CanvasElement);
