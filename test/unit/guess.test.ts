import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createScene } from '../../demo/scene/scene';
import { encode } from '../../src/encode/index';
import { frameLayout } from '../../src/formats/layout';
import { MAX_READ } from '../../src/sources/guess/dump';
import { guessFormats } from '../../src/sources/guess/guess';
import { vividFile } from '../support/vivid';

const sourceOf = (bytes) => ({ size: bytes.length, read: async (at, length) => bytes.subarray(at, at + length) });
const guess = (bytes, known) => guessFormats(sourceOf(bytes), known);

/** The moving test scene, as `--stream-to` would write it. A fraction of a frame cuts the last one off. */
function dump(format, frames = 1) {
  const scene = createScene(format.width, format.height);
  const whole = Array.from({ length: Math.ceil(frames) }, (_, i) => encode(scene(i / 10), format).data);
  return Buffer.concat(whole, Math.floor(frames * frameLayout(format).size));
}

const NV12 = { pixelFormat: 'NV12', width: 320, height: 180 };

describe('with nothing known', () => {
  test.each(['YUYV', 'UYVY', 'NV12', 'YUV420', 'NV16', 'RGB24', 'XBGR32', 'GREY', 'Y10', 'P010', 'SRGGB10P'])(
    'finds %s',
    async (pixelFormat) => {
      const format = { pixelFormat, width: 368, height: 208 };
      const [first] = await guess(dump(format));
      expect([first.format, first.frames]).toEqual([format, 1]);
    },
  );

  test('finds an odd size in padded rows', async () => {
    const format = { pixelFormat: 'RGB24', width: 333, height: 187, bytesPerLine: 1024 };
    expect((await guess(dump(format)))[0].format).toEqual(format);
  });

  test('counts the whole frames of a file that is cut off', async () => {
    const format = { pixelFormat: 'YUYV', width: 300, height: 170 };
    expect((await guess(dump(format, 3.4)))[0]).toMatchObject({ format, frames: 3 });
  });

  test("finds a driver's padded frame", async () => {
    const [first] = await guess(vividFile('padded/YU12-bpl128.raw'));
    expect(first.format).toEqual({ pixelFormat: 'YUV420', width: 100, height: 76, bytesPerLine: 128 });
  });

  test.each(['NV21', 'BGR24', 'SBGGR8'])('lists %s, which only its colours tell from a twin', async (pixelFormat) => {
    const format = { ...NV12, pixelFormat };
    expect((await guess(dump(format))).map((one) => one.format)).toContainEqual(format);
  });

  test('lists RGB565, which as flat graphics passes for Y16', async () => {
    const format = { ...NV12, pixelFormat: 'RGB565' };
    expect((await guess(dump(format))).map((one) => one.format)).toContainEqual(format);
  });

  test('lists each picture once, best first', async () => {
    const guesses = await guess(dump(NV12));
    const scores = guesses.map(({ score }) => score);
    expect(scores).toEqual(scores.toSorted((a, b) => b - a));
    expect(scores.reduce((sum, score) => sum + score)).toBeCloseTo(1);
    expect(new Set(guesses.map(({ format }) => JSON.stringify(format))).size).toBe(guesses.length);
    expect(guesses.map(({ format }) => format.pixelFormat)).not.toContain('NV12M');
  });

  test('reads a bounded part of 10 GB', async () => {
    const frame = dump(NV12);
    let read = 0;
    const source = {
      size: 120_000 * frame.length,
      async read(at, length) {
        read += length;
        return Buffer.alloc(at + length, frame).subarray(at);
      },
    };
    expect((await guessFormats(source))[0]).toMatchObject({ format: NV12, frames: 120_000 });
    expect(read).toBeLessThanOrEqual(MAX_READ);
  });
});

describe('with something known', () => {
  test.each([{ pixelFormat: 'NV21' }, { width: 160, height: 90 }, { height: 100 }, { bytesPerLine: 333, width: 40 }])(
    'every guess keeps %j, even if the bytes disagree',
    async (known) => {
      const guesses = await guess(dump(NV12), known);
      expect(guesses.length).toBeGreaterThan(0);
      for (const { format } of guesses) expect(format).toMatchObject(known);
    },
  );

  test('finds the format and stride of a size', async () => {
    const format = { ...NV12, bytesPerLine: 384 };
    expect((await guess(dump(format, 2), { width: 320, height: 180 }))[0]).toMatchObject({ format, frames: 2 });
  });

  test('does not pass every fourth grey frame off as an alpha plane', async () => {
    const guesses = await guess(dump({ ...NV12, pixelFormat: 'GREY' }, 4), { width: 320, height: 180 });
    expect(guesses[0]).toMatchObject({ format: { pixelFormat: 'GREY' }, frames: 4 });
    expect(guesses.map(({ format }) => format.pixelFormat)).not.toContain('yuva444p');
  });

  test('finds a usual size for tiles', async () => {
    const format = { pixelFormat: 'NV12_4L4', width: 320, height: 240 };
    expect((await guess(dump(format), { pixelFormat: 'VT12' }))[0].format).toEqual(format);
  });

  test('skips a header', async () => {
    const bytes = Buffer.concat([Buffer.alloc(77, 'header'), dump(NV12)]);
    expect((await guess(bytes, { skip: 77 }))[0].format).toEqual(NV12);
  });

  test.each([{ pixelFormat: 'MJPG' }, { width: -1 }, { width: 4000, height: 4000 }, { skip: 1e9 }, { skip: -1 }])(
    'has no guess for %j',
    async (known) => expect(await guess(dump(NV12), known)).toEqual([]),
  );
});

describe('junk', () => {
  test('an empty file has no guess', async () => expect(await guess(new Uint8Array())).toEqual([]));

  test('whatever is guessed fits the file', async () => {
    const side = fc.integer({ min: 0, max: 70 });
    const known = fc.record(
      { pixelFormat: fc.constantFrom('NV12', 'Y10P', 'MM21'), width: side, height: side, bytesPerLine: side },
      { requiredKeys: [] },
    );
    const pattern = fc.uint8Array({ minLength: 1, maxLength: 3000, size: 'max' });
    const fits = async (fill, length, hints) => {
      for (const { format, frames, score } of await guess(Buffer.alloc(length, fill), hints)) {
        expect(frames).toBe(Math.floor(length / frameLayout(format).size));
        expect(frames).toBeGreaterThan(0);
        expect(score).toBeGreaterThanOrEqual(0);
      }
    };
    await fc.assert(fc.asyncProperty(pattern, fc.nat(6000), known, fits), { seed: 5, numRuns: 40 });
  });
});
