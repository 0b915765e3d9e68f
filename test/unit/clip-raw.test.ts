import { brotliCompressSync, gzipSync } from 'node:zlib';
import { encode } from 'fast-png';
import { describe, expect, test } from 'vitest';
import { convert } from '../../src/index';
import { blobSource } from '../../src/readers/byte-source';
import { detectContainer, openClip } from '../../src/readers/clip';
import { parseFormatText } from '../../src/readers/format-text';
import { allFrames, bytesOf, filled, fromHex, inMemory, join } from '../support/recordings';
import { captures, vividFile, vividFrame } from '../support/vivid';

const grey = { pixelFormat: 'GREY', width: 4, height: 2 };
const open = (bytes, hints) => openClip(inMemory(bytes), hints);
const firstBytes = async (clip) => (await allFrames(clip)).map((frame) => bytesOf(frame)[0]);

test.each(['bars', 'padded', 'colour', 'fields'])("the driver's %s open from what v4l2-ctl printed", async (folder) => {
  for (const { file, buffers } of captures(folder)) {
    const clip = await open(vividFile(file), parseFormatText(vividFile(file.replace('.raw', '.txt'))));
    expect(clip.frameCount, file).toBe(buffers);
    expect(clip.warnings, file).toEqual(file.includes('alternate') ? [expect.stringMatching(/shown as top/)] : []);
    const { frame } = await clip.frame(buffers - 1);
    expect(Buffer.compare(join(convert(frame).data), join(convert(vividFrame(file, buffers - 1)).data)), file).toBe(0);
  }
});

test('a header and frame padding are skipped, and the last frame needs no padding', async () => {
  const bytes = join(filled(5, 9), filled(8, 1), filled(3, 9), filled(8, 2), filled(3, 9), filled(8, 3));
  const clip = await openClip(blobSource(new Blob([bytes])), { ...grey, skip: 5, sizeImage: 11 });
  expect(await firstBytes(clip)).toEqual([1, 2, 3]);
  expect(await clip.frame(1)).toEqual({ frame: { ...grey, data: filled(8, 2) }, fileOffsets: [16] });
  expect(clip).toMatchObject({ container: 'raw', frameCountIsExact: true, warnings: [] });
});

test('each memory plane has its own padding', async () => {
  const frame = (luma) => join(filled(8, luma), filled(4, 0), filled(4, 128), filled(3, 0));
  const clip = await open(join(frame(16), frame(235)), { ...grey, pixelFormat: 'NV12M', sizeImage: [12, 7] });
  const second = await clip.frame(1);
  expect(second.fileOffsets).toEqual([19, 31]);
  expect(join(convert(second.frame).data)).toEqual(filled(32, 255));
});

test("the file's length tells whether sizeimage counts a data_offset", async () => {
  const frames = (count, frameBytes) => join(Array.from({ length: count }, (_, i) => filled(frameBytes, i)));
  const hints = { ...grey, width: 50, sizeImage: 228 };
  for (const frameBytes of [100, 228]) {
    const clip = await open(frames(3, frameBytes), hints);
    expect([await firstBytes(clip), clip.warnings]).toEqual([[0, 1, 2], []]);
  }
  expect((await open(frames(57, 100), hints)).warnings).toEqual([expect.stringMatching(/both 228 and 100/)]);
  expect((await open(frames(3, 100).subarray(1), hints)).warnings.join()).toMatch(/data_offset.*100/);
});

test('a cut-off last frame is reported, and the complete ones play', async () => {
  const clip = await open(join(filled(8, 1), filled(8, 2), filled(3, 3)), grey);
  expect(await firstBytes(clip)).toEqual([1, 2]);
  expect(clip.warnings).toEqual([expect.stringMatching(/cut off.*3 of 8 bytes/)]);
  await expect(clip.frame(2)).rejects.toThrow(/no frame 2.*2 whole frames/);
  await expect(clip.frame(-1)).rejects.toThrow(/whole number from 0/);
});

test.each([
  [0, grey, 'too-short', /empty/],
  [7, grey, 'too-short', /has 7 bytes.*GREY 4×2.*needs 8/],
  [8, { ...grey, bytesPerLine: 6 }, 'too-short', /needs 10 \(12 with.*without the stride/],
  [8, { ...grey, skip: 9 }, 'too-short', /skip is 9/],
  [8, { ...grey, skip: -1 }, 'bad-option', /skip must be/],
  [8, { ...grey, sizeImage: 7 }, 'bad-option', /at least 8/],
  [8, { ...grey, pixelFormat: 'NV12M', sizeImage: [9, 3] }, 'bad-option', /\[8, 4\]/],
  [8, { ...grey, sizeImage: 2 ** 40 }, 'too-large', /limit.*536870912/],
  [8, { pixelFormat: 'RGB24', width: 16384, height: 16384 }, 'too-large', /805306368 bytes/],
  [8, {}, 'needs-format', /pixel format, width and height/],
  [8, { width: 4, height: 2 }, 'needs-format', /its pixel format\./],
  [8, { pixelFormat: 'MJPG' }, 'unknown-format', /compressed/],
])('%i bytes with %j: %s', async (length, hints, code, message) => {
  const error = await open(filled(length, 1), hints).catch((error) => error);
  expect([error.code, error.message]).toEqual([code, expect.stringMatching(message)]);
});

describe('other kinds of file', () => {
  test.each([
    ['JPEG', fromHex('ffd8 ffe0 0010 4a46 4946 0001 0100 0001 0001 0000')],
    ['MJPEG', join(fromHex('ffd8 ffdb 0043'), filled(65, 3), fromHex('ffc0 0011'))],
    ['PNG', encode({ width: 1, height: 1, data: filled(4, 0) })],
    ['MP4', join(fromHex('0000 0018'), 'ftypmp42')],
    ['Matroska', join(fromHex('1a45 dfa3 a342 8681 0142 8288'), 'matroska')],
    ['H.264', fromHex('0000 0001 6742 c01e d900 a02f f961 0000 0001 68cb 83cb')],
    ['H.264', fromHex('0000 0001 09f0 0000 0001 6764 001f acd9 4050 0000 0001 68eb')],
    ['H.265', fromHex('0000 0001 4001 0c01 ffff 0160 0000 0300 9024 0000 0001 4201 01')],
    ['TIFF', fromHex('4949 2a00 2690 0000')],
    ['gzip', gzipSync('frames')],
    ['AVI', join('RIFF', filled(4, 10), 'AVI LIST')],
    ['HEIF', join(fromHex('0000 0018'), 'ftypheic')],
    ['plain-text PGM or PPM', join('P3\n# made by hand\n4 2\n255\n')],
    ['HTML', join('<!DOCTYPE html>')],
    ['text from v4l2-ctl', vividFile('bars/YUYV.txt')],
    ['MJPEG', join('rdhV', fromHex('0000 0100 ffd8 ffe0 0021'), 'AVI1')],
  ])('%s is named, whatever the hints', async (name, start) => {
    for (const hints of [{}, grey]) {
      const error = await open(join(start, filled(2048 - start.length, 7)), hints).catch((error) => error);
      expect([error.code, error.message]).toEqual(['not-raw', expect.stringContaining(name)]);
    }
  });

  test('raw pictures that begin with the same bytes are still accepted', async () => {
    const colours = [
      'ffd8ff',
      'ffd8ffe0',
      'ffd8ffdb',
      '1f8b08',
      '1f8b0800',
      '00000001',
      '0000000167',
      '47',
      '424d',
      '49492a00',
      '4d4d002a',
      '1a45dfa3',
      '28b52ffd',
    ];
    const flat = colours.map((colour) => fromHex(colour.repeat(1024)));
    const noise = brotliCompressSync(vividFile('detail/RGB3.raw')).subarray(16);
    const drivers = ['bars', 'detail'].flatMap(captures).map(({ file }) => vividFile(file));
    for (const bytes of [...flat, noise, ...drivers]) expect(await detectContainer(inMemory(bytes))).toBe('raw');
  });
});
