import type { Size } from '../types.js';
import css from './element.css?inline';

/** As for an empty <canvas> or <video>. */
const EMPTY: Size = { width: 300, height: 150 };
/** Room for a message, where the picture would be too small for one. */
const MESSAGE: Size = { width: 320, height: 120 };

/** A stylesheet object, since a content security policy would refuse a <style>. */
function sheetOf(text: string): CSSStyleSheet {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(text);
  return sheet;
}

let sharedSheet: CSSStyleSheet | undefined;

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
  private readonly sizeSheet = sheetOf('');
  private readonly internals: ElementInternals;
  private taken = false;
  private sizeRule = '';

  constructor(private readonly host: HTMLElement) {
    this.message.setAttribute('part', 'message');
    this.message.hidden = true;
    const root = host.attachShadow({ mode: 'open' });
    root.append(this.canvas, this.message);
    sharedSheet ??= sheetOf(css);
    root.adoptedStyleSheets = [sharedSheet, this.sizeSheet];
    this.internals = host.attachInternals();
    this.internals.role = 'img';
  }

  /** A canvas that has no context yet: the one in the tree if it can be, and else one to `show` when it has a picture. */
  takeCanvas(): HTMLCanvasElement {
    const canvas = this.taken ? newCanvas() : this.canvas;
    this.taken = true;
    return canvas;
  }

  show(canvas: HTMLCanvasElement): void {
    if (canvas !== this.canvas) this.canvas.replaceWith(canvas);
    this.canvas = canvas;
  }

  /** A canvas keeps its kind of context for life, so a used one is replaced. */
  clear(): void {
    if (this.taken) this.show(newCanvas());
    this.taken = false;
  }

  describe(natural: Size | undefined, label: string, problem: string | undefined, status: string | undefined): void {
    const cramped = problem && natural && (natural.width < MESSAGE.width || natural.height < MESSAGE.height);
    const { width, height } = cramped ? MESSAGE : (natural ?? EMPTY);
    const rule = `:host { contain-intrinsic-size: ${width}px ${height}px; aspect-ratio: auto ${width} / ${height};
      ${dimension(this.host, 'width')} ${dimension(this.host, 'height')} }`;
    if (rule !== this.sizeRule) this.sizeSheet.replaceSync(rule);
    this.sizeRule = rule;

    // An image's children are not read out, so its name carries the message.
    const text = problem || status || '';
    const name = text ? `${label}: ${text}` : label;
    if (this.internals.ariaLabel !== name) this.internals.ariaLabel = name;
    if (this.message.textContent === text) return;
    this.message.textContent = text;
    this.message.hidden = !text;
    this.message.className = problem ? '' : 'status';
  }
}
