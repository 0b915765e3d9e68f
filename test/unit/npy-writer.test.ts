import { expect, test } from 'vitest';
import { npyWriter } from '../../src/cli/writers/npy';
import { layouts } from '../reference/layouts';
import { noiseFrame } from '../reference/noise';
import { openPlanes } from '../reference/planes';
import { parseNpy } from '../support/arrays';
import { join } from '../support/recordings';

function written(frame, options = {}) {
  const warnings = [];
  return { ...parseNpy(join(npyWriter({ options, onWarning: (line) => warnings.push(line) })(frame, 0))), warnings };
}

test.each([
  ['GREY', 'Y', '|u1'],
  ['Y012', 'Y', '<u2'],
  ['SRGGB10P', 'S', '<u2'],
  ['NV12', 'YUV', '|u1'],
  ['NV12_4L4', 'YUV', '|u1'],
  ['Y210', 'YUV', '<u2'],
  ['RGB565', 'RGB', '|u1'],
  ['ABGR32', 'RGBA', '|u1'],
])('%s keeps its code values inside a crop', (pixelFormat, letters, descr) => {
  const crop = { x: 1, y: 3, width: 6, height: 4 };
  const frame = noiseFrame({ pixelFormat, width: 12, height: 8, crop });
  const { components, sub } = layouts[pixelFormat];
  const planes = openPlanes(frame);
  const values = Array.from({ length: 24 }, (_, i) =>
    [...letters].map((letter) => {
      const [divisorX, divisorY] = 'UV'.includes(letter) ? sub : [1, 1];
      const [x, y] = [crop.x + (i % 6), crop.y + Math.floor(i / 6)];
      const component = letters.length > 1 ? components[letter] : Object.values(components)[0];
      return component.read(planes, Math.floor(x / divisorX), Math.floor(y / divisorY));
    }),
  ).flat();
  const shape = letters.length > 1 ? [4, 6, letters.length] : [4, 6];
  expect(written(frame)).toEqual({ descr, shape, values, warnings: [] });
});

test('floats are kept even where they are no valid depth', () => {
  const values = [1.5, -2, Number.NaN, Number.POSITIVE_INFINITY];
  const frame = { pixelFormat: 'DEPTH32F', width: 2, height: 2, data: Float32Array.from(values) };
  expect(written(frame)).toMatchObject({ descr: '<f4', shape: [2, 2], values });
});

test('the views of a stereo frame are side by side', () => {
  const frame = { pixelFormat: 'Y8I', width: 2, height: 1, data: Uint8Array.of(1, 2, 3, 4) };
  expect(written(frame)).toMatchObject({ shape: [1, 4], values: [1, 3, 2, 4] });
});

test('a setting that would change the picture changes no code, and gets a warning', () => {
  const frame = { pixelFormat: 'GREY', width: 2, height: 1, data: Uint8Array.of(1, 2), rotation: 180 };
  expect(written(frame, { levels: 'auto' })).toMatchObject({
    values: [1, 2],
    warnings: [expect.stringMatching(/stored code/)],
  });
});

test('frames of different shapes are refused', () => {
  const write = npyWriter({ options: {}, onWarning() {} });
  write(noiseFrame({ pixelFormat: 'GREY', width: 4, height: 2 }), 0);
  expect(() => write(noiseFrame({ pixelFormat: 'GREY', width: 2, height: 4 }), 1)).toThrow(/Frame 1.*one shape/);
});
