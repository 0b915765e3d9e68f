import { describe, expect, test } from 'vitest';
import { Viewport } from '../../demo/stage/viewport';
import { chooseFixes } from '../../demo/state/fixes';
import { parseUrlHash, printUrlHash } from '../../demo/state/url-codec';
import {
  binsInUse,
  grayPatchGains,
  histograms,
  planFrame,
  prepareFrame,
  probe,
} from '../../src/analysis/inspect/index';
import { sensorFrame, wordFrame } from '../support/sensor-scene';

describe('gains from a grey patch', () => {
  const levels = { black: 256, white: 4095 };
  const flat = (light, more = {}) =>
    prepareFrame({ ...sensorFrame(() => [light, light, light], { noise: 6 }), levels, ...more });

  test.each([
    [101, 57],
    [0, 0],
    [319, 239],
  ])('match the sensor’s gains at %i, %i', (x, y) => {
    const [red, green, blue] = grayPatchGains(flat(0.3, { whiteBalance: [3, 1, 2] }), { x, y });
    expect([Math.abs(red - 1.8) < 0.02, green, Math.abs(blue - 1.6) < 0.02]).toEqual([true, 1, true]);
  });

  test('follow the Bayer pattern, and are never below 1', () => {
    const frame = wordFrame(
      'SGBRG10',
      16,
      16,
      (x, y) =>
        [
          [300, 200],
          [600, 300],
        ][y % 2][x % 2],
    );
    expect(grayPatchGains(prepareFrame(frame), { x: 7, y: 7 })).toEqual([1, 2, 3]);
  });

  test('are refused where they would be wrong', () => {
    const at = { x: 9, y: 9 };
    expect(() => grayPatchGains(flat(1.2), at)).toThrow('at 9, 9 is clipped: Gr reaches 4095');
    expect(() => grayPatchGains(flat(1.2, { levels: 'auto' }), at)).toThrow('is clipped');
    expect(() => grayPatchGains(flat(0), at)).toThrow(/too dark: R averages 25\d, and black is 256/);
    expect(() => grayPatchGains(flat(0.3), { x: 320, y: 0 })).toThrow('outside the picture');
    expect(() => grayPatchGains(flat(0.3, { crop: { ...at, width: 1, height: 9 } }), at)).toThrow('too small');
    expect(() => grayPatchGains(prepareFrame(wordFrame('Y16', 16, 16, () => 9)), at)).toThrow(
      'for Bayer frames, and this is Y16',
    );
  });
});

describe('the codes in use', () => {
  const inUse = (format, codeAt, skipsInvalidDepth?) =>
    binsInUse(histograms(prepareFrame(wordFrame(format, 100, 100, codeAt))), skipsInvalidDepth);

  test('fit a narrow band closely, and ignore a stuck pixel', () => {
    const { start, end } = inUse('Y16', (x, y) => (x + y === 0 ? 65535 : 29300 + 15 * x));
    expect([start < 29300, end > 30785, end - start < 1.5 * 1485]).toEqual([true, true, true]);
  });

  test('leave out invalid depth', () => {
    expect(inUse('Z16', (x) => (x < 50 ? 0 : 5000 + x), true).start).toBeGreaterThan(5000);
    expect(inUse('Z16', () => 0, true)).toEqual({ start: 0, end: 65536 });
  });

  test('are the full range if most codes are used, and never exceed it', () => {
    expect(inUse('Y10', (x) => 100 + 6 * x)).toEqual({ start: 0, end: 1024 });
    expect([inUse('Y10', () => 0).start, inUse('Y10', () => 1023).end]).toEqual([0, 1024]);
  });
});

test.each([
  ['Y10', {}, [0xc0, 0xff], [[0x3c0, 0xffc0]]],
  ['Y10', {}, [0xff, 0x03], [[0x3ff, undefined]]],
  ['SRGGB10', { packing: 'msb' }, [0xc0, 0xff], [[0x3ff, undefined]]],
  ['SRGGB10', { packing: 'msb' }, [0x41, 0x00], [[1, 0x0041]]],
  ['Y12', { packing: 'big-endian' }, [0x01, 0x23], [[0x123, undefined]]],
  ['Y12', { packing: 'big-endian' }, [0x81, 0x23], [[0x123, 0x8123]]],
  ['DEPTH16', {}, [0x01, 0x20], [[1, 0x2001]]],
  [
    'P010',
    {},
    [0x40, 0, 0x81, 0, 0xc0, 0],
    [
      [1, undefined],
      [2, 0x81],
      [3, undefined],
    ],
  ],
  [
    'RGB565',
    {},
    [0xff, 0xff],
    [
      [31, undefined],
      [63, undefined],
      [31, undefined],
    ],
  ],
  ['Y10P', {}, [255, 255, 255, 255, 255], [[1023, undefined]]],
])(
  'the probe gives the word of %s %o %o only if it has bits outside its codes',
  (pixelFormat, more, bytes, expected) => {
    const prepared = prepareFrame({ pixelFormat, width: 1, height: 1, data: Uint8Array.from(bytes), ...more });
    expect(probe(prepared, { x: 0, y: 0 }).samples.map(({ code, word }) => [code, word?.value])).toEqual(expected);
  },
);

describe.each(
  [0, 90, 180, 270].flatMap((rotation) => [
    [rotation, false],
    [rotation, true],
  ]),
)('rotated by %i, flip %s', (rotation, flip) => {
  const crop = { x: 10, y: 4, width: 30, height: 20 };
  const { picture, orientation } = planFrame({
    pixelFormat: 'GREY',
    width: 64,
    height: 48,
    crop,
    rotation,
    flip,
  });
  const stage = { width: 400, height: 300 };
  const viewport = new Viewport(stage, picture, 2, { zoom: 4, x: 20, y: 10 }, 1, orientation);

  /** The expected stage position: rotated clockwise and then mirrored, about the stage's centre. */
  function placeOf({ x, y }) {
    let [dx, dy] = [8 * (x - 20), 4 * (y - 10)];
    for (let angle = 0; angle < rotation; angle += 90) [dx, dy] = [-dy, dx];
    return { x: 200 + (flip ? -dx : dx), y: 150 + dy };
  }

  test('the viewport maps both ways, holds an anchor still, and pans with the pointer', () => {
    const point = { x: 23.5, y: 17.5 };
    const at = placeOf(point);
    expect([viewport.toStage(point), viewport.pixelAt(at)]).toEqual([at, { x: 23, y: 17 }]);
    expect(viewport.withView(viewport.zoomed(8, at)).toStage(point)).toEqual(at);
    expect(viewport.withView(viewport.panned(16, -8)).toStage(point)).toEqual({ x: at.x + 16, y: at.y - 8 });
    expect(viewport.pixelsBetween(at, placeOf({ x: 12.5, y: 19.5 }))).toEqual({ x: 12, y: 17, width: 12, height: 3 });
  });

  test('a fitted picture has its rotated shape', () => {
    const box = new Viewport(stage, picture, 2, undefined, 1, orientation).boxOf(picture);
    expect(box).toEqual(
      rotation % 180 ? { x: 160, y: 30, width: 80, height: 240 } : { x: 20, y: 90, width: 360, height: 120 },
    );
  });
});

describe('choosing findings', () => {
  const finding = (code, more = {}) => ({
    code,
    settingStrings: { [code]: '1' },
    sure: true,
    isLayout: false,
    isOverruled: false,
    ...more,
  });
  const [stride, linear, dark] = [finding('stride', { isLayout: true }), finding('linear'), finding('dark')];
  const unsure = { ...stride, sure: false };

  // biome-ignore format: a table
  test.each([
    ['the sure findings', [stride, linear, { ...dark, sure: false }], {}, 'stride linear'],
    ['no finding that depends on an unsure layout', [unsure, linear], {}, ''],
    ['all findings with --auto', [unsure, linear], { includesUnsure: true }, 'stride linear'],
    ['no overruled finding, even with --auto',
      [{ ...linear, isOverruled: true }, dark], { includesUnsure: true }, 'dark'],
    ['no finding that was undone', [stride, linear, dark], { dismissed: ['linear'] }, 'stride dark'],
    ['only previously accepted fixes after an undone layout fix',
      [stride, linear, dark], { dismissed: ['stride'], accepted: [dark] }, 'dark'],
    ['a previously accepted fix', [unsure, linear], { accepted: [stride], mode: 'manual' }, 'stride'],
    ['neither a different fix with an accepted code nor the fixes after it',
      [{ ...unsure, settingStrings: { stride: '2' } }, dark], { accepted: [stride, dark] }, ''],
  ])('applies %s', (_, findings, { includesUnsure = false, ...choices }, codes) => {
    const chosen = chooseFixes(findings, { accepted: [], dismissed: [], mode: 'automatic', ...choices }, includesUnsure);
    expect(chosen.map(({ code }) => code).join(' ')).toBe(codes);
  });
});

test('a link stores fixes, undone findings and the region, and invalid ones are reported', () => {
  // Never edit this link: users have saved links like it.
  const link =
    '#v=1&source=file&fix.short-planes.offsets=0,90&fix.short-planes.partial=true&fix.dark.levels=auto' +
    '&undone=linear,range&examined=a-b&region=1,2,3,4';
  const { link: state, problems } = parseUrlHash(link);
  expect(state).toMatchObject({
    left: {
      fixes: [
        { code: 'short-planes', settingStrings: { offsets: '0,90', partial: 'true' } },
        { code: 'dark', settingStrings: { levels: 'auto' } },
      ],
      dismissed: ['linear', 'range'],
    },
    region: { x: 1, y: 2, width: 3, height: 4 },
  });
  expect([problems, printUrlHash(state)]).toEqual([[], link]);
  expect(parseUrlHash('#fix.dark.level=1&fix.dark.levels=x&region=1,2,0,4').problems).toEqual([
    expect.stringContaining('not a setting'),
    expect.stringContaining('levels must be'),
    expect.stringContaining('region must be'),
  ]);
});
