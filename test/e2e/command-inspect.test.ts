import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { describe, expect, test } from 'vitest';
import { referencePicture } from '../reference/picture';
import { poll, watch } from '../support/bridge';
import { ask, folderWith, useCommand } from '../support/command';
import { mosaic, patchError, ROWS, videoPlanes } from '../support/dumps';

const { run, view } = useCommand();
const NV12 = '--format NV12 --size 168x126';
const RG10 = '--format SRGGB10 --size 168x126';
const video = (options) => Buffer.concat(videoPlanes('NV12', 168, 126, options));
const pictureIn = (folder, name = 'o.png') => decode(readFileSync(join(folder, name)));
const inspect = async (folder, args) => JSON.parse((await run(folder, `inspect ${args} --json`)).stdout);

const FAULTY = [
  ['a decoder', video({ stride: 192, rows: 128, full: true }), NV12, ['stride', 'padded-height', 'range'], 2],
  ['a Rockchip board', mosaic(168, 126, { row: ROWS.bitstream, stride: 256 }), RG10, ['packing', 'stride'], 2],
  [
    'a Jetson',
    mosaic(168, 126, { row: ROWS.msb, linear: true }),
    RG10,
    ['packing', 'linear', 'dark', 'unbalanced'],
    12,
  ],
  ['a phone', video().subarray(0, -1), NV12, ['short-planes'], 2],
];

describe.each(FAULTY)('a dump from %s', (_, bytes, flags, codes, tolerance) => {
  test("is fixed by inspect's flags, after which there are no findings", async () => {
    const folder = folderWith({ 'a.raw': bytes });
    const { findings } = await inspect(folder, `a.raw ${flags}`);
    expect(findings.map(({ code }) => code)).toEqual(codes);
    const all = `a.raw ${flags} ${findings.flatMap((finding) => finding.flags).join(' ')}`;
    expect(await run(folder, `convert ${all} -o o.png`)).toMatchObject({ status: 0, stderr: '' });
    expect(patchError(pictureIn(folder))).toBeLessThanOrEqual(tolerance);
    expect((await inspect(folder, all)).findings).toEqual([]);
  });

  test.each(['a.raw', '-'])('is fixed by one --auto, from %s', async (input) => {
    const folder = folderWith({ 'a.raw': bytes });
    const { status, stderr } = await run(
      folder,
      `convert ${input} ${flags} -o o.png --auto`,
      input === '-' ? bytes : undefined,
    );
    expect([status, stderr.match(/^auto: .* Applied --/gm).length]).toEqual([0, codes.length]);
    expect(patchError(pictureIn(folder))).toBeLessThanOrEqual(tolerance);
  });
});

test("inspect reports a correct file's format and each channel's statistics", async () => {
  const folder = folderWith({ 'a.raw': Uint8Array.of(16, 16, 16, 16, 128, 128, 20, 40, 60, 80, 100, 150) });
  const args = 'a.raw --format NV12 --size 2x2 --frame 1';
  expect(await inspect(folder, args)).toMatchObject({
    container: 'raw',
    frameCount: 2,
    format: { pixelFormat: 'NV12', width: 2, height: 2, bytesPerLine: [2, 2], quantization: 'limited' },
    channels: [
      { name: 'Y', min: 20, max: 80, mean: 50 },
      { name: 'Cb', mean: 100 },
      { name: 'Cr', mean: 150 },
    ],
    findings: [],
  });
  expect(String((await run(folder, `inspect ${args}`)).stdout)).toMatch(
    /2 frames\n.*\nY +20 +80 +50 +22.361 +0% +0-1, 7 always 0\n.*No findings/s,
  );
});

test('inspect fails on an error that no finding explains', async () => {
  const folder = folderWith({ 'a.raw': video() });
  for (const [args, cause] of [
    [`a.raw ${NV12} --frame 1`, 'no frame 1'],
    [`b.raw ${NV12}`, 'no such file'],
    ['a.raw --format NV13 --size 2x2', 'NV13'],
  ])
    expect(await run(folder, `inspect ${args}`)).toMatchObject({ status: 1, stderr: expect.stringContaining(cause) });
});

test('without --auto, convert draws the frame as it is described, and warns', async () => {
  const data = mosaic(168, 126, { row: ROWS.msb });
  const folder = folderWith({ 'a.raw': data, 'short.raw': data.subarray(0, 30000) });
  const { status, stderr } = await run(folder, `convert a.raw ${RG10} -o o.png`);
  expect([status, stderr]).toEqual([0, expect.stringMatching(/^warning: .*top 10 bits.*--packing msb\n$/)]);
  const expected = referencePicture({ pixelFormat: 'SRGGB10', width: 168, height: 126, data }).data;
  expect(pictureIn(folder).data.every((code, i) => Math.abs(code - 255 * expected[i]) <= 1)).toBe(true);

  const short = await run(folder, `convert short.raw ${RG10} -o p.png`);
  expect([short.status, existsSync(join(folder, 'p.png'))]).toEqual([1, false]);
  expect(short.stderr).toMatch(/cut short.*--partial\nerror: /);
});

test("the user's colour flags override --auto, but a driver's settings do not", async () => {
  const text = "Width/Height : 168/126\nPixel Format : 'NV12'\nBytes per Line : 168\nQuantization : Limited Range\n";
  const folder = folderWith({ 'a.raw': video({ full: true }), 'a.txt': text });
  await run(folder, 'convert a.raw --format-from a.txt -o o.png --auto');
  expect(patchError(pictureIn(folder))).toBeLessThanOrEqual(2);
  const { stderr } = await run(folder, `convert a.raw ${NV12} --quantization limited -o o.png --auto`);
  expect(stderr).toContain('Your own flags take precedence');
  expect(patchError(pictureIn(folder))).toBeGreaterThan(8);
});

test('--auto fixes every frame of a pipe that is too long to analyse in full', async () => {
  const frames = Buffer.concat(Array(80).fill(video({ stride: 192, rows: 128 })));
  const folder = folderWith();
  expect((await run(folder, `convert - ${NV12} -o f%d.png --frames 78- --auto`, frames)).status).toBe(0);
  expect(patchError(pictureIn(folder, 'f79.png'))).toBeLessThanOrEqual(2);
});

test('a flag that has no effect on the format causes a warning', async () => {
  const folder = folderWith({ 'a.raw': video() });
  const note = '--levels has no effect on this NV12 frame.';
  expect(await run(folder, `convert a.raw ${NV12} -o o.png --levels 0,99`)).toMatchObject({
    status: 0,
    stderr: `warning: ${note}\n`,
  });
  expect((await inspect(folder, `a.raw ${NV12} --levels auto`)).warnings).toEqual([note]);
});

test('a rotation swaps the width and height, and inverts the pixel aspect ratio', async () => {
  const folder = folderWith({ 'a.raw': video() });
  await run(folder, `convert a.raw ${NV12} -o o.y4m --rotation 90 --flip --pixel-aspect 2:1`);
  expect(readFileSync(join(folder, 'o.y4m'), 'latin1').split('\n')[0]).toMatch(/W126 H168 .*A1:2/);
});

test("view --auto passes a file's fixes to the page, and splits a raw pipe by the fixed layout", async () => {
  const bytes = video({ stride: 192 });
  const folder = folderWith({ 'a.raw': bytes });
  const file = await view(folder, `a.raw ${NV12} --auto --no-open`);
  expect(JSON.parse((await ask(file.url, '/source.json')).body)).toMatchObject({ fields: { 'bytes-per-line': '192' } });

  const pipe = await view(folder, `- ${NV12} --auto --no-open`);
  pipe.child.stdin.end(bytes);
  const viewer = await watch(pipe.url);
  await poll(() => viewer.last?.format.bytesPerLine).toBe(192);
});

test('inspect gives clipping and constant bits, and reports a dark frame without offering a fix', async () => {
  const words = (codeAt) => new Uint8Array(new Uint16Array(64 * 48).map((_, i) => codeAt(i)).buffer);
  const folder = folderWith({
    'clipped.raw': words((i) => (i % 64 < 16 ? 1020 : 16 * (i % 64))),
    'dark.raw': words(() => 64),
  });
  const inspect = async (name) => String((await run(folder, `inspect ${name} --format Y10 --size 64x48`)).stdout);
  expect(await inspect('clipped.raw')).toMatch(/Clipped +Bits that never change\nY .* 25% +0-1 always 0\n/);
  expect(await inspect('dark.raw')).toMatch(/\ndark-frame: The frame is dark.*\n$/);
});

test('--auto fails for data that gives no picture, from a file or a pipe, and writes nothing', async () => {
  const bytes = createHash('shake256', { outputLength: 460_800 }).digest();
  const folder = folderWith({ 'noise.bin': bytes });
  for (const [input, piped] of [['noise.bin'], ['-', bytes]]) {
    const { status, stderr } = await run(folder, `convert ${input} --auto -o a.png`, piped);
    expect([status, stderr]).toEqual([1, expect.stringContaining('give no picture')]);
  }
  expect(readdirSync(folder)).toEqual(['noise.bin']);
});

test('--deinterlace on a progressive frame names the flag that it needs', async () => {
  const folder = folderWith({ 'a.raw': new Uint8Array(8) });
  const { stderr } = await run(folder, 'convert a.raw --format GREY --size 4x2 --deinterlace bob -o a.png');
  expect(stderr).toMatch(/--deinterlace has no effect.*--field interlaced/);
});
