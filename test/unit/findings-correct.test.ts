// Frames that are read correctly must not be changed, however much they resemble a fault.

import { expect, test } from 'vitest';
import { analyzeFile, hasFix, isLayoutFinding } from '../../src/analysis/findings/index';
import { guessFormats } from '../../src/analysis/guess/guess';
import { encode } from '../../src/encode/index';
import { bytesSource } from '../../src/readers/byte-source';
import { correctClip, PATTERNS } from '../cases/correct-frames';
import { scene, videoPlanes } from '../support/dumps';
import { random, wordFrame } from '../support/sensor-scene';

const CLIPS_PER_PATTERN = 8;

test.each(Object.keys(PATTERNS))(
  '%s gets no sure finding about layout or range',
  { timeout: 120_000 },
  async (pattern) => {
    for (let i = 0; i < CLIPS_PER_PATTERN; i++) {
      const { name, bytes, declared } = correctClip(pattern, 100 * pattern.length + i);
      const findings = await analyzeFile(bytesSource(bytes), declared);
      expect(
        findings.filter((finding) => finding.sure && (isLayoutFinding(finding) || finding.code === 'range')),
        name,
      ).toEqual([]);
      if (pattern === 'a dark frame')
        expect(
          findings.map(({ code }) => code),
          name,
        ).toEqual(['dark-frame']);
    }
  },
);

const repeated = (count, frame) => Buffer.concat(Array(count).fill(frame));
const greyFrame = (width, height, levelAt) =>
  Buffer.from(Array.from({ length: width * height }, (_, i) => levelAt(i % width, Math.floor(i / width))));
const greenScene = scene(320, 180);

test.each([
  [
    'a checkerboard whose clip also divides into frames of a multiple of the stride',
    () =>
      repeated(
        16,
        greyFrame(1280, 480, (x, y) => (x % 2 ? 128 : 16 + 219 * (((x >> 4) + (y >> 3)) % 2))),
      ),
    { pixelFormat: 'YUYV', width: 640, height: 480 },
  ],
  [
    'slanted stripes that stand upright at another stride that fits the length',
    () =>
      repeated(
        160,
        greyFrame(636, 480, (x, y) => 128 + 127 * Math.sin((Math.PI * (x - 4 * y)) / 16)),
      ),
    { pixelFormat: 'GREY', width: 636, height: 480 },
  ],
  [
    'ten thousand small frames',
    () => repeated(10_000, Buffer.concat(videoPlanes('NV12', 64, 48))),
    { pixelFormat: 'NV12', width: 64, height: 48 },
  ],
  [
    'a finished picture of a meadow as a mosaic',
    () => {
      const level = (_, i) =>
        [90, 170, 40, 255][i % 4] * (0.7 + 0.5 * greenScene((i >> 2) % 320, Math.floor(i / 1280))[1]);
      return encode(
        { width: 320, height: 180, data: new Float32Array(4 * 320 * 180).map(level) },
        { pixelFormat: 'SRGGB8' },
      ).data;
    },
    { pixelFormat: 'SRGGB8', width: 320, height: 180 },
  ],
])('%s gets no fix at all', async (_, make, declared) => {
  const file = bytesSource(make());
  const pipe = { ...file, size: Number.POSITIVE_INFINITY };
  for (const source of [file, pipe]) expect((await analyzeFile(source, declared)).filter(hasFix)).toEqual([]);
});

const noisy = (pixelFormat, codeAt) => [
  wordFrame(pixelFormat, 640, 480, codeAt, { noise: 5 }).data,
  { pixelFormat, width: 640, height: 480 },
];

test.each([
  [
    'a thermal picture of a wall with one warm spot',
    'Y16',
    (x, y) => (Math.hypot(x - 300, y - 200) < 40 ? 8300 : 7800),
    ['narrow'],
  ],
  ['a checkerboard', 'Y10', (x, y) => 64 + 900 * (((x >> 4) + (y >> 4)) % 2), []],
  ['stripes of one row', 'Y10', (_, y) => 64 + 900 * (y % 2), []],
  ['grey steps', 'Y10', (x) => 64 + 60 * Math.floor(x / 40), []],
])('%s with noise keeps its format and size', async (_, pixelFormat, codeAt, codes) => {
  const [bytes, declared] = noisy(pixelFormat, codeAt);
  expect((await analyzeFile(bytesSource(bytes), declared)).map(({ code }) => code)).toEqual(codes);
});

test.each([
  ['noise', (next = random(1)) => Uint8Array.from({ length: 614_400 }, () => 256 * next())],
  ['zeros', () => new Uint8Array(614_400)],
  ['a dark frame', () => wordFrame('Y10', 640, 480, () => 64, { noise: 2 }).data],
])('no format is suggested for %s', async (_, make) => {
  const source = bytesSource(make());
  expect((await guessFormats(source))[0].isPicture).toBe(false);
  expect(await analyzeFile(source, {})).toEqual([]);
});

test.each([
  [7000, 5200],
  [9248, 6944],
  [16_384, 12_000],
])(
  '16-bit Bayer of %i×%i is guessed from its first rows and its length',
  { timeout: 120_000 },
  async (width, height) => {
    const at = scene(width, height);
    const next = random(width);
    const lines = Array.from({ length: Math.ceil(2 ** 22 / width) }, (_, y) =>
      Array.from({ length: width / 8 + 1 }, (_, x) => at(x, y / 2)),
    );
    const read = async (offset, length) => {
      const words = new Uint16Array(length >> 1).map((_, i) => {
        const [x, y] = [(i + (offset >> 1)) % width, Math.floor((i + (offset >> 1)) / width)];
        const channel = (x % 2) + (y % 2);
        const line = lines[Math.min(y >> 3, lines.length - 1)];
        const level = line[x >> 3][channel] + ((x & 7) / 8) * (line[(x >> 3) + 1][channel] - line[x >> 3][channel]);
        return 4096 + (50_000 * level) / [1.8, 1, 1.6][channel] + 100 * next();
      });
      return new Uint8Array(words.buffer);
    };
    const [first] = await guessFormats({ size: 2 * width * height, read });
    expect(first).toMatchObject({
      format: { pixelFormat: expect.stringMatching(/^S[RGB]{4}16$/), width, height },
      isPicture: true,
    });
  },
);
