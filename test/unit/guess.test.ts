import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createScene } from '../../demo/scene/scene';
import { MAX_GUESS_BYTES } from '../../src/analysis/guess/dump';
import { guessFormats } from '../../src/analysis/guess/guess';
import { encode } from '../../src/encode/index';
import { frameLayout } from '../../src/formats/layout';
import { depthFrame, noiseSource, sensorFrame, stereoFrame, videoFrame } from '../bench/guess-cameras';
import { vividFile } from '../support/vivid';

const sourceOf = (bytes) => ({ size: bytes.length, read: async (at, length) => bytes.subarray(at, at + length) });
const guess = (bytes, known) => guessFormats(sourceOf(bytes), known);

/** Returns the moving test scene as `--stream-to` would write it. A fractional `frames` truncates the last frame. */
function dump(format, frames = 1) {
  const scene = createScene(format.width, format.height);
  const encoded = Array.from({ length: Math.ceil(frames) }, (_, i) => encode(scene(i / 10), format).data);
  return Buffer.concat(encoded, Math.floor(frames * frameLayout(format).size));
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

  test.each(['NV21', 'BGR24', 'SBGGR8'])(
    'lists %s, which differs from its twin only in colour order',
    async (pixelFormat) => {
      const format = { ...NV12, pixelFormat };
      expect((await guess(dump(format))).map((candidate) => candidate.format)).toContainEqual(format);
    },
  );

  test('lists RGB565, although flat graphics in that format resemble Y16', async () => {
    const format = { ...NV12, pixelFormat: 'RGB565' };
    expect((await guess(dump(format))).map((candidate) => candidate.format)).toContainEqual(format);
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
    expect(read).toBeLessThanOrEqual(MAX_GUESS_BYTES);
  });
});

const SIZE = { width: 320, height: 240 };

/** Sky above a ridge, then leaves on the left and soil on the right, with noise at several scales. */
function landscape(colors = { sky: [120, 165, 225], leaves: [95, 130, 50], soil: [165, 120, 80] }) {
  const { width, height } = SIZE;
  const noise = noiseSource(7);
  const waves = Array.from({ length: 24 }, (_, i) => [noise(), noise()].map((value) => value * 0.03 * 1.13 ** i));
  const data = new Uint8ClampedArray(4 * width * height);
  for (let i = 0; i < width * height; i++) {
    const [x, y] = [i % width, Math.floor(i / width)];
    const relief = waves.reduce(
      (sum, [frequencyX, frequencyY], n) => sum + Math.sin(frequencyX * x + frequencyY * y + n) / (n + 6),
      0,
    );
    const isSky = y < 80 + 30 * relief;
    const color = isSky ? colors.sky : x < 140 + 60 * relief ? colors.leaves : colors.soil;
    const light = isSky ? 0.9 + y / 600 + x / 3000 : 0.9 + relief + noise() / 80;
    data.set([...color.map((level) => level * light + noise()), 255], 4 * i);
  }
  return { ...SIZE, data };
}

const LANDSCAPE = landscape();
const formatsOf = async (bytes, known) => (await guess(bytes, known)).map(({ format }) => format);

describe('colour order', () => {
  test.each([
    ['NV12', 'NV21', videoFrame],
    ['YUV420', 'YVU420', videoFrame],
    ['YUYV', 'YVYU', videoFrame],
    ['RGB24', 'BGR24', videoFrame],
    ['SRGGB10', 'SBGGR10', sensorFrame],
    ['SGRBG12P', 'SGBRG12P', sensorFrame],
  ])('tells %s from %s, and lists the other', async (usual, rarer, camera) => {
    const twins = [usual, rarer].map((pixelFormat) => ({ pixelFormat, ...SIZE }));
    for (const [format, other] of [twins, twins.toReversed()]) {
      const [first, ...rest] = await formatsOf(camera(LANDSCAPE, format));
      expect(first).toEqual(format);
      expect(rest).toContainEqual(other);
    }
  });

  test.each([
    ['YVYU', 'YUYV', videoFrame],
    ['SBGGR10', 'SRGGB10', sensorFrame],
  ])('takes a grey scene in %s for %s', async (pixelFormat, usual, camera) => {
    const gray = landscape({ sky: [200, 200, 200], leaves: [90, 90, 90], soil: [130, 130, 130] });
    const [first] = await formatsOf(camera(gray, { pixelFormat, ...SIZE }, 2));
    expect(first.pixelFormat).toBe(usual);
  });

  test.each(['bars/RGB3.raw', 'bars/BGR3.raw'])("takes the driver's %s for RGB24", async (file) => {
    expect((await formatsOf(vividFile(file)))[0].pixelFormat).toBe('RGB24');
  });
});

describe('packings', () => {
  const PACKED = ['msb', 'msb14', 'big-endian', 'bitstream'].map((packing) => ({
    pixelFormat: 'SGRBG10',
    packing,
    ...SIZE,
  }));

  test.each(PACKED)('finds $packing, with the format known or not', async (format) => {
    const bytes = sensorFrame(LANDSCAPE, format);
    expect((await formatsOf(bytes))[0]).toEqual(format);
    expect((await formatsOf(bytes, { pixelFormat: 'SGRBG10' }))[0]).toEqual(format);
  });

  test('lists MSB-aligned samples with repeated low bits once, and not also as a 16-bit format', async () => {
    const format = PACKED[0];
    const words = new Uint16Array(sensorFrame(LANDSCAPE, format).buffer).map((word) => word | (word >> 10));
    const formats = await formatsOf(new Uint8Array(words.buffer));
    expect(formats[0]).toEqual(format);
    expect(formats).not.toContainEqual({ pixelFormat: 'SGRBG16', ...SIZE });
  });

  test.each(['SGRBG10', 'SGRBG16'])('gives plain %s no packing', async (pixelFormat) => {
    const bytes = sensorFrame(LANDSCAPE, { pixelFormat, ...SIZE });
    for (const known of [{}, { pixelFormat }])
      expect((await formatsOf(bytes, known))[0]).toEqual({ pixelFormat, ...SIZE });
  });

  test('keeps a packing that is known', async () => {
    const formats = await formatsOf(sensorFrame(LANDSCAPE, PACKED[0]), { packing: 'big-endian' });
    expect(new Set(formats.map(({ packing }) => packing))).toEqual(new Set(['big-endian']));
  });
});

describe('other cameras', () => {
  test.each([
    ['PISP_COMP1_BGGR', sensorFrame],
    ['PISP_COMP1_MONO', sensorFrame],
    ['RAW_CRU12', sensorFrame],
    ['Y12', sensorFrame],
    ['Y8I', stereoFrame],
    ['Y12I', stereoFrame],
    ['Y16I', stereoFrame],
    ['Z16', depthFrame],
    ['DEPTH16', depthFrame],
    ['DEPTH32F', depthFrame],
  ])('finds %s', async (pixelFormat, camera) => {
    const format = { pixelFormat, ...SIZE };
    expect((await formatsOf(camera(LANDSCAPE, format)))[0]).toEqual(format);
  });

  test("finds Android's NV21 without its last byte", async () => {
    const format = { pixelFormat: 'NV21', ...SIZE };
    expect((await guess(videoFrame(LANDSCAPE, format).subarray(0, -1)))[0]).toMatchObject({ format, frames: 1 });
  });

  test("finds Android's planes without their last rows' padding", async () => {
    const format = { pixelFormat: 'NV21', ...SIZE, bytesPerLine: 384, offsets: [0, 384 * 240 - 64] };
    expect((await formatsOf(videoFrame(LANDSCAPE, format).subarray(0, 384 * 360 - 128)))[0]).toEqual(format);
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

  test('finds the format and stride when the size is known', async () => {
    const format = { ...NV12, bytesPerLine: 384 };
    expect((await guess(dump(format, 2), { width: 320, height: 180 }))[0]).toMatchObject({ format, frames: 2 });
  });

  test('does not mistake every fourth grey frame for an alpha plane', async () => {
    const guesses = await guess(dump({ ...NV12, pixelFormat: 'GREY' }, 4), { width: 320, height: 180 });
    expect(guesses[0]).toMatchObject({ format: { pixelFormat: 'GREY' }, frames: 4 });
    expect(guesses.map(({ format }) => format.pixelFormat)).not.toContain('yuva444p');
  });

  test('finds a common size for a tiled format', async () => {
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
