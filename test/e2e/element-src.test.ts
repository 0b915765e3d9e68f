import { expect, test } from 'vitest';
import { useBrowser } from '../support/browser';
import { elementPage } from '../support/element-page';
import { filled, hdrBuffer, hostFormat, hostFrame, hostStart, join } from '../support/recordings';

const browser = useBrowser();

// A frame of this size is larger than the part of the first response that `urlSource` caches.
const [WIDTH, HEIGHT] = [320, 240];
const pictures = [10, 20, 30].map((value) => filled(WIDTH * HEIGHT, value));
const y4m = join(
  `YUV4MPEG2 W${WIDTH} H${HEIGHT} Cmono\n`,
  pictures.flatMap((bytes) => ['FRAME\n', bytes]),
);

async function pageWithOutcome() {
  const page = await elementPage(browser);
  await page.evaluate(() => {
    globalThis.outcome = async (element) => {
      const { message } = await Promise.race([next(element, 'frame'), next(element, 'error')]);
      if (message) return message;
      const { width, data } = await element.readPixels();
      return [width, data.at(-2)];
    };
  });
  return page;
}

test('src reads every container, by its header, the attributes or its name', async () => {
  const format = hostFormat('GREY', WIDTH, HEIGHT, [[WIDTH * HEIGHT, WIDTH]]);
  browser.serve('/a.y4m', y4m);
  browser.serve(
    '/host',
    join(
      hostStart(),
      format,
      pictures.map((bytes) => hostFrame([[bytes.length, bytes]])),
    ),
  );
  browser.serve('/hdr', join(pictures.map((bytes) => hdrBuffer(bytes))));
  browser.serve('/a%20320X240.GREY', join(pictures));
  const cases = [
    [{ src: '/a.y4m' }, [320, 10]],
    [{ src: '/host', 'frame-index': 2 }, [320, 30]],
    [{ src: '/hdr', 'frame-index': 1, 'pixel-format': 'GREY', 'frame-width': 320, 'frame-height': 240 }, [320, 20]],
    [{ src: '/a%20320X240.GREY?size=1x1' }, [320, 10]],
    [{ src: '/a%20320X240.GREY', 'frame-width': 2, skip: 76800, 'size-image': 76800, 'frame-index': 1 }, [2, 30]],
    [{ src: `data:;base64,${btoa('YUV4MPEG2 W1 H1 Cmono\nFRAME\nA')}` }, [1, 65]],
    [{ src: '/hdr' }, expect.stringMatching(/pixel-format, frame-width and frame-height/)],
    [{ src: '/a.y4m', 'frame-index': 3 }, expect.stringMatching(/no frame 3.*3 whole frames/)],
    [{ src: '/a.y4m', skip: 'some' }, expect.stringMatching(/skip must be a number/)],
  ];
  const page = await pageWithOutcome();
  for (const [attributes, expected] of cases) {
    const found = await page.evaluate((attributes) => {
      document.body.replaceChildren();
      return outcome(add({ backend: 'cpu', ...attributes }));
    }, attributes);
    expect(found, JSON.stringify(attributes)).toEqual(expected);
  }
});

test('frameIndex steps through a blob, and through ranges from an origin that exposes no headers', async () => {
  const ranges = [];
  const url = browser.serve(
    '/ranged',
    (request, response) => {
      ranges.push(request.headers.range);
      const [start, last] = request.headers.range.slice(6).split('-');
      const part = y4m.subarray(+start, last ? +last + 1 : undefined);
      const range = `bytes ${start}-${+start + part.length - 1}/${y4m.length}`;
      response.writeHead(206, { 'content-length': part.length, 'content-range': range }).end(part);
    },
    { 'access-control-allow-origin': '*' },
  );
  browser.serve('/whole', y4m);
  const page = await pageWithOutcome();
  const found = await page.evaluate(
    async (foreign) => {
      const element = add({ backend: 'cpu' });
      const found = [];
      for (const src of [URL.createObjectURL(await (await fetch('/whole')).blob()), foreign]) {
        element.src = src;
        for (const frameIndex of [2, 1]) {
          element.frameIndex = frameIndex;
          found.push([element.frameIndex, (await outcome(element))[1]]);
        }
      }
      return found;
    },
    url.replace('127.0.0.1', 'localhost'),
  );
  expect(found).toEqual([
    [2, 30],
    [1, 20],
    [2, 30],
    [1, 20],
  ]);
  expect(ranges.filter((range) => range.endsWith('-'))).toEqual(['bytes=0-']);
});

test("a name gives the depth, and one that does not fit the file's length gets a console warning", async () => {
  browser.serve('/a_2x1_10bit.gray', Uint8Array.of(0, 0, 255, 3));
  browser.serve('/b_2x1.gray', Uint8Array.of(1, 2, 3));
  const page = await pageWithOutcome();
  const found = await page.evaluate(async () => {
    const warnings = [];
    console.warn = (text) => warnings.push(text);
    const show = (attributes) => outcome(add({ backend: 'cpu', ...attributes }));
    return [
      await show({ src: '/a_2x1_10bit.gray' }),
      await show({ src: '/b_2x1.gray', 'pixel-format': 'ros:rgb8', 'frame-width': 1 }),
      await show({ src: '/b_2x1.gray' }),
      warnings,
    ];
  });
  expect(found).toEqual([
    [2, 255],
    [1, 3],
    [2, 2],
    [
      expect.stringMatching(/b_2x1.gray.*name may be wrong/),
      expect.stringMatching(/b_2x1.gray.*last frame is cut off/),
    ],
  ]);
});
