// The element's DOM: a canvas and a message over it, in a shadow root. This file also sets the element's intrinsic size
// and its accessible name.

import type { Size } from '../geometry.js';
import css from './element.css?inline';
import { displayWindowOf } from './watch-display.js';

/** The size of an element with no picture, in CSS pixels. An empty <canvas> or <video> has the same size. */
const DEFAULT_SIZE: Size = { width: 300, height: 150 };
/** The size that the element takes to show an error message when its picture is too small to hold one. */
const ERROR_SIZE: Size = { width: 320, height: 120 };

/**
 * Creates a constructed style sheet, because a strict content security policy blocks a <style> element. Only the
 * document of the window that created the style sheet can adopt it.
 */
function createStyleSheet(view: typeof globalThis, text: string): CSSStyleSheet {
  const styleSheet = new view.CSSStyleSheet();
  styleSheet.replaceSync(text);
  return styleSheet;
}

/** The style sheet for `element.css`, which all the elements of a document share. */
const sharedStyleSheets = new WeakMap<Document, CSSStyleSheet>();

/** Converts the `width` or `height` attribute to a CSS declaration, parsing it as an `<img>` does. */
function dimensionCss(host: Element, name: string): string {
  const [, number, percent] = /^\s*(\d+(?:\.\d+)?)(%?)/.exec(host.getAttribute(name) ?? '') ?? [];
  return number ? `${name}: ${number}${percent || 'px'};` : '';
}

function createCanvas(): HTMLCanvasElement {
  const canvas = document.createElement('canvas');
  canvas.setAttribute('part', 'canvas');
  return canvas;
}

export class ShadowTree {
  /** The canvas that is in the tree. */
  canvas = createCanvas();
  private readonly message = document.createElement('p');
  private readonly root: ShadowRoot;
  private readonly internals: ElementInternals | undefined;
  /** This element's own style sheet, which holds `stretchCss` and `sizeCss`. */
  private sizeStyleSheet: CSSStyleSheet | undefined;
  /** Whether `canvas` has been handed out, and so may have a context. */
  private isCanvasTaken = false;
  private stretchCss = '';
  private sizeCss = '';
  private accessibleName = '';

  constructor(private readonly host: HTMLElement) {
    this.message.setAttribute('part', 'message');
    this.message.hidden = true;
    this.root = host.attachShadow({ mode: 'open' });
    this.root.append(this.canvas, this.message);
    this.internals = displayWindowOf(host) && host.attachInternals();
    if (this.internals) this.internals.role = 'img';
    this.adoptStyles();
  }

  /** Attaches the style sheets. Call this again after the element has moved to another document. */
  adoptStyles(): void {
    const view = displayWindowOf(this.host);
    if (!view) return;
    const shared = sharedStyleSheets.get(view.document) ?? createStyleSheet(view, css);
    sharedStyleSheets.set(view.document, shared);
    this.sizeStyleSheet = createStyleSheet(view, '');
    this.root.adoptedStyleSheets = [shared, this.sizeStyleSheet];
    this.applySizeCss();
  }

  /** Lets the parent's layout stretch the element along these sides, each of which is `'width'` or `'height'`. */
  setStretchedSides(sides: readonly string[]): void {
    const stretchCss = sides.map((side) => `${side}: auto;`).join(' ');
    if (stretchCss === this.stretchCss) return;
    this.stretchCss = stretchCss;
    this.applySizeCss();
  }

  private applySizeCss(): void {
    this.sizeStyleSheet?.replaceSync(`:host { ${this.stretchCss} ${this.sizeCss} }`);
  }

  /**
   * Repeats the role and the accessible name on the canvas, unless the page has given the host a `role` attribute.
   * Testing tools cannot see what `ElementInternals` sets, and adding attributes to the host would upset a framework's
   * hydration.
   */
  private labelCanvas(): void {
    const { canvas, host, accessibleName } = this;
    const role = host.hasAttribute('role') ? 'none' : 'img';
    const label = role === 'img' ? host.getAttribute('aria-label') || accessibleName : '';
    if (canvas.getAttribute('role') !== role) canvas.setAttribute('role', role);
    if (canvas.getAttribute('aria-label') !== label) canvas.setAttribute('aria-label', label);
  }

  /**
   * Returns a canvas that has no context yet. This is the canvas in the tree if that is unused. Otherwise it is a new
   * canvas, which the caller passes to `showCanvas` once it holds a picture.
   */
  takeCanvas(): HTMLCanvasElement {
    const canvas = this.isCanvasTaken ? createCanvas() : this.canvas;
    this.isCanvasTaken = true;
    return canvas;
  }

  showCanvas(canvas: HTMLCanvasElement): void {
    if (canvas === this.canvas) return;
    this.canvas.replaceWith(canvas);
    this.canvas = canvas;
    this.labelCanvas();
  }

  /**
   * Leaves a blank, unused canvas in the tree. A used canvas is replaced, because its context type can never change.
   */
  resetCanvas(): void {
    if (this.isCanvasTaken) this.showCanvas(createCanvas());
    this.isCanvasTaken = false;
  }

  /**
   * Sets the intrinsic size, the accessible name and the message. An `error` is shown in place of a stream's `status`.
   */
  update(naturalSize: Size | undefined, label: string, error: string | undefined, status: string | undefined): void {
    const isTooSmallForError =
      error && naturalSize && (naturalSize.width < ERROR_SIZE.width || naturalSize.height < ERROR_SIZE.height);
    const { width, height } = isTooSmallForError ? ERROR_SIZE : (naturalSize ?? DEFAULT_SIZE);
    const sizeCss = `contain-intrinsic-size: ${width}px ${height}px; aspect-ratio: auto ${width} / ${height};
      ${dimensionCss(this.host, 'width')} ${dimensionCss(this.host, 'height')}`;
    if (sizeCss !== this.sizeCss) {
      this.sizeCss = sizeCss;
      this.applySizeCss();
    }

    // Screen readers skip the children of an image, so the accessible name includes the message.
    const text = error || status || '';
    const name = text ? `${label}: ${text}` : label;
    if (this.internals && name !== this.accessibleName) this.internals.ariaLabel = name;
    this.accessibleName = name;
    this.labelCanvas();
    if (this.message.textContent === text) return;
    this.message.textContent = text;
    this.message.hidden = !text;
    this.message.className = error ? '' : 'status';
  }
}
