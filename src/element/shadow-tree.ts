import type { Size } from '../geometry.js';
import css from './element.css?inline';
import { displayOf } from './watch.js';

/** As for an empty <canvas> or <video>. */
const EMPTY: Size = { width: 300, height: 150 };
/** Room for a message, where the picture would be too small for one. */
const MESSAGE: Size = { width: 320, height: 120 };

/** A stylesheet object, since a content security policy would refuse a <style>. Only the document that made it can use it. */
function sheetOf(view: typeof globalThis, text: string): CSSStyleSheet {
  const sheet = new view.CSSStyleSheet();
  sheet.replaceSync(text);
  return sheet;
}

const sharedSheets = new WeakMap<Document, CSSStyleSheet>();

/** An `<img>`'s `width` or `height` attribute as CSS. */
function dimension(host: Element, name: string): string {
  const [, number, percent] = /^\s*(\d+(?:\.\d+)?)(%?)/.exec(host.getAttribute(name) ?? '') ?? [];
  return number ? `${name}: ${number}${percent || 'px'};` : '';
}

function newCanvas(): HTMLCanvasElement {
  const canvas = document.createElement('canvas');
  canvas.setAttribute('part', 'canvas');
  return canvas;
}

/** The element's shadow tree: a canvas, a message over it, and the size and name that the page sees. */
export class ShadowTree {
  canvas = newCanvas();
  private readonly message = document.createElement('p');
  private readonly root: ShadowRoot;
  private readonly internals: ElementInternals | undefined;
  private sizeSheet: CSSStyleSheet | undefined;
  private taken = false;
  private stretched = '';
  private sizes = '';
  private name = '';

  constructor(private readonly host: HTMLElement) {
    this.message.setAttribute('part', 'message');
    this.message.hidden = true;
    this.root = host.attachShadow({ mode: 'open' });
    this.root.append(this.canvas, this.message);
    this.internals = displayOf(host) && host.attachInternals();
    if (this.internals) this.internals.role = 'img';
    this.adoptStyles();
  }

  /** Call again when the element has moved to another document. */
  adoptStyles(): void {
    const view = displayOf(this.host);
    if (!view) return;
    const shared = sharedSheets.get(view.document) ?? sheetOf(view, css);
    sharedSheets.set(view.document, shared);
    this.sizeSheet = sheetOf(view, '');
    this.root.adoptedStyleSheets = [shared, this.sizeSheet];
    this.resize();
  }

  setStretched(sides: readonly string[]): void {
    const stretched = sides.map((side) => `${side}: auto;`).join(' ');
    if (stretched === this.stretched) return;
    this.stretched = stretched;
    this.resize();
  }

  private resize(): void {
    this.sizeSheet?.replaceSync(`:host { ${this.stretched} ${this.sizes} }`);
  }

  /**
   * Test tools see no role that the internals give, and attributes on the host would upset a framework's hydration. So the canvas
   * has both, unless the page has taken that over.
   */
  private label(): void {
    const { canvas, host, name } = this;
    const role = host.hasAttribute('role') ? 'none' : 'img';
    const label = role === 'img' ? host.getAttribute('aria-label') || name : '';
    if (canvas.getAttribute('role') !== role) canvas.setAttribute('role', role);
    if (canvas.getAttribute('aria-label') !== label) canvas.setAttribute('aria-label', label);
  }

  /** A canvas that has no context yet: the one in the tree if it can be, and else one to `show` when it has a picture. */
  takeCanvas(): HTMLCanvasElement {
    const canvas = this.taken ? newCanvas() : this.canvas;
    this.taken = true;
    return canvas;
  }

  show(canvas: HTMLCanvasElement): void {
    if (canvas === this.canvas) return;
    this.canvas.replaceWith(canvas);
    this.canvas = canvas;
    this.label();
  }

  /** A canvas keeps its kind of context for life, so a used one is replaced. */
  clear(): void {
    if (this.taken) this.show(newCanvas());
    this.taken = false;
  }

  describe(natural: Size | undefined, label: string, problem: string | undefined, status: string | undefined): void {
    const cramped = problem && natural && (natural.width < MESSAGE.width || natural.height < MESSAGE.height);
    const { width, height } = cramped ? MESSAGE : (natural ?? EMPTY);
    const sizes = `contain-intrinsic-size: ${width}px ${height}px; aspect-ratio: auto ${width} / ${height};
      ${dimension(this.host, 'width')} ${dimension(this.host, 'height')}`;
    if (sizes !== this.sizes) {
      this.sizes = sizes;
      this.resize();
    }

    // An image's children are not read out, so its name carries the message.
    const text = problem || status || '';
    const name = text ? `${label}: ${text}` : label;
    if (this.internals && name !== this.name) this.internals.ariaLabel = name;
    this.name = name;
    this.label();
    if (this.message.textContent === text) return;
    this.message.textContent = text;
    this.message.hidden = !text;
    this.message.className = problem ? '' : 'status';
  }
}
