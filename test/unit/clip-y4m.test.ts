import { expect, test } from 'vitest';
import { convert } from '../../src/index';
import { chunkReader } from '../../src/readers/byte-reader';
import { openClip } from '../../src/readers/clip';
import { readY4mFrame, readY4mHeader } from '../../src/readers/containers/y4m';
import { allFrames, bytesOf, filled, inMemory, join } from '../support/recordings';

const open = (parts, hints) => openClip(inMemory(join(parts.flat(2))), hints);
const mono = (tags = '') => `YUV4MPEG2 W2 H2 Cmono${tags}\n`;

test.each([
  ['', 'YUV420', 27, 'center'],
  ['C420jpeg', 'YUV420', 27, 'center'],
  ['C420', 'YUV420', 27, 'center'],
  ['C420mpeg2', 'YUV420', 27, 'left'],
  ['XYSCSS=420MPEG2', 'YUV420', 27, 'left'],
  ['C420paldv XYSCSS=444', 'YUV420', 27, 'top-left'],
  ['C422', 'YUV422P', 33, 'left'],
  ['C411', 'YUV411P', 27, 'left'],
  ['C444', 'YUV444M', 45, undefined],
  ['C444alpha', 'yuva444p', 60, undefined],
  ['Cmono', 'GREY', 15, undefined],
  ['Cmono9', 'gray9le', 30, undefined],
  ...[10, 12, 14, 16].map((bits) => [`Cmono${bits}`, `Y${bits}`, 30, undefined]),
  ...[9, 10, 12, 14, 16].flatMap((bits) => [
    [`C420p${bits}`, `yuv420p${bits}le`, 54, undefined],
    [`C422p${bits}`, `yuv422p${bits}le`, 66, 'left'],
    [`C444p${bits}`, `yuv444p${bits}le`, 90, undefined],
  ]),
])("'%s' at 5×3 is %s, in %i bytes", async (tag, pixelFormat, length, chromaSiting) => {
  const clip = await open([`YUV4MPEG2 W5 H3 ${tag}\n`, 'FRAME\n', filled(length, 1), 'FRAME\n', filled(length, 2)]);
  expect(clip).toMatchObject({ container: 'y4m', frameCount: 2, warnings: [], format: { pixelFormat, chromaSiting } });
  expect(bytesOf(await clip.frame(1))).toEqual(filled(length, 2));
});

test.each([
  [
    ' F30000:1001 A10:11 It XCOLORRANGE=FULL',
    30000 / 1001,
    { pixelAspect: 10 / 11, field: 'interlaced_tb', quantization: 'full' },
  ],
  [
    ' F0:0 A0:0 Ib XCOLORRANGE=LIMITED',
    undefined,
    { pixelAspect: undefined, field: 'interlaced_bt', quantization: 'limited' },
  ],
  [' F25:0 I? Xother', undefined, { field: undefined, quantization: undefined }],
])('the tags%s', async (tags, frameRate, format) => {
  expect(await open([mono(tags), 'FRAME\n', filled(4, 0)])).toMatchObject({ frameRate, format });
});

test('FRAME lines vary in length, and give the fields of a mixed stream', async () => {
  const lines = ['FRAME Itii\n', 'FRAME I1pp Xa=long-value\n', 'FRAME IBii\n', 'FRAME\n'];
  const frames = await allFrames(await open([mono(' Im'), ...lines.flatMap((line, i) => [line, filled(4, i)])]));
  expect(frames.map(({ frame, fileOffsets }) => [frame.data[0], frame.field, fileOffsets])).toEqual([
    [0, 'interlaced_tb', [36]],
    [1, undefined, [65]],
    [2, 'interlaced_bt', [80]],
    [3, undefined, [90]],
  ]);
});

test('hints change what the bytes mean, but not where they are', async () => {
  const clip = await open([mono(' XCOLORRANGE=FULL'), 'FRAME\n', filled(4, 0)], { width: 9, quantization: 'limited' });
  expect((await clip.frame(0)).frame).toMatchObject({ width: 2, quantization: 'limited' });
  expect(clip.warnings).toEqual([expect.stringMatching(/GREY 2×2.*not used/)]);
});

test('from a pipe, a frame is given without waiting for more', async () => {
  const chunks = [join(mono(), 'FRA'), join('ME\n', filled(4, 7))];
  const reader = chunkReader(async () => chunks.shift() ?? Promise.reject(new Error('read too far')));
  const packet = await readY4mFrame(reader, await readY4mHeader(reader));
  expect(bytesOf(packet.decode())).toEqual(filled(4, 7));
});

test.each(['FRA', 'FRAME X', 'FRAME\nab'])('a file that ends in %j keeps its whole frames', async (tail) => {
  const clip = await open([mono(), 'FRAME\n', filled(4, 1), tail]);
  expect(clip).toMatchObject({ frameCount: 1, warnings: [expect.stringMatching(/Frame 1.*cut off/)] });
});

test.each([
  ['W2 H576 C444', {}, [40, 180, 60]],
  ['W2 H578 C444', {}, [30, 160, 57]],
  ['W2 H578 C444 XYCBCR=601', {}, [40, 180, 60]],
  ['W2 H576 C444 XYCBCR=709', {}, [30, 160, 57]],
  ['W2 H578 C444', { ycbcrEncoding: '601' }, [40, 180, 60]],
  ['W2 H578 C444', { colorspace: 'smpte170m' }, [40, 180, 60]],
])('the matrix of %s with %j', async (tags, hints, rgb) => {
  // The colours are what the equations of BT.601 and BT.709 make of these codes.
  const planes = [123, 96, 75].map((code) => filled(2 * Number(/H(\d+)/.exec(tags)[1]), code));
  const { frame } = await (await open([`YUV4MPEG2 ${tags}\nFRAME\n`, planes], hints)).frame(0);
  const { data } = convert(frame);
  expect(Math.max(...rgb.map((value, i) => Math.abs(value - data[i])))).toBeLessThanOrEqual(1);
});

test.each(['FRAME0', 'FRAXE\n', '\0RAME\n'])('the damaged line %j keeps every frame, with a warning', async (line) => {
  const clip = await open([mono(), ['FRAME\n', line, 'FRAME\n'].map((each, i) => [each, filled(4, 65 + i)])]);
  expect((await allFrames(clip)).map(({ frame }) => frame.data[0])).toEqual([65, 66, 67]);
  expect(clip.warnings).toEqual([expect.stringMatching(/FRAME line at byte 32 is damaged/)]);
});

test.each(['FRAME ', 'FRAME Ip', 'FRAME'])('%j, which has no line break, does not hide a frame', async (line) => {
  const clip = await open([mono(), ['FRAME\n', line, 'FRAME\n'].map((each, i) => [each, filled(4, 65 + i)])]);
  expect(clip.warnings.at(-1)).toMatch(/and any after it cannot be read/);
});

test.each([
  [/width as W.*has none/, 'YUV4MPEG2 H2\n'],
  [/height as H.*'H-2'/, 'YUV4MPEG2 W2 H-2\n'],
  [/width must be.*got 0/, 'YUV4MPEG2 W0 H2\n'],
  [/at most 16384; got 99999999999/, 'YUV4MPEG2 W99999999999 H2\n'],
  [/1610612736 bytes; the limit/, 'YUV4MPEG2 W16384 H16384 C444p16\n'],
  [/'C420p11' is none of/, 'YUV4MPEG2 W2 H2 C420p11\n'],
  [/within 4096 bytes/, `YUV4MPEG2 X${'x'.repeat(5000)}`],
  [/cut off in the Y4M header/, 'YUV4MPEG2 W2'],
  [/no frame/, mono()],
  [/needs 4 bytes and has 3/, `${mono()}FRAME\nabc`],
  [/should start a FRAME line/, `${mono()}abcdefgh`],
])('refused: %s', async (message, text) => {
  await expect(open([text])).rejects.toThrow(message);
});
