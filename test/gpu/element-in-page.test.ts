import { inflateSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { backends, stack, useBrowser } from '../support/browser';
import { elementPage, screen } from '../support/element-page';

const browser = useBrowser();
const [backend] = backends;
const poll = (read) => expect.poll(read, { timeout: 20_000, interval: 50 });

/** The first sample of each picture of this width in a PDF. */
function picturesIn(pdf, width) {
  const text = Buffer.from(pdf).toString('latin1');
  const streams = text.matchAll(/<<((?:(?!endobj)[\s\S])*?)>>\s*stream\r?\n([\s\S]*?)\r?\nendstream/g);
  return [...streams]
    .filter(([, head]) => new RegExp(`/Width ${width}\\b`).test(head))
    .map(([, , bytes]) => inflateSync(Buffer.from(bytes, 'latin1'))[0]);
}

describe.each(backends)('%s', (backend) => {
  /** Elements 900 pixels apart, each drawn once. */
  async function column(count) {
    const page = await elementPage(browser);
    await page.evaluate(
      async (backend, count) => {
        addEventListener('beforeprint', () => drawAll(90));
        globalThis.all = Array.from({ length: count }, () =>
          add({ backend, style: 'display: block; margin-bottom: 860px' }),
        );
        globalThis.drawAll = (first) => all.map((element, i) => element.draw(grey(first + i, 40, 40)));
        drawAll(10);
      },
      backend,
      count,
    );
    return page;
  }

  // Firefox leaves out any WebGL canvas that it has never shown, so there only the shared context is tested.
  test.each(stack === 'firefox' && backend === 'webgl2' ? [6] : [4, 6])(
    'a screenshot of the whole page has the last picture of each of %i',
    async (count) => {
      const page = await column(count);
      const shown = async () => {
        const at = await screen(page, { fullPage: true });
        return Array.from({ length: count }, (_, i) => at(20, 900 * i + 20)[0] - i);
      };
      await poll(shown).toEqual(Array(count).fill(10));
      await page.evaluate(() => drawAll(50));
      await poll(shown).toEqual(Array(count).fill(50));
    },
  );

  test('printing shows the latest picture of each element, even one that only print styles display', async () => {
    const page = await column(4);
    await page.addStyleTag({ content: '@media screen { v4l2-canvas:last-of-type { display: none !important } }' });
    await page.evaluate(() => Promise.all(all.map((element) => element.decode())));
    expect(picturesIn(await page.pdf(), 40)).toEqual(expect.arrayContaining([90, 91, 92, 93]));
    await page.evaluate(() => show(all[0], grey(120, 40, 40)));
    expect((await screen(page))(20, 20)).toEqual([120, 120, 120]);
  });

  test('moved into an iframe and back, the element keeps its styles and goes on drawing', async () => {
    const page = await elementPage(browser);
    const move = (inward, level) =>
      page.evaluate(
        async (backend, inward, level) => {
          if (!globalThis.element) {
            globalThis.frame = document.body.appendChild(document.createElement('iframe'));
            frame.style.cssText = 'position: absolute; left: 100px; border: 0';
            frame.src = '/';
            await next(frame, 'load');
            frame.contentDocument.body.style.margin = 0;
            globalThis.element = add({ backend, width: 64 });
            await show(element, grey(1, 16, 8));
          }
          (inward ? frame.contentDocument : document).body.append(element);
          await show(element, grey(level, 16, 8));
          return [element.offsetWidth, element.offsetHeight];
        },
        backend,
        inward,
        level,
      );
    expect(await move(true, 60)).toEqual([64, 32]);
    expect((await screen(page))(160, 28)).toEqual([60, 60, 60]);
    expect(await move(false, 70)).toEqual([64, 32]);
    expect((await screen(page))(60, 28)).toEqual([70, 70, 70]);
  });
});

test('off screen, a run of frames costs few draws and fires no frame event until the element is visible', async () => {
  const page = await elementPage(browser);
  const result = await page.evaluate(async (backend) => {
    const element = add({ backend });
    await show(element, grey(0));
    element.style.cssText = 'position: absolute; top: 5000px';
    await refreshes(5);
    const seen = [];
    element.addEventListener('frame', () => seen.push(shownPixel(bitmapOf(element))[0]));
    uploaded.length = 0;
    for (let i = 1; i <= 60; i++) {
      element.draw(grey(i));
      await refreshes(1);
    }
    const draws = uploaded.length / 2;
    element.style.cssText = '';
    await next(element, 'frame');
    return { draws, seen };
  }, backend);
  expect(result.seen).toEqual([60]);
  expect(result.draws).toBeLessThan(15);
});

test('the element frees the GPU when its iframe is closed', async () => {
  const page = await elementPage(browser);
  await page.evaluate(async (backend) => {
    const frame = document.body.appendChild(Object.assign(document.createElement('iframe'), { src: '/' }));
    await next(frame, 'load');
    await show(frame.contentDocument.body.appendChild(add({ backend })), grey(5));
    frame.remove();
  }, backend);
  await poll(() => page.evaluate(() => alive().length)).toBe(0);
});

test('in a wide parent of any kind, the element takes the same space as an <img>', async () => {
  const layouts = [
    ['', 'display: block'],
    ['', 'display: block; margin: auto'],
    ['', 'display: block; height: 50px'],
    ['', 'display: block; width: 100%'],
    ['', 'display: block; max-width: 40px'],
    ['position: relative', 'position: absolute; inset: 0'],
    ['display: grid', ''],
    ['display: grid; height: auto; grid-template-columns: 1fr 1fr', ''],
    ['display: grid; place-items: center', ''],
    ['display: grid', 'width: 100%'],
    ['display: grid; height: auto', 'justify-self: stretch'],
    // Firefox takes no width from a height that a grid has stretched, unless the box is a replaced element.
    ...(stack === 'firefox' ? [] : [['display: grid; height: 50px', 'align-self: stretch']]),
    ['display: flex; height: auto', ''],
    ['display: flex; height: 50px', ''],
    ['display: flex; align-items: start', 'flex: 1'],
    ['display: flex; flex-direction: column', ''],
    ['display: flex; flex-direction: column; align-items: center', ''],
  ];
  const page = await elementPage(browser);
  const [images, elements] = await page.evaluate(
    async (backend, layouts) => {
      const url = Object.assign(document.createElement('canvas'), { width: 80, height: 20 }).toDataURL();
      const makers = [
        () => Object.assign(new Image(), { src: url }),
        () => {
          const element = Object.assign(document.createElement('v4l2-canvas'), { backend });
          element.draw(grey(9, 80, 20));
          return element;
        },
      ];
      const place = async (make, [outer, inner]) => {
        const [parent, child] = [document.body.appendChild(document.createElement('div')), make()];
        parent.style.cssText = `width: 400px; height: 200px; ${outer}`;
        child.style.cssText = inner;
        await parent.appendChild(child).decode();
        return `${outer} > ${inner}: ${child.offsetLeft} ${child.offsetWidth}×${child.offsetHeight}`;
      };
      return Promise.all(makers.map((make) => Promise.all(layouts.map((layout) => place(make, layout)))));
    },
    backend,
    layouts,
  );
  expect(elements).toEqual(images);
});

test('CSS zoom and transforms, its own or an ancestor’s, decide how many pixels are drawn', async () => {
  const page = await elementPage(browser);
  await page.evaluate((backend) => {
    globalThis.element = add({ backend, width: 80 });
    return show(element, grey(9, 400, 200));
  }, backend);
  for (const [own, body, size] of [
    ['zoom: 3', '', [240, 120]],
    ['transform: scale(4)', '', [320, 160]],
    ['rotate: 90deg', '', [80, 40]],
    ['', 'scale: 2; transform-origin: 0 0', [160, 80]],
    ['scale: 0.5', '', [40, 20]],
    ['scale: 9', '', [400, 200]],
  ]) {
    await page.evaluate(
      (own, body) => {
        element.style.cssText = own;
        document.body.style.cssText = body;
      },
      own,
      body,
    );
    await poll(() => page.evaluate(() => [bitmapOf(element).width, bitmapOf(element).height])).toEqual(size);
  }
});
