import { expect, test } from 'vitest';
import { retainedGuessSettings } from '../../demo/session/retained-guess';
import { inheritSettings } from '../../demo/state/inherit';
import { parseLink, printUrlHash } from '../../demo/state/url-codec';

const shape = (format, width, height) => ({
  'pixel-format': format,
  'frame-width': String(width),
  'frame-height': String(height),
});

test('a link holds both files, the difference, and where the right one starts', () => {
  const link = '#v=1&source=file&file=a%2Fb%20%26.raw&split=0.5&difference=16&b.file=c.raw&b.skip=4';
  const { state, problems } = parseLink(link);
  expect(state).toMatchObject({ file: 'a/b &.raw', rightFile: 'c.raw', gain: 16, rightSettings: { skip: '4' } });
  expect([problems, printUrlHash(state)]).toEqual([[], link]);
  expect(parseLink('#b.skip=4&difference=3').problems).toEqual([
    expect.stringContaining('not a setting'),
    expect.stringContaining('difference must be'),
  ]);
});

test("one file's settings give way to what another states, unless the first stated the same", () => {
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

test.each([
  ['a padded stride outlasts the height', 500, 1024, shape('YUYV', 500, 332), '1024'],
  ['and a height that leaves bytes over', 500, 1024, shape('YUYV', 500, 331), '1024'],
  ['a row that was taken for all picture outlasts the width', 512, undefined, shape('YUYV', 500, 332), '1024'],
  ['but not a width that fits no better for it', 512, undefined, shape('YUYV', 500, 331), undefined],
  ['a stride that is too short goes', 500, 1024, shape('RGB24', 500, 200), undefined],
  ['and one without which the frames are whole', 500, 1024, shape('GREY', 664, 256), undefined],
])('%s', (_, width, bytesPerLine, declared, stride) => {
  const settingStrings = {
    ...shape('YUYV', width, 332),
    ...(bytesPerLine && { 'bytes-per-line': String(bytesPerLine) }),
  };
  const preview = { pixelFormat: 'YUYV', width, height: 332, bytesPerLine };
  const autoGuess = { settingStrings, knownSettings: {}, fileSize: 1024 * 332, preview };
  expect(retainedGuessSettings({ autoGuess }, declared)?.['bytes-per-line']).toBe(stride);
});
