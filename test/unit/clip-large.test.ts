import { expect, test } from 'vitest';
import { openClip } from '../../src/readers/clip';
import { bytesOf, filled, hostFormat, hostStart, inMemory, join, words } from '../support/recordings';

const FRAME = 1920 * 1080 * 2;
const COUNT = 2600;
const yuyv = { pixelFormat: 'YUYV', width: 1920, height: 1080 };
const hostHeader = join(hostStart(), hostFormat('YUYV', 1920, 1080, [[FRAME, 3840]]));

/** A capture that exists only as it is read. `recordOf(i)` gives a frame's first bytes and how many zeros follow. */
function capture(header, recordOf) {
  let size = header.length;
  const pieces = [{ at: 0, bytes: header }];
  for (let i = 0; i < COUNT; i++) {
    const [bytes, zeros] = recordOf(i);
    pieces.push({ at: size, bytes });
    size += bytes.length + zeros;
  }
  const cost = { reads: 0, bytes: 0, longest: 0 };
  async function read(offset, length) {
    Object.assign(cost, { reads: cost.reads + 1, bytes: cost.bytes + length, longest: Math.max(cost.longest, length) });
    const out = new Uint8Array(Math.min(length, size - offset));
    for (const { at, bytes } of pieces) {
      if (at + bytes.length <= offset || at >= offset + length) continue;
      out.set(bytes.subarray(Math.max(0, offset - at), offset + length - at), Math.max(0, at - offset));
    }
    return out;
  }
  return { size, read, cost };
}

/** Each frame starts with its own number. */
const numbered = (headerOf) => (i) => [join(headerOf(i), words(i)), FRAME - 4];
const numberOf = async (clip, index) => Buffer.from((await clip.frame(index)).frame.data.subarray(0, 4)).readUInt32BE();
const y4mHeader = join('YUV4MPEG2 W1920 H1080 C422\n');

test.each([
  ['raw', join(), () => ''],
  ['stream-to-hdr', join(), () => words('Vhdr', FRAME)],
  ['stream-to-host', hostHeader, () => words('frmv', 0, 32, 1, 0, 32, FRAME, FRAME)],
  ['y4m', y4mHeader, () => 'FRAME\n'],
])('10 GB of evenly spaced %s opens and seeks in a few reads', async (container, header, headerOf) => {
  const source = capture(header, numbered(headerOf));
  expect(source.size).toBeGreaterThan(10 * 2 ** 30);
  const clip = await openClip(source, yuyv);
  expect(clip).toMatchObject({ container, frameCount: COUNT, frameCountIsExact: true });
  expect(source.cost.bytes).toBeLessThan(2 ** 18);
  for (const index of [2599, 0, 1717]) expect(await numberOf(clip, index)).toBe(index);
  expect(source.cost.reads).toBeLessThan(20);
});

/** A run-length coded frame: one run of at least four words, followed by literal data. */
function compressed(i) {
  const run = 4 + (i % 1000) * 100;
  const plain = FRAME - 4 * run;
  return [words('frmv', 0, 32, 1, 0, 32, FRAME, 12 + plain, 0x02dead43, i, run), plain];
}

test.each([
  ['y4m', y4mHeader, numbered((i) => `FRAME X${i}\n`)],
  ['stream-to-host', hostHeader, compressed],
])('10 GB of uneven %s opens in a few reads, and its frame count becomes exact', async (_, header, recordOf) => {
  const source = capture(header, recordOf);
  const clip = await openClip(source);
  expect(source.cost.reads).toBeLessThan(50);
  expect(clip.frameCountIsExact).toBe(false);
  expect(Math.abs(clip.frameCount - COUNT)).toBeLessThan(COUNT / 10);
  expect(await Promise.all([2599, 1300].map((index) => numberOf(clip, index)))).toEqual([2599, 1300]);
  expect(clip).toMatchObject({ frameCount: COUNT, frameCountIsExact: true });
  source.cost.reads = 0;
  for (const index of [5, 2047, 2048, 777]) expect(await numberOf(clip, index)).toBe(index);
  expect(source.cost.reads).toBeLessThan(30);
  expect(source.cost.longest).toBeLessThanOrEqual(FRAME);
});

test('frames that only seemed evenly spaced are still found', async () => {
  const lineOf = (i) => ({ 10: 'FRAME\n', 12: 'FRAME Xa Xb\n' })[i] ?? 'FRAME Xa\n';
  const frames = Array.from({ length: 100 }, (_, i) => join(lineOf(i), filled(4096, i)));
  const clip = await openClip(inMemory(join('YUV4MPEG2 W64 H64 Cmono\n', frames)));
  for (const index of [50, 11, 12, 99]) expect(bytesOf(await clip.frame(index))).toEqual(filled(4096, index));
});
