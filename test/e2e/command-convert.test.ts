import { linkSync, lstatSync, readdirSync, readFileSync, symlinkSync, truncateSync } from 'node:fs';
import { join as path } from 'node:path';
import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { folderWith, useCommand } from '../support/command';
import { filled, fromHex, join } from '../support/recordings';
import { vividFile, vividRows } from '../support/vivid';

const { run, start } = useCommand();
const pictureIn = (folder) => decode(readFileSync(path(folder, 'out.png')));
const reds = ({ data }) => [...data].filter((_, i) => i % 4 === 0);

test("a driver's capture, with its text from standard input, is the driver's own RGB", async () => {
  const folder = folderWith({ 'a.raw': vividFile('bars/NM16.raw') });
  const result = await run(
    folder,
    'convert a.raw -o out.png --format-from - --chroma-filter nearest',
    vividFile('bars/NM16.txt'),
  );
  expect(result).toMatchObject({ status: 0, stderr: '' });
  const { width, height, data } = pictureIn(folder);
  expect([width, height]).toEqual([64, 48]);
  const errors = vividRows('bars/RGB3.raw')
    .flat()
    .flatMap((rgb, i) => rgb.map((value, c) => Math.abs(value - data[4 * i + c])));
  expect(Math.max(...errors)).toBeLessThanOrEqual(4);
});

test('flags override --format-from, which overrides the file name', async () => {
  const text = "Width/Height : 4/2\nPixel Format : 'GREY'\nQuantization : Limited Range\n";
  const folder = folderWith({ 'a_2x2_rgb24.raw': Uint8Array.from({ length: 24 }, (_, i) => 10 * i), 'f.txt': text });
  const convert = async (flags) => decode((await run(folder, `convert a_2x2_rgb24.raw -o - ${flags}`)).stdout);
  const [named, flagged] = await Promise.all([
    convert('--frame 1'),
    convert('--format-from f.txt --quantization full --stride 5 --skip 1 --size-image 11 --frame 1 --crop 1,1,3,1'),
  ]);
  expect(reds(named)).toEqual([120, 150, 180, 210]);
  expect(reds(flagged)).toEqual([180, 190, 200]);
});

test('Y4M needs no flags, and a cut-off frame is a warning', async () => {
  const folder = folderWith({ a: join('YUV4MPEG2 W2 H1 Cmono\nFRAME\n', [[7, 200]], 'FRAME\na') });
  expect(await run(folder, 'convert a -o out.png')).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/^warning.*cut off/),
  });
  expect(reds(pictureIn(folder))).toEqual([7, 200]);
});

test('the last frame of 10 GB is read with a small heap', async () => {
  const folder = folderWith({ 'big_64x64.grey': filled(4096, 255) });
  truncateSync(path(folder, 'big_64x64.grey'), 10 * 2 ** 30);
  const { status } = start(folder, 'convert big_64x64.grey -o out.png --frame 2621439', {
    NODE_OPTIONS: '--max-old-space-size=48',
  });
  expect(await status).toBe(0);
  expect(reds(pictureIn(folder))).toEqual(Array(4096).fill(0));
});

test.each(['YUYV.raw', 'YUYV.hdr.bin'])('without a format, %s gets candidates that work as they are', async (name) => {
  const folder = folderWith({ dump: vividFile(`stream/${name}`) });
  const { status, stderr } = await run(folder, 'convert dump -o out.png');
  expect([status, readdirSync(folder)]).toEqual([1, ['dump']]);
  expect(stderr).toContain('--format YUYV --size 320x180');
  const [first] = stderr.match(/^ {2}--format[^#\n]+/m);
  expect((await run(folder, `convert dump -o out.png ${first.trim()}`)).status).toBe(0);
});

test('a failure names its cause, with no stack, and leaves the output as it was', async () => {
  const files = {
    a: filled(8, 1),
    jpeg: join(fromHex('ffd8ffe00010'), 'JFIF'),
    fwht: vividFile('stream/YUYV-128x96.host.bin').fill(0xff, 200, 300),
  };
  const folder = folderWith({ ...files, 'out.png': 'old' });
  linkSync(path(folder, 'a'), path(folder, 'link'));
  const grey = '--format GREY --size 4x2';
  const faults = [
    ['a --format NV12 --size 4x2', /8 bytes.*needs 12/],
    [`a ${grey} --frame 1`, /no frame 1.*1 whole frame/],
    [`a ${grey} --crop 3,0,2,2`, /crop\.x/],
    ['a --format GREY --size 4', /--size must be/],
    ['a --format-from a', /--format-from a: .*no Width\/Height/],
    [`a ${grey} -o link`, /is the input/],
    [`a ${grey} -o no/such.png`, /Cannot write no\/such.png: no such file/],
    [`jpeg ${grey}`, /JPEG/],
    ['fwht', /FWHT coding is damaged.*--stream-lossless/],
    ['.', /folder/],
    ['\x1b[2Jgone\nline', /^error: Cannot read \\u001b\[2Jgone\\u000aline: no such file/],
    ['a --\x1b[2J', /unknown option '--\\u001b\[2J'/],
  ];
  const results = await Promise.all(faults.map(([args]) => run(folder, `convert -o out.png ${args}`)));
  expect(results).toEqual(
    faults.map(([, message]) => ({ status: 1, stdout: Buffer.of(), stderr: expect.stringMatching(message) })),
  );
  for (const { stderr } of results) expect(stderr).toMatch(/^(warning: .*To fix it.*\n)?error: .*\n$/);
  expect(readFileSync(path(folder, 'out.png'), 'utf8')).toBe('old');
  expect(readFileSync(path(folder, 'a'))).toEqual(Buffer.from(files.a));
  expect(readdirSync(folder).sort()).toEqual(['a', 'fwht', 'jpeg', 'link', 'out.png']);
});

test('an FWHT recording converts the same from a file and a pipe, with one warning that it is lossy', async () => {
  const stream = vividFile('stream/YUYV-128x96.host.bin');
  const folder = folderWith({ fwht: stream });
  const results = await Promise.all([
    run(folder, 'convert fwht -o file.y4m --auto'),
    run(folder, 'convert - -o pipe.y4m --auto', stream),
    run(folder, 'inspect fwht --frame 2'),
  ]);
  const lossy = { status: 0, stderr: expect.stringMatching(/^warning: The picture is lossy.*--stream-lossless.*\n$/) };
  expect(results).toMatchObject([lossy, lossy, lossy]);
  const y4m = readFileSync(path(folder, 'file.y4m'));
  expect(y4m.toString('latin1')).toMatch(/^YUV4MPEG2 W128 H96 .*LIMITED.*\n(FRAME\n[\s\S]{24576}){3}$/);
  expect(y4m.equals(readFileSync(path(folder, 'pipe.y4m')))).toBe(true);
});

test('an output that is a symbolic link remains a link', async () => {
  const folder = folderWith({ '1x1.grey': Uint8Array.of(5), 'out.png': 'old' });
  symlinkSync('out.png', path(folder, 'latest.png'));
  await run(folder, 'convert 1x1.grey -o latest.png');
  expect([lstatSync(path(folder, 'latest.png')).isSymbolicLink(), reds(pictureIn(folder))]).toEqual([true, [5]]);
});

test('formats and --help print their lists', async () => {
  const outputs = await Promise.all(
    ['formats', 'formats --json', '--help', 'convert --help'].map((args) => run('.', args)),
  );
  const [table, json, help, convertHelp] = outputs.map(({ stdout }) => String(stdout));
  expect(table).toMatch(/^YUV420 +YU12 +planar +8 +4:2:0 +yuv420p/m);
  expect(JSON.parse(json)).toContainEqual(expect.objectContaining({ name: 'P010', fourcc: 'P010', depth: 10 }));
  expect(help).toMatch(/Examples:\n {2}v4l2-canvas view/);
  expect(convertHelp).toMatch(/--white-balance.*Examples:/s);
});

test('a closed pipe is no failure', async () => {
  const { child, stderr, status } = start('.', 'formats --json');
  child.stdout.destroy();
  expect([await status, await stderr]).toEqual([0, '']);
});
