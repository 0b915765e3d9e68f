import { decode } from 'fast-png';
import { countingPage } from './count-gpu';

function installElementHelpers() {
  globalThis.next = (target, type) => new Promise((resolve) => target.addEventListener(type, resolve, { once: true }));
  globalThis.refreshes = async (count = 3) => {
    for (let i = 0; i < count; i++) await new Promise(requestAnimationFrame);
  };
  globalThis.add = (attributes = {}) => {
    const element = document.createElement('v4l2-canvas');
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    return document.body.appendChild(element);
  };
  globalThis.show = (element, frame) => {
    element.draw(frame);
    return next(element, 'frame');
  };
  globalThis.bitmapOf = (element) => element.shadowRoot.querySelector('canvas');
  document.body.style.cssText = 'margin: 0; line-height: 0; background: rgb(0 0 255)';
}

/** A counting page with the element defined, and `add(attributes)`, `show(element, frame)`, `next(target, event)`… */
export async function elementPage(browser) {
  const page = await countingPage(browser);
  await page.evaluate(installElementHelpers);
  await page.evaluate(async () => void (await load('/lib/element.js')));
  return page;
}

/** What is really on screen, as a function from a position to its red, green and blue. */
export async function screen(page, options) {
  const { data, width, channels } = decode(await page.screenshot(options));
  return (x, y) => [...data.subarray((y * width + x) * channels).subarray(0, 3)];
}
