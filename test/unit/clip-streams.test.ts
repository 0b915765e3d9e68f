import { describe, expect, test } from 'vitest';
import { chunkReader } from '../../src/readers/byte-reader';
import { openClip } from '../../src/readers/clip';
import { firstHdrBuffer } from '../../src/readers/containers/hdr';
import { readHostFrame, readHostHeader } from '../../src/readers/containers/host';
import { decodeRle } from '../../src/readers/containers/rle';
import { parseFormatText } from '../../src/readers/format-text';
import { convert } from '../../src/renderer/backends/cpu/convert';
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

const open = (bytes, hints) => openClip(inMemory(bytes), hints);
const NAMES = ['YUYV', 'YUYV-128x96', 'NV12-128x96', 'NM12-128x96'];
const same = (frames, name) => Buffer.compare(join(frames.map(bytesOf)), vividFile(`stream/${name}.raw`)) === 0;
const greyFormat = hostFormat('GREY', 4, 2, [[8, 4]]);
const greyFrame = (value, field) => hostFrame([[8, filled(8, value)]], field);

describe('--stream-to-hdr', () => {
  test.each(NAMES)('%s has the frames of the plain capture', async (name) => {
    const bytes = vividFile(`stream/${name}.hdr.bin`);
    const clip = await open(bytes, parseFormatText(vividFile(`stream/${name}.txt`)));
    expect(clip).toMatchObject({ container: 'stream-to-hdr', frameCount: 3, frameCountIsExact: true, warnings: [] });
    expect(same(await allFrames(clip), name)).toBe(true);
    expect((await firstHdrBuffer(inMemory(bytes), 0)).size).toBe(vividFile(`stream/${name}.raw`).length / 3);
    await expect(open(bytes)).rejects.toMatchObject({ code: 'needs-format' });
  });

  test('the planes are counted from the file', async () => {
    const hints = { pixelFormat: 'NV12', width: 128, height: 96 };
    const clip = await open(vividFile('stream/NM12-128x96.hdr.bin'), hints);
    expect((await clip.frame(1)).fileOffsets).toEqual([18444 + 8, 18444 + 8 + 12288 + 4]);
    const tooLarge = open(vividFile('stream/NV12-128x96.hdr.bin'), { ...hints, width: 256 });
    await expect(tooLarge).rejects.toThrow(/18432 bytes.*needs 36864/);
  });

  test('a length that counts padding which was not written is corrected', async () => {
    const bytes = join([1, 2].flatMap((value) => [words('Vhdr', 12), filled(8, value)]));
    const clip = await open(bytes, { pixelFormat: 'GREY', width: 4, height: 2, bytesPerLine: 6 });
    expect((await allFrames(clip)).map(bytesOf)).toEqual([filled(8, 1), filled(8, 2)]);
    expect(clip.format.bytesPerLine).toBeUndefined();
  });

  test('buffers may differ in length, and the last may be cut off', async () => {
    const bytes = join(hdrBuffer(filled(8, 1)), hdrBuffer(filled(11, 2)), hdrBuffer(filled(8, 3)).subarray(0, 13));
    const clip = await open(bytes, { pixelFormat: 'GREY', width: 4, height: 2 });
    expect((await allFrames(clip)).map(bytesOf)).toEqual([filled(8, 1), filled(11, 2)]);
    expect(clip.warnings).toEqual([expect.stringMatching(/Frame 2.*cut off.*needs 8 bytes and has 5/)]);
  });
});

describe('--stream-to-host', () => {
  test.each(NAMES)('%s has the frames of the plain capture', async (name) => {
    const clip = await open(vividFile(`stream/${name}.host-lossless.bin`));
    expect(clip).toMatchObject({ container: 'stream-to-host', frameCount: 3, frameCountIsExact: true, warnings: [] });
    const frames = await allFrames(clip);
    expect(same(frames, name)).toBe(true);
    expect(frames[0].fileOffsets).toBeUndefined();
  });

  test.each([1, 7, 1500])('the parser reads a connection that gives %i bytes at a time', async (step) => {
    const bytes = vividFile('stream/NM12-128x96.host.bin');
    const chunks = Array.from({ length: Math.ceil(bytes.length / step) }, (_, i) =>
      bytes.slice(i * step, (i + 1) * step),
    );
    const reader = chunkReader(async () => chunks.shift());
    const state = await readHostHeader(reader);
    const frames = [];
    for (let packet = await readHostFrame(reader, state); packet; packet = await readHostFrame(reader, packet.state)) {
      frames.push(packet.decode());
    }
    expect(same(frames, 'NM12-128x96')).toBe(true);
  });

  test('version 1, an unknown packet, a new format, and no end id', async () => {
    const hsv = hostFormat('HSV3', 1, 1, [[3, 3]], { colour: [8, 129, 0, 99] });
    const yuyv = hostFormat('YUYV', 2, 1, [[4, 4]], { colour: [3, 2, 1, 7], flags: 1, aspect: [11, 10] });
    const bytes = join(
      hostStart(1),
      hsv,
      words('what', 4, 0),
      hostFrame([[3, filled(3, 1)]]),
      yuyv,
      hostFrame([[4, filled(4, 2)]]),
    );
    const [first, second] = await allFrames(await open(bytes));
    expect(first.frame).toMatchObject({ pixelFormat: 'HSV24', hsvEncoding: '256', transferFunction: undefined });
    expect(first.fileOffsets).toEqual([8 + 72 + 12 + 32]);
    expect(second.frame).toMatchObject({
      pixelFormat: 'YUYV',
      width: 2,
      colorspace: 'rec709',
      ycbcrEncoding: '709',
      quantization: 'full',
      transferFunction: 'smpte2084',
      premultipliedAlpha: true,
      pixelAspect: 10 / 11,
      data: filled(4, 2),
    });
  });

  test('alternate becomes the field of each buffer', async () => {
    const bytes = join(hostStart(), hostFormat('GREY', 4, 2, [[8, 4]], { field: 7 }), greyFrame(1, 3), greyFrame(2, 2));
    for (const hints of [{}, { field: 'alternate' }]) {
      expect((await allFrames(await open(bytes, hints))).map(({ frame }) => frame.field)).toEqual(['bottom', 'top']);
    }
  });

  test("Bayer's rows are repeated in pairs", async () => {
    const coded = fromHex('02dead41 00000002 01020102 03040304');
    const clip = await open(join(hostStart(), hostFormat('RGGB', 4, 6, [[24, 4]]), hostFrame([[24, coded]])));
    expect(bytesOf(await clip.frame(0))).toEqual(fromHex('01020102 03040304'.repeat(3)));
  });

  test('damaged coding spoils only its own frame', async () => {
    const clip = await open(join(hostStart(), greyFormat, hostFrame([[8, filled(4, 1)]]), greyFrame(2), words('end ')));
    await expect(clip.frame(0)).rejects.toThrow(/stops after 4 of the plane's 8/);
    expect(bytesOf(await clip.frame(1))).toEqual(filled(8, 2));
  });

  test.each([
    [/version is 3/, [hostStart(3), greyFormat]],
    [/frame before its format/, [hostStart(), greyFrame(1)]],
    [/no frame/, [hostStart(), greyFormat, words('end ')]],
    [/cut off in a format packet/, [hostStart(), greyFormat.subarray(0, 30)]],
    [/compressed/, [hostStart(), hostFormat('MJPG', 4, 2, [[8, 0]])]],
    [/at most 16384/, [hostStart(), hostFormat('GREY', 2 ** 31, 2, [[8, 4]])]],
    [/4294967295 bytes; the limit/, [hostStart(), hostFormat('GREY', 4, 2, [[2 ** 32 - 1, 4]])]],
    [
      /has 2 planes, but it has 1/,
      [
        hostStart(),
        hostFormat('GREY', 4, 2, [
          [8, 4],
          [8, 4],
        ]),
      ],
    ],
    [/more than the format's sizeimage/, [hostStart(), greyFormat, hostFrame([[2 ** 28, filled(12, 0)]])]],
    [/claims 12 when coded/, [hostStart(), greyFormat, hostFrame([[8, filled(12, 0)]])]],
    [/Byte 80 should start/, [hostStart(), greyFormat, filled(64, 0)]],
    [/more than 256 packets/, [hostStart(), Array(300).fill(greyFormat)]],
  ])('refused: %s', async (message, parts) => {
    await expect(open(join(...parts))).rejects.toThrow(message);
  });
});

describe('either stream', () => {
  const [y, uv] = [filled(8, 1), filled(4, 2)];
  test.each([
    ['hdr', 'GREY', [hdrBuffer(filled(3, 9)), hdrBuffer(y), hdrBuffer(y)], y],
    [
      'hdr, of two planes in one buffer',
      'NV12',
      [hdrBuffer(y), hdrBuffer(join(y, uv)), hdrBuffer(join(y, uv))],
      join(y, uv),
    ],
    ['hdr, in two buffers', 'NV12M', [hdrBuffer(uv, uv), hdrBuffer(y, uv), hdrBuffer(y, uv)], join(y, uv)],
    ['host', 'GREY', [hostStart(), greyFormat, hostFrame([[3, filled(3, 9)]]), greyFrame(1), greyFrame(1)], y],
  ])('only a short first buffer is skipped: %s', async (_, pixelFormat, parts, bytes) => {
    const clip = await open(join(...parts), { pixelFormat, width: 4, height: 2 });
    expect((await allFrames(clip)).map(bytesOf)).toEqual([bytes, bytes]);
    expect(clip.warnings).toEqual([expect.stringMatching(/first buffer is too short/)]);
  });

  test('the guesser is not given a short first buffer', async () => {
    expect((await firstHdrBuffer(inMemory(join(hdrBuffer(uv), hdrBuffer(y))), 0)).size).toBe(8);
  });

  test("v4l2-ctl 1.16 gives every plane the first one's length", async () => {
    const long = join(uv, filled(4, 9));
    const format = hostFormat('NM12', 4, 2, [
      [8, 4],
      [4, 4],
    ]);
    const host = await open(
      join(
        hostStart(),
        format,
        hostFrame([
          [8, y],
          [8, long],
        ]),
      ),
    );
    expect((await host.frame(0)).frame.data).toEqual([y, uv]);
    const hdr = await open(hdrBuffer(y, long), { pixelFormat: 'NV12M', width: 4, height: 2 });
    expect(convert((await hdr.frame(0)).frame)).toEqual(convert((await host.frame(0)).frame));
  });
});

describe('packing', () => {
  // Rows of the 10-bit codes 1023, 0, 1023, 0.
  const rows = (hex) => fromHex(hex.repeat(2));
  const [stream, padded, msb] = [rows('ff03f03f00'), rows('ff03f03f00000000'), rows('c0ff0000c0ff0000')];
  const host = (bytes) =>
    join(
      hostStart(),
      hostFormat('Y10 ', 4, 2, [[bytes.length, bytes.length / 2]]),
      ...Array(2).fill(hostFrame([[bytes.length, bytes]])),
    );
  const y4m = (bytes) => join('YUV4MPEG2 W4 H2 Cmono10\n', 'FRAME\n', bytes, 'FRAME\n', bytes);
  test.each([
    ['raw', 'bitstream', join(stream, stream)],
    ['raw', 'msb', join(msb, msb)],
    ['hdr', 'bitstream', join(hdrBuffer(stream), hdrBuffer(stream))],
    ['hdr', 'msb', join(hdrBuffer(msb), hdrBuffer(msb))],
    ['host', 'bitstream', host(stream)],
    ['host, padded', 'bitstream', host(padded)],
    ['host', 'msb', host(msb)],
    ['host', undefined, host(stream)],
    ['Y4M', 'bitstream', y4m(padded)],
    ['Y4M', 'msb', y4m(msb)],
  ])('%s, %s', async (_, packing, bytes) => {
    const clip = await open(bytes, { pixelFormat: 'Y10', width: 4, height: 2, packing });
    const { data } = convert((await clip.frame(1)).frame);
    expect([...data.filter((_, i) => i % 4 === 0)]).toEqual([255, 0, 255, 0, 255, 0, 255, 0]);
    expect(clip.warnings).toEqual(packing ? [] : [expect.stringMatching(/stride of 5.*bit stream/)]);
  });

  test('an explicit packing overrides the one that the stride suggests', async () => {
    await expect(open(host(stream), { packing: 'msb' })).rejects.toThrow(/at least 8.*msb/);
  });
});

describe('run-length coding', () => {
  test('runs within a repeated line', () => {
    const coded = fromHex('02dead41 00000002 02dead43 10801080 00000005 eb80eb80');
    expect(decodeRle(coded, 72, 24)).toEqual(fromHex(`${'10801080'.repeat(5)}eb80eb80`.repeat(3)));
  });

  test('the line marker is a plain word where lines are not repeated', () => {
    expect(decodeRle(fromHex('02dead41 02dead43 01020304 00000004'), 20, 0)).toEqual(
      fromHex(`02dead41${'01020304'.repeat(4)}`),
    );
  });

  test.each([
    ['02dead43 00000000 ffffffff', /more than the plane's 32/],
    ['02dead41 ffffffff 00000000 00000000', /more than the plane's 32/],
    ['02dead41 00000001 02dead41 00000001', /contains another/],
    ['02dead41 00000001 02dead43 00000000 00000004', /crosses the end/],
    ['02dead43 00000000', /ends within a run/],
    ['000000', /not a multiple of 4 bytes/],
  ])('%s is refused', (coded, message) => {
    expect(() => decodeRle(fromHex(coded), 32, 8)).toThrow(message);
  });
});
