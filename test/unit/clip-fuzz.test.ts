import fc from 'fast-check';
import { expect, test } from 'vitest';
import { convert } from '../../src/index';
import { openClip } from '../../src/readers/clip';
import { decodeRle } from '../../src/readers/containers/rle';
import { hintsFromName } from '../../src/readers/file-name';
import { parseFormatText } from '../../src/readers/format-text';
import { npyFile } from '../support/arrays';
import {
  allFrames,
  bytesOf,
  filled,
  fromHex,
  hdrBuffer,
  hostFormat,
  hostFrame,
  hostStart,
  inMemory,
  join,
  words,
} from '../support/recordings';
import { vividFile } from '../support/vivid';

const runs = { seed: 8362, numRuns: 300 };
const hints = { pixelFormat: 'NV12', width: 4, height: 8 };
const coded = fromHex('02dead41 00000007 01020304');
const thrice = (frame) => [frame, frame, frame];
const FILES = Object.entries({
  raw: filled(144, 9),
  y4m: join('YUV4MPEG2 W4 H8 F25:1 A1:1 Im C420jpeg\n', thrice(join('FRAME Itii\n', filled(48, 9)))),
  npy: npyFile('|u1', [3, 12, 4, 1], filled(144, 9)),
  pgm: join(thrice(join('P5\n#c\n4 12\n255\n', filled(48, 9)))),
  hdr: join(thrice(hdrBuffer(filled(32, 9), filled(16, 9)))),
  host: join(
    hostStart(),
    hostFormat('NM12', 4, 8, [
      [32, 4],
      [16, 4],
    ]),
    thrice(
      hostFrame([
        [32, coded],
        [16, filled(16, 9)],
      ]),
    ),
  ),
});

/** Anything but the library's own errors is a crash. */
function expectLibraryError(error) {
  expect(['SourceError', 'FrameError'], error.stack).toContain(error.name);
  expect(error.message).not.toMatch(/undefined|NaN/);
}

const extremes = fc
  .constantFrom(0, 1, 3, 16384, 2 ** 29, 2 ** 31, 2 ** 32 - 1, 0x02dead41, 0x02dead43)
  .map((word) => words(word));
const edits = fc.array(fc.tuple(fc.nat(), fc.nat(4), fc.oneof(extremes, fc.uint8Array({ maxLength: 5 }))), {
  maxLength: 4,
});

function damage(original, changes) {
  return changes.reduce((bytes, [place, removed, added]) => {
    const at = (place % bytes.length) & (added.length === 4 ? ~3 : ~0);
    return join(bytes.subarray(0, at), added, bytes.subarray(at + (added.length === 4 ? 4 : removed)));
  }, original);
}

test.each(FILES)('damaged %s gives frames or a named error, with bounded reading', async (_, original) => {
  const property = fc.asyncProperty(edits, async (changes) => {
    const bytes = damage(original, changes);
    const lengths = [];
    const read = async (offset, length) => {
      lengths.push(length);
      return bytes.slice(offset, offset + length);
    };
    const clip = await openClip({ size: bytes.length, read }, hints).catch(expectLibraryError);
    for (let index = 0; clip && index <= clip.frameCount; index++) {
      await clip
        .frame(index)
        .then(({ frame }) => convert(frame))
        .catch(expectLibraryError);
    }
    expect(lengths.length).toBeLessThan(20);
    expect(Math.max(...lengths)).toBeLessThanOrEqual(bytes.length);
  });
  await fc.assert(property, runs);
});

test.each(FILES)('%s cut at any byte keeps exactly its whole frames', async (name, bytes) => {
  const [header, packetBytes] = {
    raw: [0, 48],
    y4m: [39, 59],
    npy: [bytes.length - 144, 48],
    pgm: [0, 63],
    hdr: [0, 60],
    host: [92, 72],
  }[name];
  const picture = name === 'host' ? join(fromHex('01020304'.repeat(8)), filled(16, 9)) : filled(48, 9);
  for (let length = 0; length <= bytes.length; length++) {
    const whole = Math.max(0, Math.floor((length - header) / packetBytes));
    const clip = await openClip(inMemory(bytes.subarray(0, length)), hints).catch(expectLibraryError);
    expect(clip ? (await allFrames(clip)).map(bytesOf) : [], `${length} bytes`).toEqual(Array(whole).fill(picture));
    // An NPY header counts its frames, so even a cut between two of them shows.
    const isCutOff = name === 'npy' ? length < bytes.length : (length - header) % packetBytes > 0;
    if (clip) expect(clip.warnings.some((text) => /cut off/.test(text))).toBe(isCutOff);
  }
});

test('any run-length coding gives the size asked for, or an error', () => {
  const word = fc.oneof(fc.nat(6), fc.constantFrom(0x02dead41, 0x02dead43, 2 ** 32 - 1));
  const property = fc.property(fc.array(word), fc.nat(12), fc.nat(3), (coded, size, line) => {
    let plane = filled(4 * size, 0);
    try {
      plane = decodeRle(words(...coded), 4 * size, 4 * line);
    } catch (error) {
      expectLibraryError(error);
    }
    expect(plane.length).toBe(4 * size);
  });
  fc.assert(property, { ...runs, numRuns: 3000 });
});

test('damaged text gives whole numbers or a named error', () => {
  const property = fc.property(edits, (changes) => {
    let numbers = [];
    try {
      const {
        width,
        height,
        bytesPerLine = 0,
        sizeImage = 0,
      } = parseFormatText(damage(vividFile('bars/NM12.txt'), changes));
      numbers = [width, height, bytesPerLine, sizeImage].flat();
    } catch (error) {
      expectLibraryError(error);
    }
    expect(numbers.filter((number) => !Number.isInteger(number))).toEqual([]);
  });
  fc.assert(property, runs);
});

test.each([' ', '1', 'Width/Height:', 'Selection ', 'Field:', '\x1b[1'])('a megabyte of %j is refused', (piece) => {
  const text = piece.repeat(2 ** 20 / piece.length);
  expect(() => parseFormatText(text)).toThrow(/Width\/Height/);
  expect(hintsFromName(text)).toEqual({});
});
