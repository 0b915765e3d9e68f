import { describe, expect, test } from 'vitest';
import { backends, fewBackendsFor, someOf, useBrowser } from '../support/browser';
import { expectRows } from '../support/expect-rows';
import { byFile, captures, vividFrame, vividRows } from '../support/vivid';
import { flatParts, storageOf } from '../support/vivid-model';

const { render } = useBrowser();
const bars = vividRows('bars/RGB3.raw');
const flatBars = flatParts(bars);
const detail = vividRows('detail/RGB3.raw');

// With no filtering every sample can be predicted, on edges too, so none can be out of place unseen.
const unfiltered = { chromaFilter: 'nearest', demosaic: 'none' };

// The driver does not average the 4:2:0 chroma row at the lower edge of its green square.
const expectedDetail = (name) => storageOf(name).store(detail, (chromaRow) => chromaRow === 29);

test('the driver has 93 formats, in both patterns', () => {
  const names = (folder) => captures(folder).map(({ name }) => name);
  expect(new Set(names('bars')).size).toBe(93);
  expect(names('detail')).toEqual(names('bars'));
});

describe.each(someOf(captures('bars')))('$name', ({ name, file }) => {
  const { store, tolerance, mosaic } = storageOf(name);

  test.each(fewBackendsFor(name))('bars, with default options, on %s', async (backend) => {
    const rows = (mosaic ? bars : store(bars)).map((row, y) => row.map((rgb, x) => flatBars[y][x] && rgb));
    expectRows(await render(backend, vividFrame(file)), rows, tolerance);
  });

  test.each(fewBackendsFor(name))('detail, every pixel, on %s', async (backend) => {
    const pixels = await render(backend, vividFrame(file.replace('bars', 'detail')), unfiltered);
    expectRows(pixels, expectedDetail(name), tolerance);
  });
});

describe.each(byFile(captures('padded')))('%s', (_file, { name, file }) => {
  test.each(fewBackendsFor(name))('on %s', async (backend) => {
    expectRows(await render(backend, vividFrame(file), unfiltered), expectedDetail(name), storageOf(name).tolerance);
  });
});

// The driver draws much of its pattern in pairs of pixels, which could have hidden just such mistakes.
test.each([
  ['luma swapped within pairs', 'YUYV', 'YUYV', (i) => (i % 2 ? i : i ^ 2)],
  ['Cb and Cr swapped', 'YUYV', 'YUYV', (i) => (i % 2 ? i ^ 2 : i)],
  ['chroma one sample late', 'NV12', 'NV12', (i) => (i < 7602 ? i : i - 2)],
  ['chroma one row late', 'NV12', 'NV12', (i) => (i < 7700 ? i : i - 100)],
  ['luma rows swapped', 'NV12', 'NV12', (i) => (i < 7600 ? i + (Math.floor(i / 100) % 2 ? -100 : 100) : i)],
  ['the two greens swapped', 'SGRBG8', 'GRBG', (i) => i + [101, 0, 0, -101][(Math.floor(i / 100) % 2) * 2 + (i % 2)]],
  ['4-bit YUV one pixel late', 'YUV444', 'Y444', (i) => (i < 2 ? i : i - 2)],
])('the detail comparison notices %s', async (_mistake, name, fourcc, source) => {
  const frame = vividFrame(`detail/${fourcc}.raw`);
  const data = frame.data.map((_, i) => frame.data[source(i)]);
  const pixels = await render(backends[0], { ...frame, data }, unfiltered);
  expect(() => expectRows(pixels, expectedDetail(name), storageOf(name).tolerance)).toThrow(/samples off by/);
});
