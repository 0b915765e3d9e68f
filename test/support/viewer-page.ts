import { decode } from 'fast-png';
import { expect } from 'vitest';

export const poll = (read) => expect.poll(read, { timeout: 20_000, interval: 25 });

/** Opens the viewer, and returns helpers that operate it as a user would. */
export async function viewerAt(browser, url) {
  const page = await browser.newPage(url, { lib: false });
  await page.setViewport({ width: 1000, height: 640 });
  const text = (selector) => page.$eval(selector, (element) => element.textContent);
  return {
    page,
    text,
    expectText: (selector) => poll(() => text(selector)),
    expectHash: () => poll(() => page.evaluate(() => location.hash)),
    /** Polls the effective value that an unset control displays. */
    expectEffectiveValue: (name) =>
      poll(() => page.$eval(`[name=${name}]`, (input) => input.placeholder ?? input.selectedOptions[0].text)),
    expectPixel: (x, y) =>
      poll(() =>
        page.$eval(
          'v4l2-canvas',
          async (element, x, y) => {
            const { width, data } = await element.readPixels();
            return [...data.subarray(4 * (y * width + x), 4 * (y * width + x) + 3)];
          },
          x,
          y,
        ),
      ),
    /** Waits for two refreshes, because the picture follows a change in the stage's size one refresh later. */
    box: (selector) =>
      page.$eval(selector, async (element) => {
        for (let i = 0; i < 2; i++) await new Promise(requestAnimationFrame);
        return element.getBoundingClientRect().toJSON();
      }),
    choose: (menu, text) =>
      page.$eval(
        menu,
        (select, text) => {
          [...select.options].find((option) => option.text === text).selected = true;
          select.dispatchEvent(new Event('change'));
        },
        text,
      ),
    visible: (selector) => page.$eval(selector, (element) => element.checkVisibility()),
    probeRows: () =>
      page.$$eval('#probe-samples tr', (rows) => rows.map((row) => [...row.cells].map((c) => c.textContent))),
    /** Polls each finding's code and the label of its button. */
    expectFindings: () =>
      poll(() =>
        page.$$eval('#finding-list li', (all) =>
          all.map((li) => `${li.dataset.code} ${li.querySelector('button').textContent}`),
        ),
      ),
    toggleFinding: (code) => page.locator(`[data-code=${code}] button`).click(),
    hash: () => page.evaluate(() => location.hash),
    link: (hash) => page.evaluate((hash) => void Object.assign(location, { hash }), hash),
    async keys(...keys) {
      await page.focus('#stage');
      for (const key of keys) await page.keyboard.press(key);
    },
    async type(name, value) {
      await page.$eval(`[name=${name}]`, (input) => {
        input.closest('details').open = true;
        input.focus();
        input.select();
      });
      await page.keyboard.press('Backspace');
      await page.keyboard.type(`${value}\n`);
    },
    /** Drops files, given as `{ name: bytes }`. */
    drop: (files) =>
      page.evaluate(
        (files) => {
          const dataTransfer = new DataTransfer();
          for (const [name, bytes] of files) dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
          document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
        },
        Object.entries(files).map(([name, bytes]) => [name, [...Buffer.from(bytes)]]),
      ),
    paste: (text) =>
      page.evaluate((text) => {
        const clipboardData = new DataTransfer();
        clipboardData.setData('text/plain', text);
        const event = Object.assign(new Event('paste', { bubbles: true, cancelable: true }), { clipboardData });
        document.body.dispatchEvent(event);
      }, text),
    /** Returns the RGB values on screen along a row, starting at a point of the page. */
    async screen(x, y, width = 1) {
      const clip = { x: Math.floor(x), y: Math.floor(y), width, height: 1 };
      const { data, channels } = decode(await page.screenshot({ clip, captureBeyondViewport: false }));
      return Array.from({ length: width }, (_, i) => [...data.subarray(channels * i, channels * i + 3)]);
    },
  };
}

export const grey = (level) => [level, level, level];

/** Runs in the page. Returns the texts whose contrast ratio is below WCAG's 4.5. */
export function lowContrastTexts() {
  const luminance = (colour) => {
    const [r, g, b] = colour
      .match(/[\d.]+/g)
      .map((code) => (code <= 10 ? code / 3294.6 : ((code / 255 + 0.055) / 1.055) ** 2.4));
    return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
  };
  const behind = (element) => {
    const colour = getComputedStyle(element).backgroundColor;
    return colour === 'rgba(0, 0, 0, 0)' ? behind(element.parentElement) : colour;
  };
  return [...document.querySelectorAll('body *')]
    .filter((each) => each.checkVisibility() && [...each.childNodes].some((node) => node.nodeValue?.trim()))
    .filter((each) => {
      const ratio = luminance(getComputedStyle(each).color) / luminance(behind(each));
      return Math.max(ratio, 1 / ratio) < 4.5;
    })
    .map((each) => each.textContent);
}
