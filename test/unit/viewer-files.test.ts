import { expect, test } from 'vitest';
import { inheritSettings } from '../../demo/state/carry-over';
import { retainedStride } from '../../demo/state/retained-stride';
import { parseUrlHash, printUrlHash } from '../../demo/state/url-codec';

const shape = (format, width, height) => ({
  'pixel-format': format,
  'frame-width': String(width),
  'frame-height': String(height),
});

test("a link stores both files, the difference gain, and the right file's skip", () => {
  const link = '#v=1&source=file&file=a%2Fb%20%26.raw&split=0.5&difference=16&b.file=c.raw&b.skip=4';
  const { link: state, problems } = parseUrlHash(link);
  expect(state).toMatchObject({ file: 'a/b &.raw', rightFile: 'c.raw', gain: 16, right: { settings: { skip: '4' } } });
  expect([problems, printUrlHash(state)]).toEqual([[], link]);
  expect(parseUrlHash('#b.skip=4&difference=3').problems).toEqual([
    expect.stringContaining('not a setting'),
    expect.stringContaining('difference must be'),
  ]);
});

test('what a file declares replaces inherited settings, unless the previous file declared the same', () => {
  const settingStrings = { ...shape('NV21', 64, 48), 'bytes-per-line': '80', quantization: 'full' };
  const named = (declaredFormat) => ({ declaredFormat, hasHeader: false });
  const nv12 = named({ 'pixel-format': 'NV12' });
  expect(inheritSettings(settingStrings, named({}), named({}))).toEqual(settingStrings);
  expect(inheritSettings(settingStrings, nv12, nv12)).toEqual(settingStrings);
  expect(inheritSettings(settingStrings, named({}), nv12)).toEqual({
    'frame-width': '64',
    'frame-height': '48',
    quantization: 'full',
  });
  expect(inheritSettings(settingStrings, nv12, { declaredFormat: shape('YUV420', 64, 48), hasHeader: true })).toEqual({
    quantization: 'full',
  });
});

test('the format typed for one array carries over to another, but a raw layout does not', () => {
  const array = (format) => ({ declaredFormat: shape(format, 64, 48), hasHeader: true, isArray: true });
  const typed = { 'pixel-format': 'SRGGB12', 'frame-width': '60' };
  expect(inheritSettings(typed, array('Y16'), array('Y16'))).toEqual(typed);
  expect(inheritSettings({ 'pixel-format': 'SRGGB12' }, array('Y16'), array('RGB24'))).toEqual({});
  expect(inheritSettings({ ...typed, skip: '8' }, { declaredFormat: {}, hasHeader: false }, array('Y16'))).toEqual({});
});

test.each([
  ['a guessed padded stride is kept once the format and size are set', 500, 1024, shape('YUYV', 500, 332), '1024'],
  ['a guessed padded stride is kept even if the height leaves bytes over', 500, 1024, shape('YUYV', 500, 331), '1024'],
  ['an unpadded guess keeps its stride under a smaller width', 512, undefined, shape('YUYV', 500, 332), '1024'],
  [
    'an unpadded guess loses its stride if the file length does not favour it',
    512,
    undefined,
    shape('YUYV', 500, 331),
    undefined,
  ],
  ['a guessed stride that is too short is dropped', 500, 1024, shape('RGB24', 500, 200), undefined],
  [
    'a guessed stride is dropped if only unpadded frames divide the file',
    500,
    1024,
    shape('GREY', 664, 256),
    undefined,
  ],
])('%s', (_, width, bytesPerLine, declared, stride) => {
  const settingStrings = {
    ...shape('YUYV', width, 332),
    ...(bytesPerLine && { 'bytes-per-line': String(bytesPerLine) }),
  };
  expect(retainedStride(settingStrings, declared, 1024 * 332)?.['bytes-per-line']).toBe(stride);
});
