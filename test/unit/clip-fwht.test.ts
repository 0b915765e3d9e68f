import { once } from 'node:events';
import { createServer } from 'node:http';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { analyzeFile } from '../../src/analysis/findings/index';
import { hostFrames } from '../../src/bridge/packets';
import { openClip as openPublicClip } from '../../src/files';
import { convert } from '../../src/index';
import { chunkReader } from '../../src/readers/byte-reader';
import { openClip } from '../../src/readers/clip';
import { frameDecoder } from '../../src/readers/containers/inter-frame';
import { Hub } from '../../src/stream/server/hub';
import { DECODED, OTHERS, sourceFrame } from '../fixtures/fwht/cases';
import { fwhtRecording, hashOf, largestError } from '../support/fwht';
import {
  allFrames,
  filled,
  fwhtFrame,
  hostFormat,
  hostFrame,
  hostStart,
  inMemory,
  join,
  words,
} from '../support/recordings';
import { servedFile } from '../support/served-file';
import { vividFile } from '../support/vivid';

const open = (...parts) => openClip(inMemory(join(...parts)));
const dataOf = async (clip) => (await allFrames(clip)).map(({ frame }) => frame.data);
const hashesOf = async (clip) => (await dataOf(clip)).map(hashOf);
const LOSSY = expect.stringMatching(/is lossy.*exact.*--stream-lossless/);
const long = fwhtRecording('long');

const greyStart = (width = 8, height = 8) =>
  join(hostStart(), hostFormat('GREY', width, height, [[width * height, width]]));
/** The words of a flat block. Its first coefficient is 64 times its mean, shifted right by 2 bits (3 if predicted). */
const flat = (level, times = 1) => [2 * (times - 1), (level - 128) << 8, 15];
const brighter = (by, times = 1) => [0x8000 + 2 * (times - 1), by << 7, 15];

describe('what v4l2-ctl sends', () => {
  test.each(Object.keys(DECODED))('%s is bit for bit what its own decoder gives', async (name) => {
    const { stream, hashes } = fwhtRecording(name);
    const clip = await open(stream);
    expect(clip).toMatchObject({ frameCount: DECODED[name].frames, frameCountIsExact: true, warnings: [LOSSY] });
    expect(await hashesOf(clip)).toEqual(hashes);
  });

  test.each(['YUYV', 'NV12'])("the driver's %s is near its plain capture, and has no findings", async (name) => {
    const stream = vividFile(`stream/${name}-128x96.host.bin`);
    const decoded = join(await dataOf(await open(stream)));
    const plain = vividFile(`stream/${name}-128x96.raw`);
    expect(decoded.length).toBe(plain.length);
    // Quantisation drops coefficients of up to 21 × 8. Dropping 64 of them gives an RMS error of 21 code values.
    expect(Math.sqrt(plain.reduce((sum, byte, i) => sum + (byte - decoded[i]) ** 2, 0) / plain.length)).toBeLessThan(
      21,
    );
    expect(await analyzeFile(inMemory(stream), {})).toEqual([]);
  });

  test('ringing is not taken for full range', async () => {
    const yuyv = join(hostStart(), hostFormat('YUYV', 16, 8, [[256, 32]]));
    const stream = join(
      yuyv,
      fwhtFrame(16, 8, [...flat(5), ...flat(250), ...flat(128), ...flat(128)], { flags: 0xa0080 }),
    );
    const { data } = (await (await open(stream)).frame(0)).frame;
    expect(await analyzeFile(inMemory(join(yuyv, hostFrame([[256, data]]))), {})).toMatchObject([{ code: 'range' }]);
    expect(await analyzeFile(inMemory(stream), {})).toEqual([]);
  });

  test.each(['stored YUYV', 'stored alpha'])(
    '%s, which is sent uncompressed, is exact except that 255 becomes 254',
    async (name) => {
      const expected = [0, 1].map((t) =>
        new Uint8Array(sourceFrame(OTHERS[name], t)).map((byte) => Math.min(byte, 254)),
      );
      expect(await dataOf(await open(fwhtRecording(name).stream))).toEqual(expected);
    },
  );

  test.each(['cut blocks', 'cut columns'])('%s: chroma that is not whole blocks does not drift', async (name) => {
    const frames = await dataOf(await open(fwhtRecording(name).stream));
    const source = sourceFrame(OTHERS[name], 0);
    expect(frames).toHaveLength(12);
    // The encoder does not send a change of less than 3 code values.
    for (const data of frames) expect(largestError(data, source)).toBeLessThanOrEqual(3);
  });

  test('a compose rectangle is the whole frame', async () => {
    const clip = await open(fwhtRecording('composed').stream);
    expect(clip.format).toMatchObject({ width: 70, height: 60, bytesPerLine: undefined });
    // The same picture, recorded at 64×64, has the same blocks.
    const whole = await dataOf(await open(fwhtRecording('NV12').stream));
    const corner = (data, stride, height) =>
      join(
        Array.from({ length: 84 }, (_, y) => data.subarray(stride * (y < 60 ? y : y - 60 + height)).subarray(0, 64)),
      );
    expect((await dataOf(clip)).map((data) => corner(data, 70, 60))).toEqual(whole.map((data) => corner(data, 64, 64)));
  });

  test('padded rows keep their stride, and what was not sent is striped', async () => {
    const clip = await open(fwhtRecording('padded').stream);
    expect(clip.warnings).toEqual([LOSSY, expect.stringMatching(/row padding.*stripes/)]);
    const { frame } = await clip.frame(2);
    expect([frame.bytesPerLine, frame.data.length]).toEqual([160, 160 * 64]);
    const sent = sourceFrame(OTHERS.padded, 2).subarray(0, 128 * 64);
    expect(Math.sqrt(sent.reduce((sum, byte, i) => sum + (byte - frame.data[i]) ** 2, 0) / sent.length)).toBeLessThan(
      21,
    );
    const lastRow = convert(frame).data.subarray(-4 * 64);
    expect(new Set(lastRow.filter((_, i) => i % 4 === 0)).size).toBeGreaterThan(1);
  });
});

describe('headers', () => {
  /** Older senders have no flag for a key frame, and version 1 has none for the planes' number or kind. */
  const asVersion = (version, frame) => {
    const copy = Buffer.from(frame);
    copy.writeUInt32BE(version, 40);
    copy.writeUInt32BE(copy.readUInt32BE(52) & (version === 1 ? 0x1ff : ~0x400), 52);
    return copy;
  };

  test.each([
    [1, 'long'],
    [2, 'long'],
    [1, 'stored chroma'],
    [2, 'AR24'],
  ])('version %i of %s, whose key frames are recognised by their blocks', async (version, name) => {
    const { start, frames, hashes } = fwhtRecording(name);
    const old = frames.map((frame) => asVersion(version, frame));
    const clip = await open(start, old.slice(1), old);
    expect(hashOf((await clip.frame(clip.frameCount - 1)).frame.data)).toBe(hashes.at(-1));
    expect(await hashesOf(clip)).toEqual([...hashes.slice(10), ...hashes]);
  });

  test('version 1 sends no padding byte, and green comes first', async () => {
    const code = [flat(20), flat(30), flat(10)].flat();
    const frame = fwhtFrame(8, 8, code, { version: 1, key: false, flags: 0x180 });
    const clip = await open(hostStart(), hostFormat('BX24', 8, 8, [[256, 32]]), frame);
    expect(await dataOf(clip)).toEqual([join(Array(64).fill([0, 10, 20, 30]))]);
  });

  test('version 1 omits partial chroma blocks at the edge', async () => {
    const frame = fwhtFrame(16, 24, [flat(1, 6), flat(2), flat(3)].flat(), { version: 1, key: false, flags: 0 });
    const clip = await open(hostStart(), hostFormat('YU12', 16, 24, [[576, 16]]), frame);
    expect(await dataOf(clip)).toEqual([join(filled(384, 1), filled(96, 2), filled(96, 3))]);
  });

  test('each field has its parity, and is predicted from the other', async () => {
    const format = hostFormat('GREY', 8, 8, [[64, 8]], { field: 7 });
    const fields = [fwhtFrame(8, 8, flat(9), { field: 3 }), fwhtFrame(8, 8, brighter(4), { key: false, field: 2 })];
    const frames = await allFrames(await open(hostStart(), format, fields));
    expect(frames.map(({ frame }) => `${frame.field} ${frame.data[0]}`)).toEqual(['bottom 9', 'top 13']);
  });

  const key = fwhtFrame(8, 8, flat(9));
  test.each([
    [/no header.*data_offset/, greyStart(), join(key).fill(0, 32, 40)],
    [/version is 4/, greyStart(), fwhtFrame(8, 8, flat(9), { version: 4 })],
    [/1 planes of 16×8 do not fit GREY 8×8/, greyStart(), fwhtFrame(16, 8, flat(9, 2))],
    [/of 0×8 do not fit/, greyStart(), fwhtFrame(0, 8, [])],
    [/do not fit Y16/, join(hostStart(), hostFormat('Y16 ', 8, 8, [[128, 16]])), key],
    [
      /do not fit NV12/,
      join(hostStart(), hostFormat('NV12', 8, 8, [[96, 8]])),
      fwhtFrame(8, 8, [], { flags: 0x20180 }),
    ],
    [
      /has one buffer/,
      join(
        hostStart(),
        hostFormat('NM12', 8, 8, [
          [64, 8],
          [32, 8],
        ]),
      ),
      key,
    ],
    [/claims 2000 bytes/, greyStart(), fwhtFrame(8, 8, Array(1000).fill(0))],
    [/limit for a frame/, greyStart(), words('frmV', 0, 32, 1, 0, 32, 64, 2 ** 31)],
    [/ends within a plane/, greyStart(16), fwhtFrame(16, 8, flat(9))],
    [/ends within a plane/, greyStart(), fwhtFrame(8, 8, flat(9), { flags: 0x190 })],
    [/repeated past/, greyStart(), fwhtFrame(8, 8, flat(9, 2))],
    [/more than 64/, greyStart(), fwhtFrame(8, 8, [0, 14, 14, 14, 14, 14])],
    [/key frame has a predicted block/, greyStart(), fwhtFrame(8, 8, brighter(1))],
    [/key frame is missing/, greyStart(), fwhtFrame(8, 8, brighter(1), { key: false })],
  ])('%s', async (message, start, frame) => {
    const read = open(start, frame).then((clip) => clip.frame(0));
    await expect(read).rejects.toMatchObject({ name: 'SourceError', message: expect.stringMatching(message) });
  });
});

describe('seeking', () => {
  const ORDER = [24, 3, 19, 18, 17, 0, 9, 10, 11, 11, 14, 23, 1];

  test('frames decode in any order and concurrently, without changing earlier ones', async () => {
    const clip = await open(long.stream);
    const frames = [];
    for (const index of ORDER) frames.push(await clip.frame(index));
    frames.push(...(await Promise.all(ORDER.map((index) => clip.frame(index)))));
    expect(frames.map(({ frame }) => hashOf(frame.data))).toEqual(
      [...ORDER, ...ORDER].map((index) => long.hashes[index]),
    );
  });

  test('writing over a frame does not harm the next', async () => {
    const clip = await openPublicClip(join(long.stream));
    expect(clip.warnings).toEqual([LOSSY]);
    (await clip.frame(4)).data.fill(0);
    for (const index of [4, 5]) expect(hashOf((await clip.frame(index)).data)).toBe(long.hashes[index]);
  });

  test('a frame is decoded once when playing, and a jump decodes from its key frame', async () => {
    const decoded = [];
    const decode = frameDecoder(async (index) => ({
      framesSinceKey: index % 10,
      decode: () => decoded.push(index) && { planes: [] },
    }));
    await Promise.all([0, 1, 2, 2, 5, 22, 21].map(decode));
    expect(decoded).toEqual([0, 1, 2, 3, 4, 5, 20, 21, 22, 20, 21]);
  });

  test('a start on a predicted frame is skipped, with a warning', async () => {
    const clip = await open(long.start, long.frames.slice(3));
    expect(await hashesOf(clip)).toEqual(long.hashes.slice(10));
    expect(clip.warnings).toEqual([LOSSY, expect.stringMatching(/left out, up to the next key frame/)]);
  });

  test('formats and codecs may change, and a frame is never predicted from another format', async () => {
    const [exact, yuyv] = [hostFrame([[64, filled(64, 7)]]), fwhtRecording('YUYV')];
    const formatOf = ({ start }) => start.subarray(8);
    const clip = await open(
      [greyStart(), exact, formatOf(long), ...long.frames.slice(0, 2), formatOf(long), long.frames[2]],
      [formatOf(yuyv), yuyv.frames[1], ...yuyv.frames, greyStart().subarray(8), exact],
    );
    const hashes = [hashOf(filled(64, 7)), ...long.hashes.slice(0, 3), ...yuyv.hashes, hashOf(filled(64, 7))];
    expect(hashOf((await clip.frame(6)).frame.data)).toBe(hashes[6]);
    expect(await hashesOf(clip)).toEqual(hashes);
    expect((await allFrames(clip)).map(({ lossy }) => lossy ?? false)).toEqual([false, ...Array(6).fill(true), false]);
    expect(clip.warnings).toContainEqual(LOSSY);
  });

  test('damage affects only the frames up to the next key frame', async () => {
    const clip = await open(long.start, long.frames.with(12, join(long.frames[12]).fill(0xff, 76)));
    await expect(clip.frame(15)).rejects.toThrow(/damaged/);
    for (const index of [11, 21]) expect(hashOf((await clip.frame(index)).frame.data)).toBe(long.hashes[index]);
  });

  test('evenly spaced frames are still decoded from their key frame, however far back it is', async () => {
    const frameAt = (_, i) => fwhtFrame(8, 8, i % 200 ? brighter(1) : flat(0), { key: i % 200 === 0 });
    const clip = await open(greyStart(), Array.from({ length: 4000 }, frameAt));
    for (const index of [3999, 1234, 2200])
      expect((await clip.frame(index)).frame.data).toEqual(filled(64, index % 200));
  });

  test.each([true, false])('over HTTP, with ranges: %s', async (ranges) => {
    const file = servedFile(join(long.start, Array(20).fill(join(long.frames))), { ranges });
    const server = createServer(file.handler);
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => server.close().closeAllConnections());
    const clip = await openPublicClip(`http://127.0.0.1:${server.address().port}/clip`);
    const expectFrame = async (index) => expect(hashOf((await clip.frame(index)).data)).toBe(long.hashes[index % 25]);
    for (const index of [0, 1, 7, 118, 119, 123, 209, 390]) await expectFrame(index);
    // Without ranges, each request would be the file from its start.
    if (!ranges) expect(file.asked).toHaveLength(1);
    for (const index of [389, 133]) await expectFrame(index);
  });
});

describe('damaged streams give frames or a named error', () => {
  const extremes = fc
    .constantFrom(0, 1, 8, 0x400, 0x1ffe, 16385, 2 ** 29, 2 ** 31, 2 ** 32 - 1)
    .map((word) => words(word));
  const bytes = fc.oneof(extremes, fc.uint8Array({ minLength: 1, maxLength: 6 }));
  // Half of the edits fall in a frame's headers.
  const edit = fc.record({
    frame: fc.nat(2),
    at: fc.oneof(
      fc.nat(18).map((word) => 4 * word),
      fc.nat(),
    ),
    bytes,
  });
  const damage = fc.record({
    edits: fc.array(edit, { minLength: 1, maxLength: 3 }),
    version: fc.constantFrom(1, 2, 3, 3),
  });

  function expectNamed(error) {
    expect(error.name, error.stack).toBe('SourceError');
    expect(error.message).not.toMatch(/undefined|NaN/);
  }

  test.each(['NV12', 'AR24', 'stored chroma', 'composed', 'padded'])('%s', async (name) => {
    const { start, frames } = fwhtRecording(name);
    const property = fc.asyncProperty(damage, async ({ edits, version }) => {
      const copies = frames.map((frame) => join(frame).fill(version, 43, 44));
      for (const { frame, at, bytes } of edits) copies[frame].set(bytes, at % (copies[frame].length - 6));
      const chunks = [join(start, copies)];
      const clip = await open(chunks).catch(expectNamed);
      const read = [];
      for (let index = 0; index < clip?.frameCount; index++) read.push(await clip.frame(index).catch(expectNamed));

      // A connection gives the same frames, up to the first bad one, and each can be drawn.
      const hub = new Hub();
      const received = [];
      try {
        for await (const { frame } of hostFrames(
          chunkReader(async () => chunks.shift()),
          hub,
        ))
          received.push(frame);
      } catch (error) {
        expectNamed(error);
      }
      const sound = read.slice(0, [...read, undefined].indexOf(undefined));
      expect(received.map(({ data }) => hashOf(data))).toEqual(sound.map(({ frame }) => hashOf(frame.data)));
      for (const frame of received) expect(hub.publisher()(frame)).toBe(true);
    });
    await fc.assert(property, { seed: 8362, numRuns: Number(process.env.FUZZ_RUNS ?? 200) });
  });
});
