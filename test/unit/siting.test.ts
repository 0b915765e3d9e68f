import { describe, expect, test } from 'vitest';
import { findSiting } from '../../src/analysis/findings/detectors/siting';
import { analyzeFrame, conflictsWithUser } from '../../src/analysis/findings/index';
import { prepareJob } from '../../src/renderer/plan/job';
import { noiseFrame } from '../reference/noise';
import { scene } from '../support/dumps';
import { DOWNSAMPLERS, screen, subsampled } from '../support/screens';
import { captures, vividFrame } from '../support/vivid';

const [width, height] = [128, 96];
const { box, cosited, none } = DOWNSAMPLERS;
const TAPS = { center: [box, box], left: [cosited, box], 'top-left': [cosited, cosited] };

const painted = (colorAt) =>
  Array.from({ length: height }, (_, y) => Array.from({ length: width }, (_, x) => colorAt(x, y)));
const clouds = scene(2 * width, 2 * height);
const text = screen('light', width, height);
const PICTURES = {
  'dark text': screen('dark', width, height),
  'light text': text,
  'orange clouds': painted((x, y) => [255, 140, 30].map((code) => code * clouds(2 * x, 2 * y)[1])),
};

const find = (frame, more) => findSiting(prepareJob({ ...frame, ...more }));
const offered = (frame, more) => find(frame, more)?.fix.chromaSiting;

describe.each(Object.entries(PICTURES))('in %s', (_, rows) => {
  test.each(Object.keys(TAPS))('%s is offered under every other siting, and not under its own', (truth) => {
    const frame = subsampled(rows, ...TAPS[truth]);
    for (const chromaSiting of Object.keys(TAPS))
      expect(offered(frame, { chromaSiting }), chromaSiting).toBe(chromaSiting === truth ? undefined : truth);
  });
});

test('chroma that was decimated without a filter is top-left', () => {
  // The vertical filter is a copy of `none`, because `none` itself would select 4:2:2.
  expect(offered(subsampled(text, none, [...none]))).toBe('top-left');
});

test('in 4:2:2, left and top-left are the same', () => {
  const under = (frame) => Object.keys(TAPS).map((chromaSiting) => offered(frame, { chromaSiting }));
  expect(under(subsampled(text, cosited, none))).toEqual(['left', undefined, undefined]);
  expect(under(subsampled(text, box, none))).toEqual([undefined, 'center', 'center']);
});

test('siting is found in packed formats and at high bit depths', () => {
  const { data } = subsampled(text, cosited, none);
  const area = width * height;
  const yuyv = data.map((_, i) => data[i % 2 ? area + (i & 2 ? area / 2 : 0) + (i >> 2) : i / 2]);
  expect(offered({ pixelFormat: 'YUYV', width, height, data: yuyv })).toBe('left');
  expect(offered({ pixelFormat: 'Y210', width, height, data: Uint16Array.from(yuyv, (code) => code << 8) })).toBe(
    'left',
  );
});

test('only the crop is analysed', () => {
  const [left, center] = [subsampled(text, cosited, none), subsampled(text, box, none)];
  const isUpper = (i) => i % ((width * height) / 2) < (width * height) / 4;
  const frame = { ...left, data: left.data.map((code, i) => (isUpper(i) ? code : center.data[i])) };
  const half = (y, chromaSiting) => offered(frame, { chromaSiting, crop: { x: 3, y, width: 121, height: 47 } });
  expect([half(1, 'center'), half(49, 'center'), half(49, 'left')]).toEqual(['left', undefined, 'center']);
});

describe('the evidence region', () => {
  const island = painted((x, y) => (x >= 64 && y >= 56 ? text[y][x] : [255, 255, 255]));

  // A single field is drawn at twice its height.
  test.each([
    ['none', 1],
    ['top', 2],
  ])('is centred on the colour, with a field of %s', (field, scale) => {
    const { evidence } = find(subsampled(island, ...TAPS.left), { field });
    expect(evidence.x + evidence.width / 2).toBeGreaterThanOrEqual(64);
    expect(evidence.y + evidence.height / 2).toBeGreaterThanOrEqual(56 * scale);
    expect(evidence.y + evidence.height / 2).toBeLessThan(height * scale);
  });
});

test.each(['seq_tb', 'seq_bt', 'bottom'])('fields stored as %s are analysed only horizontally', (field) => {
  const frame = { ...subsampled(text, ...TAPS['top-left']), field };
  expect([offered(frame), offered(frame, { chromaSiting: 'left' })]).toEqual(['left', undefined]);
});

test('interleaved fields are analysed only if each row has its own chroma', () => {
  const interleaved = (tapsY) => offered(subsampled(text, cosited, tapsY), { field: 'interlaced' });
  expect([interleaved(none), interleaved(box)]).toEqual(['left', undefined]);
});

test("a siting finding is never sure, and yields to the user's siting", async () => {
  const findings = await analyzeFrame(subsampled(text, ...TAPS.left));
  expect(findings).toMatchObject([{ code: 'siting', fix: { chromaSiting: 'left' }, sure: false }]);
  expect([{}, { chromaSiting: 'center' }].map((userSettings) => conflictsWithUser(findings[0], userSettings))).toEqual([
    false,
    true,
  ]);
});

describe('there is no siting finding', () => {
  const underAny = (frame) => Object.keys(TAPS).flatMap((chromaSiting) => offered(frame, { chromaSiting }) ?? []);
  const inked = (cover) => [255, 255 - 200 * cover, 255 - 220 * cover];

  test.each([
    ['grey', (x, y) => Array(3).fill(text[y][x][1])],
    ['one colour', () => [200, 40, 40]],
    ['a ramp', (x, y) => [x + y, 100, 255 - x]],
    ['vertical stripes, which do not tell left from top-left', (x) => inked(0.5 + 0.5 * Math.sin(x))],
    [
      'diagonal stripes, which do not tell a horizontal shift from a vertical one',
      (x, y) => inked(0.5 + 0.5 * Math.sin(0.5 * x + 0.8 * y)),
    ],
  ])('on %s', (_, colorAt) => {
    expect(offered(subsampled(painted(colorAt), ...TAPS.left))).toBeUndefined();
  });

  test.each([
    ['top', box, cosited],
    ['bottom-left', cosited, [0, ...cosited]],
  ])('on %s, which is none of the three', (_, tapsX, tapsY) => {
    expect(underAny(subsampled(text, tapsX, tapsY))).toEqual([]);
  });

  test.each(['NV12', 'UYVY', 'P010', 'NV12_4L4', 'YUV410'])('on noise in %s', (pixelFormat) => {
    for (const size of [2, 8, 40, 64, 200])
      expect(underAny(noiseFrame({ pixelFormat, width: size, height: size })), String(size)).toEqual([]);
  });

  test.each(['bars', 'detail', 'padded', 'colour', 'fields'])(
    "on the driver's %s, which are centre-sited",
    (folder) => {
      for (const { file } of captures(folder)) expect(offered(vividFrame(file)), file).toBeUndefined();
    },
  );
});
