import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join as path } from 'node:path';
import { decode } from 'fast-png';
import { expect, test, vi } from 'vitest';
import { noiseFrame } from '../reference/noise';
import { referencePicture } from '../reference/picture';
import { npyFile, parseNpy } from '../support/arrays';
import { folderWith, useCommand } from '../support/command';
import { installedPackage } from '../support/installed';
import { filled, hdrBuffer, hostFormat, hostFrame, hostStart, join } from '../support/recordings';
import { parseY4m } from '../support/y4m';

const { run, start } = useCommand();

const GREY = '--format GREY --size 8x2';
const FRAMES = [10, 20, 30, 40].map((code) => filled(16, code));
const hostPart = (width, frames) => [
  hostFormat('GREY', width, 2, [[2 * width, width]]),
  ...frames.map((bytes) => hostFrame([[bytes.length, bytes]])),
];
const CLIPS = {
  raw: [join(FRAMES), GREY],
  y4m: [
    join(
      'YUV4MPEG2 W8 H2 F25:2 Cmono\n',
      FRAMES.flatMap((bytes) => ['FRAME\n', bytes]),
    ),
    '--alpha ignore',
  ],
  hdr: [
    join(
      hdrBuffer(filled(3, 1)),
      FRAMES.map((bytes) => hdrBuffer(bytes)),
    ),
    GREY,
  ],
  npy: [npyFile('|u1', [4, 2, 8], join(FRAMES)), '--alpha ignore'],
  pgm: [join(FRAMES.flatMap((bytes) => ['P5 8 2 255\n', bytes])), '--alpha ignore'],
  host: [join(hostStart(), hostPart(8, FRAMES)), '--alpha ignore'],
};
const [RAW] = CLIPS.raw;

const read = (folder, name) => readFileSync(path(folder, name));
const names = (folder) => readdirSync(folder).sort();
const greyOf = (folder, name) => decode(read(folder, name)).data[0];
const greysOf = (folder, name) => parseY4m(read(folder, name)).frames.map(([luma]) => luma[0]);

test('--depth 16 keeps what 8 bits would lose', async () => {
  const colour = noiseFrame({ pixelFormat: 'P010', width: 8, height: 4 });
  const codes = Uint16Array.of(0, 1, 258, 29301, 65534, 65535);
  const folder = folderWith({ colour: colour.data, grey: codes });
  const convert = async (args) => decode((await run(folder, `convert ${args} -o - --depth 16`)).stdout);
  const [grey, picture] = await Promise.all([convert('grey -f Y16 -s 6x1'), convert('colour -f P010 -s 8x4')]);
  expect([grey.depth, [...grey.data]]).toEqual([16, [...codes].flatMap((code) => [code, code, code, 65535])]);
  const errors = referencePicture(colour).data.map((value, i) => Math.abs(value - picture.data[i] / 65535));
  expect(Math.max(...errors)).toBeLessThanOrEqual(1 / 4096);
});

test.each([
  ['f%03d.png', { 'f000.png': 10, 'f001.png': 20, 'f002.png': 30, 'f003.png': 40 }],
  ['%d%%.PNG --frames 2-', { '2%.PNG': 30, '3%.PNG': 40 }],
  ['f%2d --frame 1', { f01: 20 }],
  ['f%%d.png --frames 1-1', { 'f%d.png': 20 }],
  ['my%20dog_50%dark_100%%.png', { 'my%20dog_50%dark_100%%.png': 10 }],
  ['o.mine', { 'o.mine': 10 }],
])('-o %s', async (args, files) => {
  const folder = folderWith();
  expect(await run(folder, `convert - ${GREY} -o ${args}`, RAW)).toMatchObject({ status: 0, stderr: '' });
  expect(Object.fromEntries(names(folder).map((name) => [name, greyOf(folder, name)]))).toEqual(files);
});

test.each(['o.dng', 'o.jpg', 'f%d.TIFF', 'o.nv12'])('%s is refused', async (name) => {
  const folder = folderWith({ a: RAW });
  const { status, stderr } = await run(folder, `convert a ${GREY} -o ${name}`);
  expect([status, stderr, names(folder)]).toEqual([
    1,
    expect.stringMatching(/does not write \.\w+ files.*\.png/),
    ['a'],
  ]);
});

test.each(['a', '-'])('the frames of %s become one NPY array, or one for each frame', async (input) => {
  const folder = folderWith({ a: RAW });
  for (const output of ['all.npy', 'f%d.npy --frames 1-1']) {
    const result = await run(folder, `convert ${input} ${GREY} -o ${output}`, input === '-' ? RAW : undefined);
    expect(result).toMatchObject({ status: 0, stderr: '' });
  }
  expect(parseNpy(read(folder, 'all.npy'))).toEqual({ descr: '|u1', shape: [4, 2, 8], values: [...RAW] });
  expect(parseNpy(read(folder, 'f1.npy'))).toEqual({ descr: '|u1', shape: [2, 8], values: [...FRAMES[1]] });
});

test.each(Object.keys(CLIPS))(
  '%s gives the same Y4M from a file and from a pipe, though it is cut off',
  async (kind) => {
    const [bytes, flags] = CLIPS[kind];
    const truncated = bytes.subarray(0, -1);
    const folder = folderWith({ a: truncated });
    const results = await Promise.all([
      run(folder, `convert a -o file.y4m --frames 1- --quantization limited ${flags}`),
      run(folder, `convert - -o pipe.Y4M --frames 1- --quantization limited ${flags}`, truncated),
    ]);
    for (const result of results) expect(result).toMatchObject({ status: 0, stderr: expect.stringMatching(/cut off/) });
    expect(parseY4m(read(folder, 'file.y4m'))).toMatchObject({
      tags: { F: kind === 'y4m' ? '25:2' : '30:1', X: 'COLORRANGE=LIMITED' },
      frames: [[[...FRAMES[1]]], [[...FRAMES[2]]]],
    });
    expect(read(folder, 'pipe.Y4M')).toEqual(read(folder, 'file.y4m'));
  },
);

test.each(Object.keys(CLIPS))('a pipe of %s that stays open is not read past the last selected frame', async (kind) => {
  const [bytes, flags] = CLIPS[kind];
  const folder = folderWith();
  const { child, status } = start(folder, `convert - -o o.y4m --frames 2-3 ${flags}`);
  child.stdin.write(bytes);
  expect([await status, greysOf(folder, 'o.y4m')]).toEqual([0, [30, 40]]);
});

test('frames that are read ahead and compressed in parallel each keep their own bytes', async () => {
  const codes = Array.from({ length: 24 }, (_, i) => 10 * i);
  const folder = folderWith({ a: join(codes.map((code) => filled(16, code))) });
  for (const name of ['o.y4m', 'f%d.png']) expect((await run(folder, `convert a ${GREY} -o ${name}`)).status).toBe(0);
  expect(greysOf(folder, 'o.y4m')).toEqual(codes);
  expect(codes.map((_, i) => greyOf(folder, `f${i}.png`))).toEqual(codes);
});

test('a series keeps all the files before a frame that fails', async () => {
  const folder = folderWith({ a: join(hostStart(), hostPart(8, FRAMES), hostPart(4, [filled(8, 1)])) });
  const result = await run(folder, 'convert a -o f%d.png --crop 4,0,4,2');
  expect(result).toMatchObject({ status: 1, stderr: expect.stringMatching(/crop/) });
  expect(names(folder)).toEqual(['a', 'f0.png', 'f1.png', 'f2.png', 'f3.png']);
});

test('a named pipe is read, and --frame-rate overrides its rate', async () => {
  const folder = folderWith();
  execFileSync('mkfifo', [path(folder, 'fifo')]);
  const [{ status }] = await Promise.all([
    run(folder, 'convert fifo -o o.y4m --frame-rate 30000/1001'),
    writeFile(path(folder, 'fifo'), CLIPS.y4m[0]),
  ]);
  const { tags } = parseY4m(read(folder, 'o.y4m'));
  expect([status, tags.F, greysOf(folder, 'o.y4m')]).toEqual([0, '30000:1001', [10, 20, 30, 40]]);
});

test('a short buffer is skipped, and an early end is reported', async () => {
  const folder = folderWith({ a: join([FRAMES[0], filled(3, 1), FRAMES[2]].map((bytes) => hdrBuffer(bytes))) });
  const { status, stderr } = await run(folder, `convert a ${GREY} -o o.y4m --frames 0-9`);
  expect([status, greysOf(folder, 'o.y4m')]).toEqual([0, [10, 30]]);
  expect(stderr).toMatch(/Frame 1 is too short.*\n.*ends with frame 2, before frame 9/);
});

test('a failure names its cause, replaces nothing and leaves no temporary file', async () => {
  const resized = join(hostStart(), hostPart(8, FRAMES), hostPart(4, [filled(8, 1)]));
  const files = { 'f2.png': RAW, resized, 'o.y4m': 'old', 'f0.png': 'old', 'f1.png': 'old' };
  const folder = folderWith(files);
  const faults = [
    ['resized -o o.y4m', /Frame 4 is 4×2.* after 8×2.*--frames/],
    ['resized -o new.y4m', /Frame 4 is 4×2/],
    ['resized -o f%d.png --crop 4,0,4,2 --frames 4-', /crop/],
    [`f2.png ${GREY} -o f%d.png`, /output f2.png is the input/],
    ['resized -o f0.png --frames 0-1', /A PNG holds one frame.*f%03d.png/],
    ['resized -o - --frames 1-', /A PNG holds one frame/],
    ['resized -o o.y4m --frames 5-', /no frame 5.*5 whole frames/],
    [`- ${GREY} -o o.y4m --frames 4-`, /no frame 4.*4 whole frames/, RAW],
    [`- ${GREY} -o o.y4m`, /no frame in standard input/],
    [`- ${GREY} -o o.y4m`, /cut off in a frame/, 'abc'],
    ['- -o o.y4m', /needs --format and --size/, RAW],
    ['- -o o.y4m --format-from -', /cannot be both/],
    ['resized -o o.y4m --frames 3-1', /ends before it starts/],
    ['resized -o o.y4m --frames 3', /--frames 0-2.*--frame 3/],
    ['resized -o o.y4m --frames a-b', /--frames must be FIRST-LAST/],
    ['resized -o o.y4m --frame 1-2', /use --frames 1-2/],
    ['resized -o o.y4m --frame 1 --frames 1-2', /cannot be used with/],
    ['resized -o o.y4m --depth 12', /--depth.*8, 16/],
    ['resized -o o.y4m --frame-rate 0', /above 0/],
  ];
  const results = await Promise.all(faults.map(([args, , input]) => run(folder, `convert ${args}`, input)));
  expect(results).toEqual(
    faults.map(([, message]) => ({ status: 1, stdout: Buffer.of(), stderr: expect.stringMatching(message) })),
  );
  expect(names(folder)).toEqual(Object.keys(files).sort());
  for (const [name, content] of Object.entries(files)) expect(read(folder, name)).toEqual(Buffer.from(content));

  expect((await run(folder, 'convert resized -o f%d.png')).status).toBe(0);
  expect([greyOf(folder, 'f0.png'), decode(read(folder, 'f4.png')).width]).toEqual([10, 4]);
});

test('a file on standard input is not overwritten', async () => {
  const folder = folderWith({ 'a.y4m': CLIPS.y4m[0] });
  const bin = path((await installedPackage()).project, 'node_modules/.bin/v4l2-canvas');
  const convert = () =>
    execFileSync('sh', ['-c', '"$0" convert - -o a.y4m < a.y4m', bin], { cwd: folder, stdio: 'pipe' });
  expect(convert).toThrow(/is the input/);
  expect(read(folder, 'a.y4m')).toEqual(Buffer.from(CLIPS.y4m[0]));
});

test.each(['a -o - >> a', '- -o - < a >> a', 'a -o /dev/stdout >> a'])('convert %s is refused', async (args) => {
  const folder = folderWith({ a: RAW });
  const bin = path((await installedPackage()).project, 'node_modules/.bin/v4l2-canvas');
  const convert = () => execFileSync('sh', ['-c', `"$0" convert ${GREY} ${args}`, bin], { cwd: folder, stdio: 'pipe' });
  expect(convert).toThrow(/is the input/);
  expect(read(folder, 'a')).toEqual(Buffer.from(RAW));
});

test.each([
  ['SIGINT', 'o.y4m', 'o.y4m', []],
  ['SIGTERM', 'f%d.png', 'f0.png', ['f1.png']],
])('%s while writing %s keeps the old file, and new ones that are complete', async (signal, output, old, complete) => {
  const folder = folderWith({ [old]: 'old' });
  const { child } = start(folder, `convert - ${GREY} -o ${output}`);
  child.stdin.write(RAW.subarray(0, 32));
  await vi.waitFor(() => expect(names(folder)).toEqual([expect.stringMatching(/\.part$/), old, ...complete]), 50_000);
  child.kill(signal);
  expect(await once(child, 'exit')).toEqual([null, signal]);
  expect([names(folder), String(read(folder, old))]).toEqual([[old, ...complete], 'old']);
});

/** Starts the command after a script of the test's own. */
function startAfter(folder, script, args) {
  writeFileSync(path(folder, 'before.cjs'), script);
  return start(folder, args, { NODE_OPTIONS: '--require ./before.cjs' });
}

test('a terminal sees progress, which is erased for what follows', async () => {
  const { stderr } = startAfter(folderWith({ a: RAW }), 'process.stderr.isTTY = true', `convert a ${GREY} -o o.y4m`);
  const lines = (await stderr).replaceAll('\x1b[K', '<erase>').split('\r');
  expect([lines[1], lines.at(-1)]).toEqual(['Frame 1 of 4 (25%)<erase>', '<erase>Converted 4 frames.\n']);
});

test.each([0, 90])('a large PNG at %i° is written in less memory than its pixels take', async (rotation) => {
  const folder = folderWith({ a: filled(8192 * 8192, 7) });
  const peak = "process.on('exit', () => console.error(process.resourceUsage().maxRSS))";
  const { stderr, status } = startAfter(
    folder,
    peak,
    `convert a -f GREY -s 8192x8192 --depth 16 --rotation ${rotation} -o o.png`,
  );
  expect(await status).toBe(0);
  // The pixels take 512 MiB.
  expect(Number((await stderr).trim().split('\n').at(-1)) / 1024).toBeLessThan(480);
});

test('a long pipe is converted in less memory than its length', async () => {
  const folder = folderWith();
  const peak = "process.on('exit', () => console.error(process.resourceUsage().maxRSS))";
  const args = 'convert - -f GREY -s 1024x1024 --crop 0,0,8,8 -o o.y4m';
  const { child, stderr, status } = startAfter(folder, peak, args);
  const frame = filled(2 ** 20, 7);
  for (let i = 0; i < 600; i++) if (!child.stdin.write(frame)) await once(child.stdin, 'drain');
  child.stdin.end();
  expect([await status, greysOf(folder, 'o.y4m')]).toEqual([0, Array(600).fill(7)]);
  expect(Number.parseInt(await stderr, 10) / 1024).toBeLessThan(300);
});
