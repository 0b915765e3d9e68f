import { expect, test } from 'vitest';
import { prepareJob } from '../../src/renderer/plan/job';
import { checkLayoutOverride, formatResolverFor, relabel } from '../../src/stream/server/read-as';

function readAs(declared, sizes, name, packing) {
  const correction = { readAs: name, packing };
  const data = sizes.map((size) => new Uint8Array(size));
  const { format } = formatResolverFor(correction)({ width: 16, height: 12, ...declared }, sizes[0] + (sizes[1] ?? 0));
  const { format: frame } = relabel({ ...format, data }, correction);
  prepareJob(frame);
  expect(frame.data[0]).toBe(data[0]);
  return frame;
}

test.each([
  ['RGB24', 64, [768], 'BGR24', '16×12 64'],
  ['YUYV', undefined, [384], 'Y16', '16×12 32'],
  ['YUYV', 40, [480], 'GREY', '32×12 40'],
  ['GREY', undefined, [192], 'Y16', '8×12 16'],
  ['GREY', 16, [192], 'NV12', '16×8 16'],
  ['NV12', 16, [288], 'GREY', '16×12 16'],
  ['NV12', 16, [288], 'YUV420', '16×12 16'],
  ['NV12M', [16, 32], [192, 192], 'NV21', '16×12 16,32'],
  ['NV12M', [16, 32], [192, 192], 'GREY', '16×12 16'],
  ['SRGGB10', 32, [384], 'SRGGB10P', '16×12 32'],
  ['SRGGB10', 20, [240], 'SRGGB10P', '16×12 20'],
  ['SRGGB10', 20, [240], 'SBGGR10', '16×12 20 bitstream'],
  ['ABCD', 40, [480], 'Y16', '16×12 40'],
  ['ABCD', 16, [192], 'Y16', '8×12 16'],
  ['ABCD', 16, [192], 'NV12', '16×8 16'],
])('%s with the stride %j in %j bytes, as %s', (pixelFormat, bytesPerLine, sizes, name, expected) => {
  const frame = readAs({ pixelFormat, bytesPerLine }, sizes, name);
  expect(
    `${frame.pixelFormat} ${frame.width}×${frame.height} ${frame.bytesPerLine} ${frame.packing ?? ''}`.trim(),
  ).toBe(`${name} ${expected}`);
});

test("the packing applies to the new format, and the source's YUV range is dropped", () => {
  const frame = readAs({ pixelFormat: 'YUYV', quantization: 'limited' }, [384], 'SRGGB12', 'msb');
  expect(frame).toMatchObject({ packing: 'msb', quantization: undefined, width: 16 });
});

test.each([
  [{ pixelFormat: 'NV12M' }, [192, 96], 'YUV420', /2 buffers, and YUV420 has 3 planes/],
  [{ pixelFormat: 'GREY', width: 2 }, [24], 'RGB24', /--read-as RGB24 cannot apply to GREY 2×12/],
  [{ pixelFormat: 'NV12' }, [288], 'NV12_32L32', /--read-as NV12_32L32 cannot apply.*at least 32/],
])('refused: %j', (declared, sizes, name, message) => {
  expect(() => readAs(declared, sizes, name)).toThrow(message);
});

test('a format alias keeps the range or packing that it implies', () => {
  expect(checkLayoutOverride('yuvj420p')).toEqual({ readAs: 'YUV420', quantization: 'full' });
  expect(checkLayoutOverride('gray10be')).toEqual({ readAs: 'Y10', packing: 'big-endian' });
  expect(checkLayoutOverride('gray10be', 'msb').packing).toBe('msb');
});
