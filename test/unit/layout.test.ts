import fc from 'fast-check';
import { expect, test } from 'vitest';
import { convert, frameLayout } from '../../src/index';
import { withPackings } from '../cases/boards';
import { layoutOf, layouts } from '../reference/layouts';
import { noiseFrame } from '../reference/noise';
import { placePlanes } from '../reference/planes';

const runs = { seed: 1, numRuns: 2500 };
const side = fc.integer({ min: 1, max: 70 });
const names = Object.keys(layouts);
const specs = fc
  .record({
    format: fc.constantFrom(...names.map((pixelFormat) => ({ pixelFormat })), ...withPackings(names)),
    width: side,
    height: side,
    pad: fc.option(fc.oneof(fc.nat(9), fc.array(fc.nat(9), { minLength: 4, maxLength: 4 })), { nil: undefined }),
    gaps: fc.option(fc.array(fc.nat(9), { minLength: 4, maxLength: 4 }), { nil: undefined }),
  })
  .map(({ format, ...shape }) => ({ ...format, ...shape }));

// biome-ignore format: each case is one row
test.each([
  [{ pixelFormat: 'NV12', width: 6, height: 4, bytesPerLine: 8 }, [[0, 8, 4], [32, 8, 2]], 48],
  [{ pixelFormat: 'NV12', width: 5, height: 3, bytesPerLine: [5] }, [[0, 5, 3], [15, 6, 2]], 27],
  [{ pixelFormat: 'NV24', width: 4, height: 2, bytesPerLine: 6 }, [[0, 6, 2], [12, 12, 2]], 36],
  [{ pixelFormat: 'YUV420', width: 5, height: 3 }, [[0, 5, 3], [15, 3, 2], [21, 3, 2]], 27],
  [{ pixelFormat: 'YUV410', width: 8, height: 5, bytesPerLine: 13 }, [[0, 13, 5], [65, 4, 2], [73, 4, 2]], 81],
  [{ pixelFormat: 'Y41P', width: 9, height: 1 }, [[0, 24, 1]], 24],
  [{ pixelFormat: 'M420', width: 4, height: 4 }, [[0, 4, 6]], 24],
  [{ pixelFormat: 'IPU3_Y10', width: 26, height: 1 }, [[0, 64, 1]], 64],
  [{ pixelFormat: 'NV12MT_16X16', width: 17, height: 17 }, [[0, 32, 32], [1024, 32, 16]], 1536],
  [{ pixelFormat: 'NV12', width: 1920, height: 1080, offsets: [0, 2088960] }, [[0, 1920, 1080], [2088960, 1920, 540]], 3125760],
  [{ pixelFormat: 'SBGGR10', packing: 'bitstream', width: 3840, height: 2, bytesPerLine: 4864 }, [[0, 4864, 2]], 9728],
  [{ pixelFormat: 'Y14', packing: 'bitstream', width: 5, height: 2 }, [[0, 9, 2]], 18],
  [{ pixelFormat: 'Y10', packing: 'msb', width: 5, height: 2 }, [[0, 10, 2]], 20],
  [{ pixelFormat: 'Y12I', width: 5, height: 2 }, [[0, 15, 2]], 30],
  [{ pixelFormat: 'PISP_COMP1_BGGR', width: 9, height: 2 }, [[0, 16, 2]], 32],
  [{ pixelFormat: 'RAW_CRU12', width: 6, height: 1 }, [[0, 16, 1]], 16],
  [{ pixelFormat: 'NV12_COL128', width: 1920, height: 1088 }, [[0, 1632, 1920]], 3133440],
  [{ pixelFormat: 'NV12_COL128', width: 129, height: 3, bytesPerLine: 8 }, [[0, 8, 256]], 2048],
  [{ pixelFormat: 'NV12_10_COL128', width: 1920, height: 1088 }, [[0, 1632, 2560]], 4177920],
  [{ pixelFormat: 'Nc12', width: 1920, height: 1080 }, [[0, 1920, 1080], [2073600, 1920, 540]], 3110400],
  [{ pixelFormat: 'Nc30', width: 1280, height: 714 }, [[0, 1792, 720], [1290240, 1792, 360]], 1935360],
  [{ pixelFormat: 'v210', width: 384, height: 288 }, [[0, 1024, 288]], 294912],
  [{ pixelFormat: 'v210', width: 1280, height: 720 }, [[0, 3456, 720]], 2488320],
  [{ pixelFormat: 'v210', width: 49, height: 1 }, [[0, 256, 1]], 256],
  [{ pixelFormat: 'Mono10Packed', width: 320, height: 2 }, [[0, 480, 2]], 960],
  [{ pixelFormat: 'MT2110T', width: 1920, height: 1088, bytesPerLine: 1920 }, [[0, 2400, 1088], [2611200, 2400, 544]], 3916800],
  [{ pixelFormat: 'MT2110R', width: 40, height: 32, bytesPerLine: [64, 64] }, [[0, 80, 32], [2560, 80, 16]], 3840],
  [{ pixelFormat: 'MT2110R', width: 64, height: 32, bytesPerLine: 320 }, [[0, 320, 32], [10240, 320, 16]], 15360],
])('%j', (frame, planes, size) => {
  expect(frameLayout(frame)).toEqual({
    planes: planes.map(([offset, bytesPerLine, rows]) => ({ offset, bytesPerLine, rows, size: bytesPerLine * rows })),
    size,
  });
});

test('plane offsets and strides match the reference implementation', () => {
  const property = fc.property(specs, (spec) => {
    const frame = noiseFrame(spec);
    const { planes, size } = frameLayout(frame);
    const expected = placePlanes(frame, false);
    expect(planes.map(({ offset, bytesPerLine }) => [offset, bytesPerLine])).toEqual(
      expected.map(({ offset, stride }) => [offset, stride]),
    );
    expect(size).toBeGreaterThanOrEqual(frame.data.length);
  });
  fc.assert(property, runs);
});

test('a buffer that is one byte too short is rejected, and the error gives the length needed', () => {
  const property = fc.property(specs, fc.boolean(), fc.nat(), (spec, split, which) => {
    const frame = noiseFrame({ ...spec, split });
    const buffers = split ? frame.data : [frame.data];
    const short = buffers[which % buffers.length];
    const data = buffers.map((buffer) => (buffer === short ? buffer.subarray(1) : buffer));
    expect(() => convert({ ...frame, data })).toThrow(
      expect.objectContaining({ code: 'buffer-too-small', message: expect.stringContaining(`needs ${short.length}.`) }),
    );
  });
  fc.assert(property, runs);
});

test('a stride that is one byte shorter than a row is rejected', () => {
  const property = fc.property(specs, ({ pixelFormat, packing, width, height }) => {
    const row = layoutOf({ pixelFormat, packing }).planes[0].rowBytes(width, height);
    expect(() => frameLayout({ pixelFormat, packing, width, height, bytesPerLine: row - 1 })).toThrow(
      expect.objectContaining({ code: 'bad-stride', message: expect.stringContaining(`at least ${row},`) }),
    );
  });
  fc.assert(property, runs);
});
