// Runs every FFmpeg command that a message offers, as the command prints it. These tests need `ffmpeg` on the path.

import { readdirSync, readFileSync, renameSync } from 'node:fs';
import { join as path } from 'node:path';
import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { folderWith, useCommand } from '../support/command';
import { checkout } from '../support/installed';
import { filled, join } from '../support/recordings';
import { run as runProgram } from '../support/run';

const { run } = useCommand();

/** A command runs from `ffmpeg` to the name of its output. */
const COMMAND = /\bffmpeg (-.*? (out\.\w+))/;
const GREEN = [40, 180, 60];

const ffmpeg = (folder, args) => runProgram(folder, 'ffmpeg', ['-v', 'error', '-nostdin', ...args.split(' ')]);

/** Runs the command in a message on `file`, and returns the name of its output. */
async function follow(folder, message, file) {
  expect(message).toMatch(COMMAND);
  const [, args, output] = COMMAND.exec(message);
  await ffmpeg(folder, args.replace('FILE', file));
  return output;
}

function expectGreen(pixel, tolerance) {
  expect(Math.max(...GREEN.map((value, i) => Math.abs(value - pixel[i])))).toBeLessThanOrEqual(tolerance);
}

/** HD video is encoded with BT.709, as a camera would. */
const VIDEO = '-vf scale=out_color_matrix=bt709 -pix_fmt yuv420p';

/** The name in the message, the number of frames, and how FFmpeg makes such a file. */
const FILES = [
  ['JPEG', 1, '-f mjpeg'],
  ['MJPEG', 3, '-f mjpeg'],
  ['PNG', 1, '-f image2 -c:v png'],
  ['PNG', 1, '-f image2 -c:v png -pix_fmt rgba64be'],
  ['GIF', 3, '-vf split[a][b];[a]palettegen[p];[b][p]paletteuse -f gif'],
  ['WebP', 1, '-f webp -lossless 1'],
  ['BMP', 1, '-f image2 -c:v bmp'],
  ['PAM', 1, '-f image2 -c:v pam'],
  ['PAM', 1, '-f image2 -c:v pam -pix_fmt rgba'],
  ['AVI', 3, '-f avi -c:v mjpeg'],
  ['MP4', 3, `${VIDEO} -f mp4`],
  ['MOV', 3, `${VIDEO} -f mov -c:v prores -pix_fmt yuv422p10le`],
  ['Matroska', 3, `${VIDEO} -f matroska -c:v ffv1`],
  ['IVF', 3, `${VIDEO} -f ivf -c:v libvpx`],
  ['MPEG-TS', 3, `${VIDEO} -f mpegts -c:v libx264`],
  ['H.264', 3, `${VIDEO} -f h264`],
  ['H.265', 3, `${VIDEO} -f hevc`],
];

test.each(FILES)('%s with %i frames (%s) can be read after the advised command', async (name, frames, encoding) => {
  const folder = folderWith();
  await ffmpeg(folder, `-f lavfi -i color=0x28b43c:s=64x720:d=1,format=rgb24 -frames:v ${frames} ${encoding} made`);
  // A dump from a camera has this extension whatever it holds.
  renameSync(path(folder, 'made'), path(folder, 'capture.raw'));
  const { stderr } = await run(folder, 'convert capture.raw -o o.png');
  expect(stderr).toContain(name);
  const output = await follow(folder, stderr, 'capture.raw');
  expect((await run(folder, `convert ${output} -o f%d.png`)).status).toBe(0);
  expect(readdirSync(folder).filter((file) => file.endsWith('.png'))).toHaveLength(frames);
  // The codecs are lossy, but the wrong matrix would be 24 codes off.
  expectGreen(decode(readFileSync(path(folder, 'f0.png'))).data, 5);
});

test('a plain-text PPM can be read after the advised command', async () => {
  const folder = folderWith({ a: `P3\n2 1\n255\n${GREEN.join(' ')}\n0 0 0\n` });
  const output = await follow(folder, (await run(folder, 'inspect a')).stderr, 'a');
  expectGreen(decode((await run(folder, `convert ${output} -o -`)).stdout).data, 0);
});

test.each([
  ['601', 720, [123, 96, 75]],
  ['709', 64, [138, 89, 71]],
  ['bt2020', 64, [133, 92, 71]],
  ['smpte240m', 64, [136, 90, 71]],
])(
  'a Y4M file with the matrix %s and %i rows keeps its colour through the advised command',
  async (matrix, rows, codes) => {
    const folder = folderWith({ a: join(codes.map((code) => filled(64 * rows, code))) });
    const { stderr } = await run(folder, `convert a -f YUV444M -s 64x${rows} --ycbcr-encoding ${matrix} -o a.y4m`);
    const output = await follow(folder, stderr, 'a.y4m');
    // FFmpeg assumes BT.601 for an untagged file, so the picture alone would not show that the tag is there.
    const tag = await runProgram(
      folder,
      'ffprobe',
      `-v error -show_entries stream=color_space -of csv=p=0 ${output}`.split(' '),
    );
    expect(tag).toMatch({ 601: /smpte170m|bt470bg/, 709: /bt709/ }[matrix] ?? matrix);
    await ffmpeg(folder, `-i ${output} -f rawvideo -pix_fmt rgb24 rgb`);
    expectGreen(readFileSync(path(folder, 'rgb')), 5);
  },
);

test('TIFF and DNG get no FFmpeg command, because FFmpeg cannot decode most DNG files', async () => {
  const { stderr } = await run(folderWith({ a: join('II*\0', Uint8Array.of(8), filled(99, 0)) }), 'inspect a');
  expect(stderr).toMatch(/TIFF or DNG.*PGM or PPM/);
  expect(stderr).not.toMatch(/ffmpeg/i);
});

test('the source offers no FFmpeg command but those that the tests above run', () => {
  const source = path(checkout, 'src');
  const commands = readdirSync(source, { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .flatMap((name) => readFileSync(path(source, name), 'utf8').match(/\bffmpeg -.*/g) ?? []);
  expect(commands.map((line) => COMMAND.exec(line)?.[2] ?? line).sort()).toEqual(['out.mkv', 'out.ppm', 'out.y4m']);
});
