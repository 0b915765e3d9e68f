import { describe, expect, test } from 'vitest';
import { backends, useBrowser } from '../support/browser';
import { elementPage, screen } from '../support/element-page';

const browser = useBrowser();
const [backend] = backends;
const inPage = async (run, ...args) => (await elementPage(browser)).evaluate(run, backend, ...args);

describe.each(backends)('%s', (backend) => {
  test('40 elements stay live on one context and one shader', async () => {
    const page = await elementPage(browser);
    const result = await page.evaluate(async (backend) => {
      const elements = Array.from({ length: 40 }, () => add({ backend }));
      await Promise.all(elements.map((element) => show(element, grey(0, 16, 16))));
      await Promise.all(elements.map((element, i) => show(element, grey(10 + 5 * i, 16, 16))));
      const counts = { ...made };
      const read = await Promise.all(elements.map(async (element) => (await element.readPixels()).data[0]));
      return { counts, read, active: elements[39].activeBackend };
    }, backend);
    const levels = Array.from({ length: 40 }, (_, i) => 10 + 5 * i);
    const at = await screen(page);
    expect(levels.map((_, i) => at(16 * i + 8, 8)[0])).toEqual(levels);
    expect(result).toMatchObject({ read: levels, active: backend });
    expect(result.counts.program).toBeLessThanOrEqual(1);
    expect(result.counts.device).toBeLessThanOrEqual(1);
  });

  test('readPixels completes after its element is removed', async () => {
    const level = await (await elementPage(browser)).evaluate(async (backend) => {
      const element = add({ backend });
      await show(element, grey(33));
      await refreshes();
      const reading = element.readPixels();
      element.remove();
      return (await reading).data[0];
    }, backend);
    expect(level).toBe(33);
  });
});

test('src shows a raw file, and again when an attribute changes', async () => {
  browser.serve('/red.nv12', Uint8Array.of(81, 81, 81, 81, 90, 240));
  const page = await elementPage(browser);
  const change = (name, value) =>
    page.evaluate(
      async (name, value) => {
        element.setAttribute(name, value);
        await next(element, 'frame');
      },
      name,
      value,
    );
  await page.evaluate((backend) => {
    globalThis.element = add({
      backend,
      style: 'display: block; width: 2px',
      'pixel-format': 'NV12',
      'frame-width': 2,
      'frame-height': 2,
    });
  }, backend);
  await change('src', '/red.nv12');
  expect((await screen(page))(0, 0)).toEqual([254, 0, 0]);
  await change('quantization', 'full');
  expect((await screen(page))(0, 0)).toEqual([238, 14, 14]);
  await change('pixel-format', 'NV21');
  expect((await screen(page))(0, 0)).toEqual([28, 70, 255]);
});

test('draw works at once, copies the bytes, and throws on a bad frame', async () => {
  const result = await inPage(async (backend) => {
    const element = Object.assign(document.createElement('v4l2-canvas'), { backend });
    const frame = grey(40);
    element.draw(frame);
    frame.data.fill(0);
    let code = '';
    try {
      element.draw({ ...frame, height: 100 });
    } catch (error) {
      code = error.code;
    }
    const reading = element.readPixels();
    element.draw(grey(50));
    const { width, data } = await reading;
    await next(document.body.appendChild(element), 'frame');
    return { code, width, read: data[0], shown: shownPixel(bitmapOf(element))[0] };
  });
  expect(result).toEqual({ code: 'buffer-too-small', width: 8, read: 40, shown: 50 });
});

test("a frame and its crop may have getters, and later changes to the caller's objects do not show", async () => {
  const result = await inPage(async (backend) => {
    const data = Uint8Array.of(0, 10, 20, 30);
    class Picture {}
    const fields = {
      pixelFormat: 'GREY',
      width: 4,
      height: 1,
      data,
      crop: new DOMRectReadOnly(1, 0, 2, 1),
      flip: true,
    };
    for (const [name, value] of Object.entries(fields))
      Object.defineProperty(Picture.prototype, name, { get: () => value });
    const [element, levels] = [add({ backend }), { black: 0, white: 51 }];
    element.draw(new Picture(), { levels });
    levels.white = 255;
    element.alt = 'Redrawn';
    await element.decode();
    return [[...(await element.readPixels()).data], [...lib.convert(new Picture()).data]];
  });
  expect(result).toEqual([
    [100, 100, 100, 255, 50, 50, 50, 255],
    [20, 20, 20, 255, 10, 10, 10, 255],
  ]);
});

test('the error for a VideoFrame or a ROS message names the adapter to call', async () => {
  const messages = await inPage(async (backend) => {
    const video = new VideoFrame(new Uint8Array(4), { format: 'RGBA', codedWidth: 1, codedHeight: 1, timestamp: 0 });
    const ros = { width: 1, height: 1, encoding: 'mono8', step: 1, data: Uint8Array.of(1) };
    const messages = await Promise.all(
      [video, ros].map((frame) =>
        Promise.resolve()
          .then(() => add({ backend }).draw(frame))
          .catch(String),
      ),
    );
    video.close();
    return messages;
  });
  expect(messages).toEqual([expect.stringMatching(/fromVideoFrame/), expect.stringMatching(/fromRosImage/)]);
});

test('bytes drawn without a format are reinterpreted when the layout attributes change', async () => {
  const result = await inPage(async (backend) => {
    const element = add({ backend, 'pixel-format': 'GREY', 'frame-width': 1, 'frame-height': 1 });
    element.draw({ data: Uint8Array.of(10, 20, 30, 40, 50, 60) });
    const found = [];
    for (const change of [{}, { frameWidth: 2 }, { pixelFormat: 'BGR24' }, { frameHeight: 2 }, { frameWidth: 1 }]) {
      const read = async () => [bitmapOf(element).width, ...(await element.readPixels()).data.slice(-4, -1)];
      found.push(
        await Object.assign(element, change)
          .decode()
          .then(read, ({ code }) => code),
      );
    }
    return found;
  });
  expect(result).toEqual([[1, 10, 10, 10], [2, 20, 20, 20], [2, 60, 50, 40], 'buffer-too-small', [1, 60, 50, 40]]);
});

test('only the newest frame is drawn, and none while the element is not laid out', async () => {
  const result = await inPage(async (backend) => {
    const element = add({ backend });
    await show(element, grey(0));
    const seen = [];
    element.addEventListener('frame', () => seen.push(shownPixel(bitmapOf(element))[0]));
    const uploads = [];
    for (const style of ['', 'display: none', '']) {
      element.style.cssText = style;
      await refreshes();
      uploaded.length = 0;
      for (let i = 1; i <= 20; i++) element.draw(grey(i + 20 * uploads.length));
      await refreshes();
      uploads.push(uploaded.length);
    }
    return { seen, uploads };
  });
  expect(result).toEqual({ seen: [20, 40, 60], uploads: [2, 0, 2] });
});

test('the element is sized as an <img> of the same picture is', async () => {
  const pairs = await inPage(async (backend) => {
    const image = new Image();
    image.src = Object.assign(document.createElement('canvas'), { width: 80, height: 20 }).toDataURL();
    await image.decode();
    document.body.append(image);
    const element = add({ backend });
    await show(element, { ...grey(9, 40, 20), pixelAspect: 2 });
    const styles = [
      '',
      'width: 200px',
      'height: 60px',
      'width: 30px; height: 90px',
      'max-width: 40px',
      'height: 10px',
      'max-height: 10px',
      'width: 50%',
    ];
    styles.push('box-sizing: border-box; width: 100px; padding: 10px');
    const measure = (style) =>
      [image, element].map((each) => {
        each.style.cssText = style;
        return [style, each.offsetWidth, each.offsetHeight];
      });
    const results = styles.map(measure);
    for (const each of [image, element]) each.setAttribute('width', '120');
    await refreshes(1);
    return [...results, measure('')];
  });
  for (const [image, element] of pairs) expect(element).toEqual(image);
});

test('object-fit and the pixel ratio decide how many pixels are drawn', async () => {
  const page = await elementPage(browser);
  await page.setViewport({ width: 400, height: 300, deviceScaleFactor: 2 });
  const sizes = await page.evaluate(async (backend) => {
    const element = add({ backend });
    element.style.cssText = 'width: 50px; height: 50px';
    await show(element, grey(200, 400, 200));
    const sizes = [];
    for (const fit of ['fill', 'cover', 'none', 'contain']) {
      element.style.objectFit = fit;
      await refreshes(5);
      sizes.push([bitmapOf(element).width, bitmapOf(element).height]);
    }
    return sizes;
  }, backend);
  expect(sizes).toEqual([
    [100, 100],
    [200, 100],
    [400, 200],
    [100, 50],
  ]);
  const at = await screen(page);
  expect([at(20, 5), at(20, 45)]).toEqual([
    [0, 0, 255],
    [200, 200, 200],
  ]);
});

test('the element survives a move, frees everything when removed, and comes back', async () => {
  const result = await inPage(async (backend) => {
    const element = add({ backend });
    await show(element, grey(70));
    const before = made.program;
    document.body.appendChild(document.createElement('div')).append(element);
    await refreshes();
    const moved = [shownPixel(bitmapOf(element))[0], made.program - before];
    element.remove();
    await refreshes();
    const left = alive().length;
    await next(document.body.appendChild(element), 'frame');
    return { moved, left, back: shownPixel(bitmapOf(element))[0] };
  });
  expect(result).toEqual({ moved: [70, 0], left: 0, back: 70 });
});

test('a failure fires error and shows its message as text, until it is fixed', async () => {
  browser.serve('/short.raw', new Uint8Array(4));
  const good = { src: '/short.raw', 'pixel-format': 'GREY', 'frame-width': 2, 'frame-height': 2 };
  const faults = [
    ['src', '/missing.raw', /missing\.raw.*404/],
    ['frame-height', '9', /4 bytes.*18/],
    ['pixel-format', '<b>x</b>', /<b>x<\/b>/],
    ['crop', '1,2', /crop must be x,y,width,height/],
    ['backend', 'metal', /backend must be one of/],
  ];
  const results = await inPage(
    async (backend, good, faults) => {
      const results = [];
      for (const [name, value] of faults) {
        const element = add({ backend, ...good, [name]: value });
        const { message } = await next(element, 'error');
        const notice = element.shadowRoot.querySelector('p');
        const shown = notice.offsetWidth >= 300 && notice.textContent === message && notice.children.length === 0;
        element.setAttribute(name, { backend, ...good }[name] ?? '');
        await next(element, 'frame');
        results.push({ message, shown, cleared: notice.hidden });
        element.remove();
      }
      return results;
    },
    good,
    faults.map((fault) => fault.slice(0, 2)),
  );
  expect(results).toEqual(
    faults.map(([, , message]) => ({ message: expect.stringMatching(message), shown: true, cleared: true })),
  );
});

test('properties reflect attributes, even those set before the element was defined', async () => {
  const result = await inPage((backend) => {
    const early = new DOMParser().parseFromString('<v4l2-canvas>', 'text/html').body.firstChild;
    const values = {
      frameWidth: 4,
      crop: { x: 1, y: 2, width: 3, height: 4 },
      offsets: [0, 9],
      premultipliedAlpha: true,
    };
    document.body.append(Object.assign(early, values));
    const element = add({
      backend,
      levels: '16, 235',
      'bytes-per-line': '64',
      'ycbcr-encoding': '709',
      colorspace: '3',
    });
    return [early.outerHTML, element.levels, element.bytesPerLine, element.ycbcrEncoding, element.colorspace];
  });
  expect(result).toEqual([
    '<v4l2-canvas frame-width="4" crop="1,2,3,4" offsets="0,9" premultiplied-alpha=""></v4l2-canvas>',
    { black: 16, white: 235 },
    64,
    '709',
    3,
  ]);
});
